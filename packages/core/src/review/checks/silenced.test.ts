// Harm that a meaning could hide, each beside its harmless twin.
import { pad, zeroAddress, zeroHash } from 'viem'
import { expect, test } from 'vitest'
import { alarmsOfCall } from '../../../../../test/support/order-findings.js'
import { route, THE_CALLER, THE_ROUTER, WETH } from '../../../../../test/support/orders.js'
import {
  ALICE,
  approved,
  BOB,
  call,
  codes,
  meaningOf,
  SAFE,
  sent,
  simulated,
  TARGET,
  TKN,
  TOKEN,
  transactionFacts,
} from '../../../../../test/support/review.js'
import { checkOutflows } from './outflows.js'
import { checkUndeclared } from './undeclared.js'

const MULTICALL3 = '0xcA11bde05977b3631167028862bE2a173976CA11'
const V2_ROUTER = '0x7a250d5630B4cF539739dF2C5dAcb4c659F2488D'
const CCTP = '0xBd3fa81B58Ba92a82136038B25aDec7066af3155'
const ACROSS = '0x5c7BCd6E7De5423a257D81B442095A1a6ced35C5'
const SIGNED = [27, zeroHash, zeroHash]
const DETAILS = '(address,uint160,uint48,uint48)'

const viaMulticall3 = ({ to, data }, value = 0n) => ({
  ...call(MULTICALL3, 'aggregate3Value((address,bool,uint256,bytes)[])', [[to, false, value, data]]),
  value,
})
const permit = (owner) =>
  call(TOKEN, 'permit(address,address,uint256,uint256,uint8,bytes32,bytes32)', owner, BOB, 7n, 9n, ...SIGNED)

test.each([
  ['ERC-2612', permit],
  [
    'DAI',
    (owner) =>
      call(
        TOKEN,
        'permit(address,address,uint256,uint256,bool,uint8,bytes32,bytes32)',
        owner,
        BOB,
        0n,
        9n,
        true,
        ...SIGNED,
      ),
  ],
  [
    'Permit2',
    (owner) =>
      call(TARGET, `permit(address,(${DETAILS},address,uint256),bytes)`, owner, [[TOKEN, 7n, 9, 0], BOB, 9n], '0x'),
  ],
  [
    'Permit2, several',
    (owner) =>
      call(TARGET, `permit(address,(${DETAILS}[],address,uint256),bytes)`, owner, [[[TOKEN, 7n, 9, 0]], BOB, 9n], '0x'),
  ],
])("a permit is the Safe's approval only if the Safe is its owner: %s", (_, permitOf) => {
  expect(alarmsOfCall(permitOf(ALICE))).toEqual([])
  expect(meaningOf(permitOf(ALICE)).sentence).toContain(`a permit of ${ALICE}`)
  expect(alarmsOfCall(permitOf(SAFE)).join()).toContain('-approval')
  expect(alarmsOfCall(viaMulticall3(permitOf(SAFE))).join()).toContain('-approval')
})

test("another's permit does not account for an approval by the Safe", () => {
  const check = (tx) =>
    codes(checkUndeclared(transactionFacts({ tx, simulation: simulated({ approvals: [approved(7n)] }) })))
  expect(check(permit(ALICE))).toEqual(['token-approval'])
  expect(check(permit(SAFE))).toEqual([])
})

test.each([
  ['a revocation', call(TARGET, 'nope(address)', BOB), ['undeclared-outflow']],
  ['an approval of nothing', call(TARGET, 'approve(address,uint256)', BOB, 0n), ['undeclared-outflow']],
  ["another's permit", permit(ALICE), ['undeclared-outflow']],
  [
    'a swap with a permit',
    route(['permit', [[TOKEN, 5n, 0, 0], BOB, 0n], '0x'], ['v2In', SAFE, 9n, 1n, [TOKEN, WETH], true]),
    [],
  ],
])('tokens leave and a trifle comes back in %s', (_, tx, expected) => {
  const transfers = [sent(TKN, SAFE, TARGET, 100n), sent({ standard: 'coin' }, TARGET, SAFE, 1n)]
  const simulation = simulated({ madeCalls: [{ call: tx, transfers }] })
  expect(codes(checkOutflows(transactionFacts({ tx, simulation })))).toEqual(expected)
})

const buyFor = (to) =>
  viaMulticall3(
    call(V2_ROUTER, 'swapExactETHForTokens(uint256,address[],address,uint256)', 1n, [WETH, TOKEN], to, 9n),
    7n,
  )
const readWith = (value) => ({
  ...call(MULTICALL3, 'aggregate((address,bytes)[])', [[SAFE, call(SAFE, 'nonce()').data]]),
  value,
})
const burn = (domain, completer = zeroAddress) =>
  call(
    CCTP,
    'depositForBurnWithCaller(uint256,uint32,bytes32,address,bytes32)',
    7n,
    domain,
    pad(SAFE),
    TOKEN,
    pad(completer),
  )
const DEPOSIT = 'depositV3(address,address,address,address,uint256,uint256,uint256,address,uint32,uint32,uint32,bytes)'
const across = (output, depositor = SAFE) =>
  call(ACROSS, DEPOSIT, depositor, SAFE, TOKEN, TOKEN, 7n, output, 10n, zeroAddress, 0, 0, 0, '0x')
const [share, collect] = [
  ['portion', WETH, BOB, 100n],
  ['sweep', WETH, THE_CALLER, 0n],
]

test.each([
  ['a swap that pays Multicall3', buyFor(MULTICALL3), buyFor(SAFE), ['foreign-receiver']],
  ['a refund to Multicall3', viaMulticall3(across(6n, MULTICALL3)), viaMulticall3(across(6n)), ['foreign-receiver']],
  ['coin that stays in Multicall3', readWith(7n), readWith(0n), ['foreign-receiver']],
  ['a fee that the next call can charge again', route(share), route(share, collect), ['foreign-receiver']],
  [
    'the same, beside a sweep of another token',
    route(share, ['sweep', TOKEN, SAFE, 0n]),
    route(share, ['unwrap', SAFE, 0n]),
    ['foreign-receiver'],
  ],
  [
    'the same, beside a sweep into the router',
    route(share, ['sweep', WETH, THE_ROUTER, 0n]),
    route(share, collect),
    ['foreign-receiver'],
  ],
  ["the Safe's address on Solana", burn(5), burn(6), ['foreign-receiver']],
  ['a transfer that only a stranger can complete', burn(6, BOB), burn(6, SAFE), ['undecoded-call']],
  ['a bridge that is to deliver nothing', across(0n), across(6n), ['nothing-in-return', 'presigned-order']],
])('%s', (_, harm, twin, expected) => {
  expect(alarmsOfCall(harm)).toEqual(expected)
  expect(alarmsOfCall(twin)).toEqual([])
})

test("an OP Stack deposit shows the other chain's token", () => {
  const deposit = call(
    TARGET,
    'depositERC20To(address,address,address,uint256,uint32,bytes)',
    TOKEN,
    BOB,
    SAFE,
    7n,
    0,
    '0x',
  )
  expect(meaningOf(deposit).sentence).toContain(`as the token ${BOB}`)
})
