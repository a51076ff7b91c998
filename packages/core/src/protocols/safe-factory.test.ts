import { zeroAddress } from 'viem'
import { expect, test } from 'vitest'
import { ALICE, addressOf, BOB, encode, explainCall, TARGET } from '../../../../test/support/review.js'

const official = (role) => addressOf('1.4.1', role)
const toL2 = (singleton) => ({ delegate: official('safeToL2Setup'), data: encode('setupToL2(address)', singleton) })

function headingOf({ factory = official('proxyFactory'), singleton = official('singleton'), ...more }) {
  const { delegate = zeroAddress, data = '0x', handler = official('fallbackHandler'), payment = 0n } = more
  const signature = 'setup(address[],uint256,address,bytes,address,address,uint256,address)'
  const setup = encode(signature, [ALICE, BOB], 2n, delegate, data, handler, zeroAddress, payment, zeroAddress)
  return explainCall(factory, 'createProxyWithNonce(address,bytes,uint256)', singleton, setup, 0n).heading
}

test.each([{}, toL2(official('singletonL2'))])('a plain Safe gets a sentence (%#)', (creation) => {
  expect(headingOf(creation)).toContain(`needs 2 of these owners: ${ALICE}, ${BOB}`)
})

test.each([
  { factory: TARGET },
  { singleton: TARGET },
  { handler: TARGET },
  { delegate: TARGET },
  { payment: 1n },
  toL2(TARGET),
  { delegate: official('safeToL2Setup') },
])('any other is only named (%#)', (creation) => {
  expect(headingOf(creation)).toBeUndefined()
})
