import { type Address, type Hex, hexToBytes, zeroAddress } from 'viem'
import { tryDecode } from '../abi/try-decode.js'
import { type Action, approval, type Exchange } from './actions.js'
import { deployedAt, fn, type MeaningContext, type Protocol } from './define.js'
import { type Deployment, isDeployedAt } from './deployment.js'
import { amountOf, WHOLE_IN_BIPS } from './orders.js'
import { type Phrase, phrase } from './phrase.js'
import {
  MOST_FEE_BIPS,
  packedPath,
  portion,
  resolveSentinel,
  type Swap,
  step,
  swap,
  sweep,
  tokenName,
  unwrap,
  wrappedCoinOf,
} from './swaps.js'

/** Version 1.2, in which the command that later swaps in v4 pools calls Seaport. */
const BEFORE_V4: Deployment['addresses'] = {
  1: ['0x3fC91A3afd70395Cd496C647d5a6CC9D4B2b7FAD'],
  10: ['0xCb1355ff08Ab38bBCE60111F1bb2B784bE25D7e8'],
  137: ['0xec7BE89e9d109e7e3Fec59c222CF297125FEFda2'],
  8453: ['0x3fC91A3afd70395Cd496C647d5a6CC9D4B2b7FAD'],
  42161: ['0x5E325eDA8064b456f4781070C0738d849c824258'],
}

/** Versions 2.0, 2.1.1 and 2.1.2. */
const WITH_V4: Deployment['addresses'] = {
  1: [
    '0x66a9893cc07d91d95644aedd05d03f95e1dba8af',
    '0x4C82D1fBFe28C977cBB58D8C7FF8FCF9F70a2cCA',
    '0x23617e59A5925b2A4Bf75d73ff6711cD0b29De85',
  ],
  10: [
    '0x851116d9223fabed8e56c0e6b8ad0c31d98b3507',
    '0x8B844f885672f333Bc0042cB669255f93a4C1E6b',
    '0xC09255D86DB563cBc11C2fCf4a0C512e160111B4',
  ],
  137: [
    '0x1095692a6237d83c6a72f3f5efedb9a670c49223',
    '0x8B844f885672f333Bc0042cB669255f93a4C1E6b',
    '0xDc264714F68d84CF29BC605589405E78bDBE7C9f',
  ],
  8453: [
    '0x6ff5693b99212da76ad316178a184ab56d299b43',
    '0xfdf682f51fe81aa4898f0ae2163d8a55c127fbc7',
    '0xd6145b2D3F379919E8CdEda7B97e37c4b2Ca9c40',
  ],
  42161: [
    '0xa51afafe0263b40edaef0df8781ea9aa03e381a3',
    '0x8B844f885672f333Bc0042cB669255f93a4C1E6b',
    '0x2d01411773c8C24805306E89A41F7855C3c4Fe65',
  ],
}

const ROUTER: Deployment = {
  name: "Uniswap's Universal Router",
  addresses: Object.fromEntries(
    Object.entries(WITH_V4).map(([chainId, later]) => [chainId, [...(BEFORE_V4[chainId] ?? []), ...later]]),
  ),
}

const COMMAND = {
  v3SwapExactIn: 0x00,
  v3SwapExactOut: 0x01,
  permit2TransferFrom: 0x02,
  sweep: 0x04,
  transfer: 0x05,
  payPortion: 0x06,
  v2SwapExactIn: 0x08,
  v2SwapExactOut: 0x09,
  permit2Permit: 0x0a,
  wrap: 0x0b,
  unwrap: 0x0c,
  permit2TransferFromBatch: 0x0d,
  balanceCheck: 0x0e,
  v4Swap: 0x10,
  subPlan: 0x21,
}
const V4 = { firstSwap: 0x06, lastSwap: 0x09, settle: 0x0b, settleAll: 0x0c, take: 0x0e, takeAll: 0x0f, portion: 0x10 }

const MAY_REVERT = 0x80
/** As an amount: all that the router holds. */
const ROUTER_BALANCE = 2n ** 255n
const MOST_DEPTH = 3

/** What a step does. A `share` or a `payment` to another may turn out to be a fee, once all steps are known. */
type Step =
  | Action
  /** With a `token`, it is a share of what the router holds of that. */
  | { kind: 'share'; bips: bigint; receiver: Address; token?: Address }
  | { kind: 'payment'; token: Address; amount: bigint; receiver: Address }
  | { kind: 'unread' }

const UNREAD: Step[] = [{ kind: 'unread' }]

const unlessAll = (amount: bigint): bigint | undefined => (amount === ROUTER_BALANCE ? undefined : amount)

function swapStep(call: MeaningContext, version: 2 | 3, exact: Swap['exact'], input: Hex): Step[] | undefined {
  const decoded =
    version === 2
      ? tryDecode('address, uint256, uint256, address[], bool', input)
      : tryDecode('address, uint256, uint256, bytes, bool', input)
  if (!decoded) return undefined
  const [recipient, exactAmount, limit, route, isPaidByCaller] = decoded
  const path = typeof route === 'string' ? packedPath(route, exact) : route
  const [amountIn, amountOut] = exact === 'in' ? [unlessAll(exactAmount), limit] : [limit, exactAmount]
  const receiver = resolveSentinel(recipient, call)
  return [swap(call, { path, exact, amountIn, amountOut, receiver, payer: isPaidByCaller ? 'caller' : 'router' })]
}

function pull(call: MeaningContext, token: Address, amount: bigint, receiver: Address): Exchange {
  const sentence = phrase`Send ${amountOf(token, amount)} through Permit2 to ${receiver}`
  return step(call, receiver, sentence, { leaves: { token, amount } })
}

/** The three commands whose input is a token, a recipient and a number. */
function payStep(call: MeaningContext, command: number, input: Hex): Step[] | undefined {
  const decoded = tryDecode('address token, address recipient, uint256 amount', input)
  if (!decoded) return undefined
  const [token, recipient, amount] = decoded
  const receiver = resolveSentinel(recipient, call)
  if (command === COMMAND.permit2TransferFrom) return [pull(call, token, amount, receiver)]
  if (command === COMMAND.payPortion) return [{ kind: 'share', bips: amount, receiver, token }]
  if (command === COMMAND.sweep) return [sweep(call, token, amount, receiver)]
  return [amount === ROUTER_BALANCE ? sweep(call, token, 0n, receiver) : { kind: 'payment', token, amount, receiver }]
}

function wrapStep(call: MeaningContext, command: number, input: Hex): Step[] | undefined {
  const decoded = tryDecode('address recipient, uint256 amount', input)
  if (!decoded) return undefined
  const receiver = resolveSentinel(decoded[0], call)
  if (command === COMMAND.unwrap) return [unwrap(call, decoded[1], receiver)]
  const amount = unlessAll(decoded[1])
  const sentence = phrase`Wrap ${amount === undefined ? 'all the coin in the router' : amountOf(zeroAddress, amount)} for ${receiver}`
  const leaves = { token: wrappedCoinOf(call), amount: amount ?? (call.value || undefined) }
  return [step(call, receiver, sentence, { takes: { token: zeroAddress, amount }, leaves })]
}

/** In v4 a swap only changes what is owed. The steps that settle and take say who pays, and who receives. */
function v4Step(call: MeaningContext, action: number, input: Hex): Step[] | undefined {
  if (action >= V4.firstSwap && action <= V4.lastSwap) return []
  if (action === V4.settleAll || action === V4.takeAll) {
    const decoded = tryDecode('address token, uint256 limit', input)
    if (!decoded) return undefined
    const [token, amount] = decoded
    const limit = amountOf(token, amount)
    const takes = token === zeroAddress ? { token, amount } : undefined
    if (action === V4.settleAll) return [step(call, call.from, phrase`Swap at most ${limit} in v4 pools`, { takes })]
    return [step(call, call.from, phrase`Send at least ${limit} from v4 pools to ${call.from}`, {})]
  }
  if (action === V4.settle) {
    const decoded = tryDecode('address token, uint256 amount, bool isPaidByCaller', input)
    if (!decoded) return undefined
    const [token, amount, isPaidByCaller] = decoded
    const isStated = amount !== 0n && amount !== ROUTER_BALANCE
    const sentence = phrase`Swap ${isStated ? amountOf(token, amount) : phrase`the ${tokenName(token)}`} in v4 pools`
    // The coin always comes from the router.
    const takes = isPaidByCaller && token !== zeroAddress ? undefined : { token, amount: isStated ? amount : undefined }
    return [step(call, call.from, sentence, { takes })]
  }
  const decoded = tryDecode('address token, address recipient, uint256 amount', input)
  if (!decoded || (action !== V4.take && action !== V4.portion)) return undefined
  const [token, recipient, amount] = decoded
  const receiver = resolveSentinel(recipient, call)
  if (action === V4.portion) return [{ kind: 'share', bips: amount, receiver }]
  const what = amount === 0n ? phrase`all the ${tokenName(token)} due` : amountOf(token, amount)
  return [step(call, receiver, phrase`Send ${what} from v4 pools to ${receiver}`, { leaves: { token } })]
}

/** A plan is a byte for each step, and an input for each. */
function readPlan(codes: Hex, inputs: readonly Hex[], read: (code: number, input: Hex) => Step[] | undefined): Step[] {
  const bytes = [...hexToBytes(codes)]
  if (bytes.length !== inputs.length) return UNREAD
  return bytes.flatMap((code, index) => read(code, inputs[index] as Hex) ?? UNREAD)
}

/** A plan that may fail unnoticed cannot be counted on to take anything out of the router. */
function withoutTaking(each: Step): Step {
  if (each.kind !== 'exchange' || !each.custody) return each
  return { ...each, custody: { ...each.custody, takes: undefined } }
}

function commandStep(call: MeaningContext, code: number, input: Hex, depth: number): Step[] | undefined {
  const command = code & ~MAY_REVERT
  switch (command) {
    case COMMAND.v3SwapExactIn:
      return swapStep(call, 3, 'in', input)
    case COMMAND.v3SwapExactOut:
      return swapStep(call, 3, 'out', input)
    case COMMAND.v2SwapExactIn:
      return swapStep(call, 2, 'in', input)
    case COMMAND.v2SwapExactOut:
      return swapStep(call, 2, 'out', input)
    case COMMAND.permit2TransferFrom:
    case COMMAND.sweep:
    case COMMAND.transfer:
    case COMMAND.payPortion:
      return payStep(call, command, input)
    case COMMAND.wrap:
    case COMMAND.unwrap:
      return wrapStep(call, command, input)
    case COMMAND.permit2TransferFromBatch: {
      const [transfers] = tryDecode('(address from, address to, uint160 amount, address token)[]', input) ?? []
      return transfers?.map(({ token, amount, to }) => pull(call, token, amount, to))
    }
    case COMMAND.permit2Permit: {
      const permit = tryDecode(
        'address token, uint160 amount, uint256 expiration, uint256 nonce, address spender',
        input,
      )
      return permit && [approval({ token: permit[0], amount: permit[1], spender: permit[4] })]
    }
    case COMMAND.balanceCheck:
      return []
    case COMMAND.v4Swap: {
      const plan = tryDecode('bytes actions, bytes[] inputs', input)
      if (!plan || isDeployedAt({ ...ROUTER, addresses: BEFORE_V4 }, call.chain.chainId, call.to)) return undefined
      return readPlan(...plan, (action, inner) => v4Step(call, action, inner))
    }
    case COMMAND.subPlan: {
      const plan = tryDecode('bytes commands, bytes[] inputs', input)
      if (!plan || depth === MOST_DEPTH) return undefined
      const steps = readPlan(...plan, (inner, data) => commandStep(call, inner, data, depth + 1))
      return code === command ? steps : steps.map(withoutTaking)
    }
    default:
      return undefined
  }
}

interface Plan {
  commands: Hex
  inputs: Hex[]
}

const stepsOf = ({ commands, inputs }: Plan, call: MeaningContext): Step[] =>
  readPlan(commands, inputs, (code, input) => commandStep(call, code, input, 0))

/** The least of a token that the plan must deliver to the caller. */
function deliveredAtLeast({ commands, inputs }: Plan, token: Address, call: MeaningContext): bigint {
  const deliveries = [...hexToBytes(commands)].map((command, index) => {
    const input = inputs[index] ?? '0x'
    if (command === COMMAND.sweep) return tryDecode('address, address, uint160', input)
    const unwrapped = command === COMMAND.unwrap ? tryDecode('address, uint256', input) : undefined
    return unwrapped && ([wrappedCoinOf(call), ...unwrapped] as const)
  })
  const found = deliveries.find((each) => each?.[0] === token && resolveSentinel(each[1], call) === call.from)
  return found?.[2] ?? 0n
}

/** What a plan leaves in the router, the next plan can charge again. */
function paysOutAll(step: Step, token: Address): boolean {
  if (step.kind !== 'exchange' || !step.custody?.takes || step.custody.leaves) return false
  const { takes } = step.custody
  return takes.amount === undefined && (takes.token ?? token) === token
}

/** Others' shares are fees while all of them together, flat payments included, stay within the limit. */
function actionsOf(plan: Plan, call: MeaningContext): Action[] {
  const steps = stepsOf(plan, call)
  const delivered = new Map<Address, bigint>()
  let othersBips = 0n
  for (const each of steps) {
    if ((each.kind !== 'share' && each.kind !== 'payment') || each.receiver === call.from) continue
    if (each.kind === 'share') {
      othersBips += each.bips
      continue
    }
    const proceeds = delivered.get(each.token) ?? deliveredAtLeast(plan, each.token, call)
    delivered.set(each.token, proceeds)
    othersBips += proceeds === 0n ? WHOLE_IN_BIPS : (each.amount * WHOLE_IN_BIPS + proceeds - 1n) / proceeds
  }
  return steps.flatMap((each, index): Action[] => {
    if (each.kind === 'unread') return []
    if (each.kind !== 'share' && each.kind !== 'payment') return [each]
    const { receiver } = each
    const isFee = receiver !== call.from && othersBips <= MOST_FEE_BIPS
    if (each.kind === 'share') {
      const { token } = each
      const isLastCharge = !token || steps.slice(index).some((later) => paysOutAll(later, token))
      return [portion(each.bips, receiver, isFee && isLastCharge)]
    }
    const sentence = phrase`Send ${amountOf(each.token, each.amount)} from the router to ${receiver}${isFee ? ', as a fee' : ''}`
    return [{ kind: 'exchange', receiver, isFee, sentence }]
  })
}

function unreadSteps(plan: Plan, call: MeaningContext): Phrase | undefined {
  if (!stepsOf(plan, call).some(({ kind }) => kind === 'unread')) return undefined
  return phrase`Some of the commands for the router ${call.to} cannot be read here, so what they do is unknown.`
}

const executes = { actions: actionsOf, unknown: unreadSteps }

export const universalRouter: Protocol = {
  functions: deployedAt(ROUTER, [
    fn('execute(bytes commands, bytes[] inputs)', executes),
    fn('execute(bytes commands, bytes[] inputs, uint256 deadline)', executes),
  ]),
}
