import { type Address, type Hex, keccak256, parseTransaction } from 'viem'
import type { Context } from '../../context.js'
import { hasCode, SafeError, walletError } from '../../errors.js'
import { type ContractCall, cannotPayGas, type GasFields, outbid, priceCap, readSender } from '../../network/fees.js'
import { gasCapNamedBy, gasLimitFor, SIGNATURE_GAS, SPLIT_HINT } from '../../network/gas-limit.js'
import { readL1Fee } from '../../network/l1-fee.js'
import type { RpcRefusal } from '../../network/rpc-errors.js'
import { findEnding, isKnownToNode, lastAttempt } from '../../network/send-ending.js'
import { calldataDigest } from '../../safe/digests.js'
import { assertReachable } from '../../signers/reachable.js'
import type { Reviewed } from '../../signers/reviewed.js'
import { openBroadcaster, signTransaction } from '../../signers/sign.js'
import type { Chain } from '../../store/chains.js'
import { isAsked, type PendingSend, pendingSends, type SignedSend } from '../../store/pending-sends.js'
import { allWallets, isConnected, matchWallet, type Wallet } from '../../store/wallets.js'
import { formatCoin } from '../../view/amounts.js'
import { hashLine } from '../../view/digests.js'
import { fields } from '../../view/layout.js'
import type { Line } from '../../view/text.js'
import { chooseWallet } from '../resolve/wallets.js'
import {
  type Concluded,
  claimRecord,
  type FollowOptions,
  follow,
  releaseRecord,
  resultOf,
  type SendAction,
  withTxHashHint,
} from './follow-send.js'

/** A call that may lack its sender's own signature, which is asked for only after the confirmation. */
export interface CallToSend {
  call: Reviewed<ContractCall>
  /** Of the review that it came from, to stand above the question. */
  verdict?: readonly Line[]
  /** Gives what is sent in place of `call`. */
  withSenderSigning?(context: Context): Promise<Reviewed<ContractCall>>
}

export interface ResumableSend<Result> extends SendAction<Result> {
  speedUp?: boolean
  /** Throws if an earlier attempt that is not yet mined should no longer be pressed. */
  recheck?(): Promise<unknown>
  /** Takes an earlier attempt through the gate again, for `speedUp`. */
  replacement(data: Hex, wallet: Wallet): Promise<CallToSend>
  /** Whether an earlier attempt could run for another Safe transaction hash, and so must not be sent again as it is. */
  isReplayable?(data: Hex, sender: Address): boolean
}

interface NewSend extends CallToSend {
  wallet: Wallet
  /** A dry run that gives the gas needed. */
  dryRun(): Promise<bigint>
  /** The confirmation to ask for, if one is due. */
  question?: string
  /** Stores what a later run needs in order to resume. */
  beforeSending?(): Promise<unknown>
}

/** The node turned the transaction away, in words that prove it. */
class Rejected extends SafeError {
  constructor(readonly refusal: RpcRefusal) {
    const isOverCap = gasCapNamedBy(refusal) !== undefined
    super('network', refusal.message, isOverCap ? SPLIT_HINT : 'Nothing was sent. Try again, or use another RPC.')
  }
}

/** One password serves for all of the sender's signatures. */
export const keepingKeysUnlocked = (context: Context): Context => ({
  ...context,
  session: { ...context.session, unlocked: context.session.unlocked ?? new Map() },
})

function waitFor<Result>(
  context: Context,
  sending: ResumableSend<Result>,
  pending: SignedSend,
  following: FollowOptions,
): Promise<Concluded<Result>> {
  return withTxHashHint(pending, () =>
    context.ui.progress('Waiting for it to be mined', () => follow(context, sending, pending, following)),
  )
}

/** The wallet that this run names with `--wallet` or `--keystore`, if any. */
const namedWallet = async (context: Context, chain: Chain): Promise<Wallet | undefined> =>
  context.options.wallet || context.options.keystore !== undefined ? chooseWallet(context, chain) : undefined

/** An attempt may give way to one from another wallet, as it must if its sender is refused. The later one only reverts. */
async function namesOtherWallet(context: Context, chain: Chain, { sender }: PendingSend): Promise<boolean> {
  const named = await namedWallet(context, chain)
  return named !== undefined && named.address !== sender
}

function showDigest({ ui }: Context, wallet: Wallet, { value: { data } }: Reviewed<ContractCall>): void {
  if (data !== '0x' && wallet.type !== 'sandbox') ui.show([hashLine('Calldata Digest', calldataDigest(data))])
}

const maySendAgain = <Result>({ isReplayable }: ResumableSend<Result>, earlier: SignedSend): boolean =>
  !isReplayable?.(parseTransaction(lastAttempt(earlier)).data ?? '0x', earlier.sender)

/** Signs, records and only then sends, so that no interruption can lose track of a transaction. */
async function submit<Result>(
  context: Context,
  sending: ResumableSend<Result>,
  wallet: Wallet,
  call: Reviewed<ContractCall>,
  gasFields: GasFields,
  earlier?: SignedSend,
): Promise<Result> {
  const { ui } = context
  const signed = await signTransaction(context, wallet, call, gasFields)
  const baseline = earlier?.baseline ?? sending.baseline
  const attempts = [...(earlier?.attempts ?? []), signed]
  const pending = { sender: wallet.address, nonce: String(gasFields.nonce), attempts, baseline }
  const replaced = earlier ?? sending.givenUp
  await claimRecord(context, sending.key, pending, replaced)
  const broadcast = await withTxHashHint(pending, () => sending.rpc.broadcast(signed))
  if (broadcast.status === 'rejected') {
    // One node of a gateway may reject what another has taken, and a new attempt would then have a new nonce.
    if (sending.paysEachTime) return withTxHashHint(pending, () => Promise.reject(broadcast.error))
    await releaseRecord(context, sending.key, pending, replaced)
    // What this was to replace may be on its way, or mined.
    if (replaced) return withTxHashHint(replaced, () => Promise.reject(broadcast.error))
    throw new Rejected(broadcast.error)
  }
  const accepted = broadcast.status === 'accepted'
  if (accepted) ui.show(fields([['Sent', keccak256(signed)]]))
  else
    ui.warn(`${broadcast.error.message} It may have been sent all the same, as ${keccak256(signed)}. Looking for it.`)
  return resultOf(await waitFor(context, sending, pending, { accepted, mayResend: true }), pending)
}

interface Cost {
  balance: bigint
  l1Fee: bigint
  question?: string
  verdict?: readonly Line[]
}

async function agreeToCost(
  { ui }: Context,
  chain: Chain,
  wallet: Wallet,
  gasFields: GasFields,
  { balance, l1Fee, question, verdict = [] }: Cost,
): Promise<void> {
  const fee = gasFields.gas * priceCap(gasFields) + l1Fee
  const cost = formatCoin(fee, chain) + (l1Fee > 0n ? `, with today's L1 data fee of ${formatCoin(l1Fee, chain)}` : '')
  // A connected wallet sets its own fee, and may have another way to pay it.
  if (balance < fee && !isConnected(wallet))
    throw cannotPayGas(
      `${wallet.name} (${wallet.address}) has ${formatCoin(balance, chain)}, and gas may cost ${cost}.`,
    )
  if (!question) return
  ui.show(
    fields([
      ['Sender', `${wallet.address} (${wallet.name})`],
      ['Gas fee', isConnected(wallet) ? `up to ${cost} at today's prices` : `at most ${cost}`],
    ]),
  )
  ui.show(verdict)
  await ui.confirm(question)
}

/** A replacement has the same nonce, so only the same account can make it. */
async function walletOfSender(context: Context, chain: Chain, { sender }: SignedSend): Promise<Wallet> {
  const named = await namedWallet(context, chain)
  const wallet = named?.address === sender ? named : matchWallet(await allWallets(context.storage), sender)
  if (wallet) return wallet
  throw walletError(
    `Only ${sender}, which sent this, can raise its fee, and it is not among your wallets.`,
    'Give its --keystore, or leave out --speed-up to go on waiting.',
  )
}

async function speedUp<Result>(context: Context, sending: ResumableSend<Result>, earlier: SignedSend): Promise<Result> {
  const { rpc, chain } = sending
  const wallet = await walletOfSender(context, chain, earlier)
  await assertReachable(context, wallet)
  const { data = '0x', gas = 0n, ...old } = parseTransaction(lastAttempt(earlier))
  const { call, verdict, withSenderSigning } = await withTxHashHint(earlier, () => sending.replacement(data, wallet))
  if (call.value.data !== data) {
    const message = 'What is stored no longer gives the call that was sent, so that cannot be replaced.'
    throw new SafeError('storage', message, 'Leave out --speed-up to go on waiting for it.')
  }
  const [{ balance, fees }, l1Fee] = await Promise.all([readSender(rpc, wallet.address), readL1Fee(rpc, data)])
  const gasFields = {
    ...outbid(old, fees),
    nonce: Number(earlier.nonce),
    gas: withSenderSigning ? gas + SIGNATURE_GAS : gas,
  }
  await agreeToCost(context, chain, wallet, gasFields, {
    balance,
    l1Fee,
    verdict,
    question: 'Replace it with a higher fee?',
  })
  const signing = keepingKeysUnlocked(context)
  const bound = (await withSenderSigning?.(signing)) ?? call
  showDigest(context, wallet, bound)
  return submit(signing, sending, wallet, bound, gasFields, earlier)
}

/** Finishes what an earlier run sent. `undefined` means that nothing is under way. */
export async function resume<Result>(context: Context, sending: ResumableSend<Result>): Promise<Result | undefined> {
  const earlier = await pendingSends.read(context.storage, sending.key)
  if (!earlier) return undefined
  if (!isAsked(earlier)) return resumeSigned(context, sending, earlier)
  const options = {
    speedUp: sending.speedUp === true,
    isOtherWallet: await namesOtherWallet(context, sending.chain, earlier),
  }
  return (await import('./wallet-send.js')).resumeAsked(context, sending, earlier, options)
}

/** Lets a new attempt take the place of one that the RPC lacks, unless that one could take effect a second time. */
async function givesWay<Result>(
  { ui }: Context,
  sending: ResumableSend<Result>,
  earlier: SignedSend,
): Promise<boolean> {
  if (sending.paysEachTime || !maySendAgain(sending, earlier) || (await isKnownToNode(sending.rpc, earlier)))
    return false
  const origin = `from ${earlier.sender}${earlier.viaGivenRpc ? ' through --rpc-url' : ''}`
  ui.warn(
    `The RPC does not have ${keccak256(lastAttempt(earlier))}, ${origin}. If that is mined after all, it only costs gas.`,
  )
  sending.givenUp = earlier
  return true
}

async function resumeSigned<Result>(
  context: Context,
  sending: ResumableSend<Result>,
  earlier: SignedSend,
): Promise<Result | undefined> {
  const look = () =>
    withTxHashHint(earlier, () =>
      context.ui.progress('Looking for the earlier attempt', () => findEnding(sending.rpc, earlier)),
    )
  let ending = await look()
  // It may be a rehearsal: reviewed against a fork, and with a nonce that the sender has not reached on the chain.
  if (!ending && earlier.viaGivenRpc && (await givesWay(context, sending, earlier))) return undefined
  try {
    if (!ending) await withTxHashHint(earlier, async () => sending.recheck?.())
  } catch (error) {
    // What the check objects to may be this very attempt, mined a moment ago.
    if (hasCode(error, 'failure')) ending = await look()
    if (!ending) throw error
  }
  if (!ending && sending.speedUp) return speedUp(context, sending, earlier)

  if (!ending) {
    if ((await namesOtherWallet(context, sending.chain, earlier)) && (await givesWay(context, sending, earlier)))
      return undefined
    context.ui.show(fields([['Sent', keccak256(lastAttempt(earlier))]]))
  }
  const following = { accepted: false, mayResend: maySendAgain(sending, earlier), ending }
  const concluded = await waitFor(context, sending, earlier, following)
  const wasOverWithoutEffect = ending && !ending.receipt && concluded.result === undefined
  return wasOverWithoutEffect ? undefined : resultOf(concluded, earlier)
}

export async function send<Result>(context: Context, sending: ResumableSend<Result>, toSend: NewSend): Promise<Result> {
  const { rpc, chain } = sending
  const { wallet, call, withSenderSigning, question, verdict } = toSend
  const [dryRunGas, { nonce, balance, fees, blockGasLimit }, l1Fee] = await context.ui.progress(
    'Making a dry run',
    () => Promise.all([toSend.dryRun(), readSender(rpc, wallet.address), readL1Fee(rpc, call.value.data)]),
  )
  const needed = withSenderSigning ? dryRunGas + SIGNATURE_GAS : dryRunGas
  const gas = gasLimitFor(needed, blockGasLimit)
  const gasFields = { ...fees, nonce, gas }
  await agreeToCost(context, chain, wallet, gasFields, { balance, l1Fee, question, verdict })

  const signing = keepingKeysUnlocked(context)
  const broadcaster = await openBroadcaster(context, wallet, chain)
  const bound = (await withSenderSigning?.(signing)) ?? call
  await toSend.beforeSending?.()
  showDigest(context, wallet, bound)
  if (broadcaster) {
    const { sendByWallet } = await import('./wallet-send.js')
    const result = await sendByWallet(context, sending, { wallet, broadcaster }, bound, gas)
    if (result !== undefined) return result
  }
  try {
    return await submit(signing, sending, wallet, bound, gasFields)
  } catch (error) {
    // Only the margin broke this chain's own cap.
    const cap = error instanceof Rejected ? gasCapNamedBy(error.refusal) : undefined
    if (cap === undefined || cap < needed || cap >= gas) throw error
    return submit(signing, sending, wallet, bound, { ...gasFields, gas: cap })
  }
}
