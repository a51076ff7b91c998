import type { Address, Hex } from 'viem'
import { type Action, COIN } from './actions.js'
import { type CallContext, fn, type InnerCalls, innerCall, type MeaningContext, type Protocol } from './define.js'
import { type Phrase, phrase } from './phrase.js'

const CALLS = '(address target, bytes data)[] calls'

/** Uniswap's two routers and its position manager. */
const UNISWAP: Address[] = [
  '0xE592427A0AEce92De3Edee1F18E0157C05861564',
  '0x68b3465833fb72A70ecDF485E0e4C7bD8665Fc45',
  '0xC36442b4a4522E871399CD717aBDD847Ab11FE88',
]
const MULTICALL3: Address = '0xcA11bde05977b3631167028862bE2a173976CA11'
/** Multicall3's address follows from a key and not from its code, so it is believed only where it is long deployed. */
const MULTICALL3_CHAINS = ['1', '10', '56', '100', '137', '8453', '42161', '43114', '11155111']

/** It makes anyone's calls, so what it receives is anyone's. */
export const isOpenToAnyone = (address: Address): boolean => address === MULTICALL3

function assumes({ to, chain }: MeaningContext): string | undefined {
  const isKnown = UNISWAP.includes(to) || (to === MULTICALL3 && MULTICALL3_CHAINS.includes(chain.chainId))
  return isKnown ? undefined : 'a contract that makes the calls it is given, and no others'
}

interface Forwarded {
  target: Address
  data: Hex
  value?: bigint
  allowFailure?: boolean
  skipRevert?: boolean
}

const GO_ON: Phrase = ['Any of these calls may fail, and the others still count']

function mayFail({ calls, requireSuccess }: { calls: Forwarded[]; requireSuccess?: boolean }): Phrase | undefined {
  const places = calls.flatMap(({ allowFailure, skipRevert }, index) => (allowFailure || skipRevert ? [index + 1] : []))
  if (requireSuccess === false || (places.length > 0 && places.length === calls.length)) return GO_ON
  return places.length > 0
    ? [`Of these calls, number ${places.join(', ')} may fail, and the others still count`]
    : undefined
}

const madeBy = (from: Address, calls: Forwarded[], limit: number): InnerCalls => ({
  from,
  calls: calls.slice(0, limit).map(({ target, value = 0n, data }) => innerCall(target, value, data)),
  problem: calls.length > limit ? 'too-many' : undefined,
  claimed: true,
})

/** The contract delegatecalls itself, so each call keeps the wrapper's caller. The coin is sent once, by the wrapper. */
const onItself = {
  assumes,
  inner: ({ calls }: { calls: Hex[] }, { from, to }: CallContext, limit: number) =>
    madeBy(
      from,
      calls.map((data) => ({ target: to, data })),
      limit,
    ),
}

function strandedCoin({ calls }: { calls: Forwarded[] }, { to, value }: MeaningContext): Action[] {
  const amount = calls.reduce((rest, call) => rest - (call.value ?? 0n), value)
  if (!isOpenToAnyone(to) || amount <= 0n) return []
  const sentence = phrase`No call passes on ${{ asset: COIN, amount }}, which stays with ${to}`
  return [{ kind: 'exchange', receiver: to, sentence }]
}

/** The contract calls others in its own name. */
const onOthers = {
  assumes,
  actions: strandedCoin,
  remark: mayFail,
  inner: ({ calls }: { calls: Forwarded[] }, { to }: CallContext, limit: number) => madeBy(to, calls, limit),
}

const onOthersByColumn = {
  assumes,
  inner(args: { targets: Address[]; values?: bigint[]; payloads: Hex[] }, { to }: CallContext, limit: number) {
    const { targets, values, payloads } = args
    const calls = targets.map((target, index) => ({ target, value: values?.[index], data: payloads[index] ?? '0x' }))
    return madeBy(to, calls, limit)
  },
}

/** Functions whose arguments are calls. */
export const multicall: Protocol = {
  functions: [
    // OpenZeppelin, Uniswap, ENS and BoringBatchable
    fn('multicall(bytes[] calls)', onItself),
    fn('multicall(uint256 deadline, bytes[] calls)', onItself),
    fn('multicall(bytes32 previousBlockhash, bytes[] calls)', onItself),
    fn('multicallWithNodeCheck(bytes32 node, bytes[] calls)', onItself),
    fn('batch(bytes[] calls, bool revertOnFail)', {
      ...onItself,
      remark: ({ revertOnFail }) => (revertOnFail ? undefined : GO_ON),
    }),
    // Multicall3
    fn(`aggregate(${CALLS})`, onOthers),
    fn(`blockAndAggregate(${CALLS})`, onOthers),
    fn(`tryAggregate(bool requireSuccess, ${CALLS})`, onOthers),
    fn(`tryBlockAndAggregate(bool requireSuccess, ${CALLS})`, onOthers),
    fn('aggregate3((address target, bool allowFailure, bytes data)[] calls)', onOthers),
    fn('aggregate3Value((address target, bool allowFailure, uint256 value, bytes data)[] calls)', onOthers),
    // Morpho's bundler
    fn('multicall((address target, bytes data, uint256 value, bool skipRevert, bytes32 callback)[] calls)', onOthers),
    // Smart accounts
    fn('execute(address target, uint256 value, bytes data)', {
      assumes,
      inner: (call, { to }, limit) => madeBy(to, [call], limit),
    }),
    fn('executeBatch((address target, uint256 value, bytes data)[] calls)', onOthers),
    fn('executeBatch(address[] targets, bytes[] payloads)', onOthersByColumn),
    fn('executeBatch(address[] targets, uint256[] values, bytes[] payloads)', onOthersByColumn),
  ],
}
