import { expect, test } from 'vitest'
import { BOB, batch, call, simulated, TOKEN, transactionFacts } from '../../../../../test/support/review.js'
import { compareCalls } from './made-calls.js'

test('each call that was made is paired with its own place in the batch, twins too', () => {
  const pay = call(TOKEN, 'transfer(address,uint256)', BOB, 7n)
  const madeCalls = [pay, { to: BOB, data: '0x' }, pay].map((made) => ({ call: made, transfers: [] }))
  const compared = compareCalls(transactionFacts({ tx: batch([pay, pay]), simulation: simulated({ madeCalls }) }))
  expect(compared.map(({ path }) => path)).toEqual(['1', undefined, '2'])
})
