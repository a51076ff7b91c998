import { zeroAddress } from 'viem'
import { expect, test } from 'vitest'
import { alarmsOfCall } from '../../../../test/support/order-findings.js'
import { plan, route, THE_CALLER, THE_ROUTER, UNIVERSAL_ROUTER, WETH } from '../../../../test/support/orders.js'
import { BOB, call, SAFE, TOKEN } from '../../../../test/support/review.js'

const sell = (to) => ['v2In', to, 9n, 1n, [TOKEN, WETH], true]
const buy = (amount) => ['v2In', THE_CALLER, amount, 1n, [WETH, TOKEN], false]
const [held, collect] = [sell(THE_ROUTER), ['sweep', WETH, THE_CALLER, 1000n]]
const v4 = (last) => ['v4', ...plan(['v4Swap', '0x'], ['settleAll', TOKEN, 9n], last)]
const FOREIGN = ['foreign-receiver']

test.each([
  ['for the caller', [sell(THE_CALLER)], []],
  ['for another', [sell(BOB)], FOREIGN],
  ['left in the router', [held], FOREIGN],
  ['swept', [held, collect], []],
  ['swept to another', [held, ['sweep', WETH, BOB, 1n]], FOREIGN],
  ['sweeping another token', [held, ['sweep', TOKEN, SAFE, 0n]], FOREIGN],
  ['unwrapped', [held, ['unwrap', THE_CALLER, 1n]], []],
  ['unwrapped and left', [held, ['unwrap', THE_ROUTER, 1n]], FOREIGN],
  ['unwrapped and swept', [held, ['unwrap', THE_ROUTER, 1n], ['sweep', zeroAddress, SAFE, 1n]], []],
  ['wrapped and spent', [['wrap', THE_ROUTER, 9n], buy(4n), buy(5n)], []],
  ['wrapped and partly spent', [['wrap', THE_ROUTER, 9n], buy(4n)], FOREIGN],
  ['with a fee', [held, ['portion', WETH, BOB, 25n], collect], []],
  ['with many fees', [held, ...Array(5).fill(['portion', WETH, BOB, 25n]), collect], FOREIGN],
  ['with a flat fee', [held, ['transfer', WETH, BOB, 3n], collect], []],
  ['with a large flat fee', [held, ['transfer', WETH, BOB, 300n], collect], FOREIGN],
  ['beside a transfer through Permit2', [sell(SAFE), ['pull', TOKEN, BOB, 5n]], FOREIGN],
  ['beside several', [sell(SAFE), ['pullMany', [[SAFE, BOB, 5n, TOKEN]]]], FOREIGN],
  ['beside a permit', [['permit', [[TOKEN, 5n, 0, 0], BOB, 0n], '0x'], sell(SAFE)], ['token-approval']],
  ['in a sub-plan', [held, ['subPlan', ...plan(collect)]], []],
  ['in a sub-plan, for another', [['subPlan', ...plan(sell(BOB))]], FOREIGN],
  ['swept in a sub-plan that may fail', [held, ['subPlanThatMayFail', ...plan(collect)]], FOREIGN],
  ['in v4', [v4(['takeAll', WETH, 1n])], []],
  ['in v4, for another', [v4(['take', WETH, BOB, 0n])], FOREIGN],
  ['beside an unknown command', [sell(SAFE), ['position', '0x']], ['undecoded-call']],
])('a swap %s', (_, steps, expected) => {
  expect(alarmsOfCall(route(...steps))).toEqual(expected)
})

test('an input that is cut short is not guessed at', () => {
  const [commands, [input]] = plan(collect)
  const tx = call(UNIVERSAL_ROUTER, 'execute(bytes,bytes[])', commands, [input.slice(0, 66)])
  expect(alarmsOfCall(tx)).toEqual(['undecoded-call'])
})
