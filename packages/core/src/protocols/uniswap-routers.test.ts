import { encodePacked, zeroAddress } from 'viem'
import { expect, test } from 'vitest'
import { alarmsOfCall } from '../../../../test/support/order-findings.js'
import { ROUTER_02, THE_CALLER, THE_ROUTER, V2_ROUTER, V3_ROUTER, WETH } from '../../../../test/support/orders.js'
import {
  BOB,
  batch,
  call,
  encode,
  LIKE_ALICE,
  meaningOf,
  SAFE,
  TARGET,
  TOKEN,
} from '../../../../test/support/review.js'

const v2 = (to, router = V2_ROUTER) =>
  call(
    router,
    'swapExactTokensForETH(uint256,uint256,address[],address,uint256)',
    9n,
    10n ** 18n,
    [TOKEN, WETH],
    to,
    0n,
  )
const backwards = encodePacked(['address', 'uint24', 'address'], [WETH, 500, TOKEN])
const v3 = (to) => call(V3_ROUTER, 'exactOutput((bytes,address,uint256,uint256,uint256))', [backwards, to, 0n, 1n, 9n])
const SINGLE = 'exactInputSingle((address,address,uint24,address,uint256,uint256,uint160))'
const single = (to, amount = 9n, [from, into] = [TOKEN, WETH]) => encode(SINGLE, [from, into, 500, to, amount, 1n, 0n])
const steps = (...calls) => call(ROUTER_02, 'multicall(bytes[])', calls)
const unwrap = (to) => encode('unwrapWETH9(uint256,address)', 1n, to)
const withFee = (bips) => encode('sweepTokenWithFee(address,uint256,uint256,address)', WETH, 1n, bips, BOB)
const buy = call(V2_ROUTER, 'swapETHForExactTokens(uint256,address[],address,uint256)', 1n, [WETH, TOKEN], SAFE, 0n)
const FOREIGN = ['foreign-receiver']

test('swaps in words', () => {
  expect(meaningOf(v2(BOB)).sentence).toBe(`Swap 9 TKN for at least 1 ETH, which goes to ${BOB}`)
  expect(meaningOf(v3(BOB)).sentence).toBe(`Swap at most 9 TKN for 1 base units of ${WETH}, which goes to ${BOB}`)
})

test.each([
  ['v2 for the Safe', v2(SAFE), []],
  ['v2 for another', v2(BOB), FOREIGN],
  ['v2 for a lookalike', v2(LIKE_ALICE), [...FOREIGN, 'lookalike-address']],
  ['v2, which has no sentinels', v2(THE_CALLER), FOREIGN],
  ['v2 at another address', v2(SAFE, TARGET), ['unverified-contract']],
  ['v3 for the Safe', v3(SAFE), []],
  ['v3 left in the router', v3(zeroAddress), FOREIGN],
  ['v3, then unwrapped', batch([v3(zeroAddress), { to: V3_ROUTER, data: unwrap(SAFE) }]), []],
  ['v3, then unwrapped at another router', batch([v3(zeroAddress), { to: ROUTER_02, data: unwrap(SAFE) }]), FOREIGN],
  ['02 for the caller', steps(single(THE_CALLER)), []],
  ['02, then unwrapped', steps(single(THE_ROUTER), unwrap(SAFE)), []],
  ['02, unwrapped too early', steps(unwrap(SAFE), single(THE_ROUTER)), FOREIGN],
  ['02, unwrapped for another', steps(single(THE_ROUTER), unwrap(BOB)), FOREIGN],
  ['02, unwrapped for a sentinel', steps(single(THE_ROUTER), unwrap(THE_CALLER)), FOREIGN],
  ['02, unwrapping what was not bought', steps(single(THE_ROUTER, 9n, [WETH, TOKEN]), unwrap(SAFE)), FOREIGN],
  ['02, swapping all of it on', steps(single(THE_ROUTER), single(SAFE, 0n, [WETH, TOKEN])), []],
  ['02, swapping some of it on', steps(single(THE_ROUTER), single(SAFE, 1n, [WETH, TOKEN])), FOREIGN],
  ['02, paid in coin', { ...steps(single(SAFE, 9n, [WETH, TOKEN])), value: 9n }, []],
  ['02, overpaid in coin', { ...steps(single(SAFE, 9n, [WETH, TOKEN])), value: 99n }, FOREIGN],
  ['02, overpaid and refunded', { ...steps(single(SAFE, 9n, [WETH, TOKEN]), encode('refundETH()')), value: 99n }, []],
  ['v2, which refunds coin itself', { ...buy, value: 99n }, []],
  ['02 with a fee', steps(single(THE_ROUTER), withFee(25n)), []],
  ['02 with a large fee', steps(single(THE_ROUTER), withFee(5000n)), FOREIGN],
])('%s', (_, tx, expected) => {
  expect(alarmsOfCall(tx)).toEqual(expected)
})
