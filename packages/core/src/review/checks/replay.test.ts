import { expect, test } from 'vitest'
import { codes, SAFE } from '../../../../../test/support/review.js'
import { checkReplay } from './replay.js'

test.each([
  [false, ['replayable-signature']],
  [true, []],
])('the Safe signs its chain id: %s', (signsChainId, expected) => {
  expect(codes(checkReplay({ chainId: '1', safe: SAFE, signsChainId }))).toEqual(expected)
})
