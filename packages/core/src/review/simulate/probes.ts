import { type Address, encodeFunctionData, erc20Abi, type Hex, parseEther, zeroAddress, zeroHash } from 'viem'
import { withChecksum } from '../../abi/checksum.js'
import { withBalance } from '../../evm/state.js'
import { TooMuchWork } from '../../evm/trace.js'
import type { SafeSettings } from '../../network/safe-state.js'
import { creationsIn, type Total, type Transfer, tokenOf, totalsOf } from '../../protocols/actions.js'
import { safeAbi } from '../../safe/abi.js'
import { hashTransaction, NO_REFUND } from '../../safe/transaction.js'
import { probeConstructors } from './constructors.js'
import type { SimulationRequest } from './execution.js'
import { type ExecutionRun, type LocalChain, unlessTooMuch } from './local-chain.js'
import { declaredPayments, probedRecipients } from './payments.js'
import type { BalanceMismatch, Probes, ReportedAction } from './simulation.js'

const MOST = { tokens: 30, payees: 10, approvals: 30, senders: 4 }
const DELEGATION_PREFIX = '0xef0100'
const YEAR_SECONDS = 365n * 86_400n
const DECIMALS: Hex = '0x313ce567'

interface Outcome {
  /** Without the queue. */
  today: LocalChain
  before: LocalChain
  after: LocalChain
  run: ExecutionRun
  allTransfers: readonly Transfer[]
  reported: readonly ReportedAction[]
  guards: { old?: Address; settingsAfter: SafeSettings }
}

const lower = (address: Address): Hex => address.toLowerCase() as Hex
const distance = (a: bigint, b: bigint): bigint => (a > b ? a - b : b - a)

const balanceOf = (chain: LocalChain, token: Address, holder: Address): Promise<bigint | undefined> =>
  chain.readNumber(token, encodeFunctionData({ abi: erc20Abi, functionName: 'balanceOf', args: [holder] }))

async function mismatchOf(
  { before, after, allTransfers }: Outcome,
  token: Address,
  holder: Address,
): Promise<BalanceMismatch | undefined> {
  const moves = allTransfers.filter((move) => tokenOf(move) === token && [move.from, move.to].includes(holder))
  const [first, last] = [await balanceOf(before, token, holder), await balanceOf(after, token, holder)]
  if (Date.now() > before.setup.deadline) throw new TooMuchWork('comparing its balances takes too long')
  if (first === undefined || last === undefined) return undefined
  const reported = moves.reduce(
    (sum, { from, to, amount }) => sum + (to === holder ? amount : 0n) - (from === holder ? amount : 0n),
    0n,
  )
  const actual = last - first
  // Tokens that count in shares round each transfer by a unit or two.
  const rounding = 2n * BigInt(moves.length)
  // With a transfer, lending tokens report as a mint the interest that the balance showed already.
  const minted = moves.filter(({ from }) => from === zeroAddress).reduce((sum, { amount }) => sum + amount, 0n)
  const mayBeInterest = moves.some(({ from, to }) => from !== zeroAddress && to !== zeroAddress) ? minted : 0n
  const agrees = distance(actual, reported) <= rounding || distance(actual, reported - mayBeInterest) <= rounding
  return agrees ? undefined : { token, holder, reported, actual }
}

/** Every contract that was written to is asked, since a token that reports nothing would not be noticed otherwise. */
async function balanceMismatches(
  outcome: Outcome,
  safe: Address,
  payments: readonly Transfer[],
): Promise<BalanceMismatch[]> {
  const { allTransfers, run, before } = outcome
  const paid = payments.flatMap(({ asset, to }) => (asset.standard === 'erc20' ? [{ token: asset.token, to }] : []))
  const own = allTransfers.filter(({ from, to }) => from === safe || to === safe)
  const nfts = allTransfers.filter(({ asset }) => 'id' in asset).map(tokenOf)
  // Lending tokens report the interest so far with each mint or burn, although the balance showed it already.
  const minted = own.filter(({ from, to }) => from === zeroAddress || to === zeroAddress).map(tokenOf)
  const others = [...own.flatMap((move) => tokenOf(move) ?? []), ...[...run.overlay.slots.keys()].map(withChecksum)]
  const candidates = others.filter((token) => token !== safe && !nfts.includes(token) && !minted.includes(token))
  const tokens = [...new Set([...paid.map(({ token }) => token), ...candidates])]

  const found: (BalanceMismatch | undefined)[] = []
  for (const token of tokens) {
    const mismatch = await mismatchOf(outcome, token, safe)
    // Other contracts have a `balanceOf` too, such as those for staking.
    const isToken = mismatch && (mismatch.reported !== 0n || (await before.readNumber(token, DECIMALS)) !== undefined)
    if (isToken) found.push(mismatch)
  }
  const payees = new Map(paid.map((payee) => [payee.token + payee.to, payee]))
  const reportedPayees = new Set(allTransfers.map((move) => tokenOf(move) + move.to))
  for (const [index, { token, to }] of [...payees.values()].entries()) {
    // Without a report, only the balance can show that a payment arrived.
    if (index < MOST.payees || !reportedPayees.has(token + to)) found.push(await mismatchOf(outcome, token, to))
  }
  return found.filter((mismatch) => mismatch !== undefined)
}

const sumOf = (moves: readonly Transfer[], token: Address, from: Address): bigint =>
  moves.filter((move) => tokenOf(move) === token && move.from === from).reduce((sum, { amount }) => sum + amount, 0n)

/** The queue may be rejected, so an allowance that it gives counts only where a spender draws on the token. */
async function earlierAllowances(
  { today, before, reported, allTransfers }: Outcome,
  safe: Address,
  payments: readonly Transfer[],
): Promise<Probes['allowances']> {
  const allowances: Probes['allowances'] = []
  const approvals = reported.flatMap(({ contract, action }) =>
    action.kind === 'approval' && action.token === contract ? [action] : [],
  )
  for (const { token, spender } of [
    ...new Map(approvals.map((each) => [each.token + each.spender, each])).values(),
  ].slice(0, MOST.approvals)) {
    const data = encodeFunctionData({ abi: erc20Abi, functionName: 'allowance', args: [safe, spender] })
    const amount = await before.readNumber(token, data)
    if (amount === undefined) continue
    const isDrawnOn = sumOf(allTransfers, token, safe) > sumOf(payments, token, safe)
    const sure = isDrawnOn || today === before ? amount : ((await today.readNumber(token, data)) ?? 0n)
    allowances.push({ token, spender, amount: sure < amount ? sure : amount })
  }
  return allowances
}

async function holdingsOf(chain: LocalChain, safe: Address, payments: readonly Transfer[]): Promise<Total[]> {
  const holdings: Total[] = []
  for (const { asset } of totalsOf(payments).slice(0, MOST.tokens)) {
    if (asset.standard === 'coin') holdings.push({ asset, amount: (await chain.state.account(lower(safe))).balance })
    const amount = asset.standard === 'erc20' ? await balanceOf(chain, asset.token, safe) : undefined
    if (amount !== undefined) holdings.push({ asset, amount })
  }
  return holdings
}

/** Tokens run no code of their recipient's, so one that was paid no coin is tried with some. */
async function forwarders(
  { before, allTransfers }: Outcome,
  safe: Address,
  recipients: readonly Address[],
): Promise<Probes['forwarders']> {
  const found: Probes['forwarders'] = []
  for (const recipient of recipients) {
    if (!(await before.state.account(lower(recipient))).code.startsWith(DELEGATION_PREFIX)) continue
    const value = parseEther('1')
    const payment = { from: safe, to: recipient, value, data: '0x' as const, gas: 500_000n }
    const trial = await before.run(payment, withBalance(before.state, safe, value)).catch(unlessTooMuch)
    const to =
      allTransfers.find((move) => move.from === recipient && move.to !== safe && move.amount > 0n)?.to ??
      trial?.trace.coinMoves.find((move) => move.from === lower(recipient) && move.to !== lower(safe))?.to
    if (to) found.push({ recipient, to: withChecksum(lower(to)) })
  }
  return found
}

/** A guard may let only some owners execute, or hold its removal back for a time, so those are tried too. */
async function guardRemoval(
  { proposal }: SimulationRequest,
  { after, guards }: Outcome,
): Promise<Probes['guardRemoval']> {
  const { settingsAfter } = guards
  if (!settingsAfter.guard || settingsAfter.guard === guards.old) return undefined
  const { safe, chainId } = proposal
  const data = encodeFunctionData({ abi: safeAbi, functionName: 'setGuard', args: [zeroAddress] })
  const tx = { ...NO_REFUND, to: safe, value: 0n, data, operation: 0 as const, nonce: proposal.tx.nonce + 1n }
  // Every Safe that has guards signs its chain's id.
  const removal = { safe, tx, safeTxHash: hashTransaction({ safe, chainId, signsChainId: true }, tx).safeTxHash }
  let isSure = true
  for (const chain of [after, after.later(YEAR_SECONDS)]) {
    for (const sender of settingsAfter.owners.slice(0, MOST.senders)) {
      const run = await chain.execute(removal, settingsAfter, sender).catch(unlessTooMuch)
      if (run?.succeeded && !(await chain.after(run).settingsOf(safe)).guard) return 'succeeds'
      isSure &&= run !== undefined && !run.trace.unsupported
    }
  }
  return isSure ? 'fails' : 'unknown'
}

export async function runProbes(request: SimulationRequest, outcome: Outcome): Promise<Probes> {
  const { safe } = request.proposal
  const payments = declaredPayments(request.calls, safe)
  const { succeeded } = outcome.run
  const mayBeShort = !succeeded || outcome.run.trace.watchedCalls.some(({ returned }) => returned === zeroHash)
  // However long the list, a recipient that passed something on in the run itself is looked at.
  const senders = new Set(outcome.allTransfers.map(({ from }) => from))
  const passedOn = payments.map(({ to }) => to).filter((to) => senders.has(to))
  const recipients = [...new Set([...probedRecipients(request.calls, safe), ...passedOn])]
  return {
    mismatches: succeeded ? await balanceMismatches(outcome, safe, payments) : [],
    allowances: await earlierAllowances(outcome, safe, payments),
    holdings: mayBeShort ? await holdingsOf(outcome.before, safe, payments) : [],
    forwarders: await forwarders(outcome, safe, recipients),
    constructors: await probeConstructors([outcome.before, outcome.after], creationsIn(request.calls)),
    guardRemoval: await guardRemoval(request, outcome),
  }
}
