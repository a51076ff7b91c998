// Sending through a wallet that broadcasts by itself. It chooses the nonce, so nothing keeps a second request from being
// mined too. That only costs gas if the call takes effect once. One that `paysEachTime` is never asked for again until
// the first request is proved to be over.
import type { Context } from '../../context.js'
import { SafeError, walletError } from '../../errors.js'
import { lookFor, type Sighting } from '../../network/asked-send.js'
import type { ContractCall } from '../../network/fees.js'
import type { Reviewed } from '../../signers/reviewed.js'
import type { Broadcaster } from '../../signers/signer.js'
import { type AskedSend, attemptOf, pendingSends } from '../../store/pending-sends.js'
import type { Wallet } from '../../store/wallets.js'
import { fields } from '../../view/layout.js'
import {
  type Concluded,
  claimRecord,
  closeRecord,
  poll,
  releaseRecord,
  resultOf,
  type SendAction,
  withTxHashHint,
} from './follow-send.js'

/** Wallets send through nodes of their own, and some keep a transaction private until it is mined. */
const UNSEEN_NOTICE_MS = 45_000

const RUN_AGAIN =
  'It may have been sent all the same. Run the same command again to find out: it cannot take effect twice.'

const somethingWaits = ({ sender }: AskedSend): string =>
  `Something from ${sender} is waiting to be mined, which may be this.`

const amend = ({ storage }: Context, key: string, asked: AskedSend): Promise<unknown> =>
  pendingSends.update(storage, key, (held) => (attemptOf(held) === asked.askedAt && !held?.paid ? asked : held))

/** One record, as it is followed. */
class Watch<Result> {
  status: Sighting['status'] = 'unseen'

  constructor(
    private readonly context: Context,
    private readonly action: SendAction<Result>,
    private asked: AskedSend,
  ) {}

  /** The Safe itself is read every time, since the wallet may have sent it under a hash that it never gave. */
  async look(): Promise<Concluded<Result> | undefined> {
    const { context, action } = this
    const { block, status, nonce, ending } = await lookFor(action.rpc, this.asked)
    this.status = status
    if (nonce !== this.asked.nonce) {
      this.asked = { ...this.asked, nonce }
      await amend(context, action.key, this.asked)
    }
    const soFar = ending ?? { block, receiptRefused: false }
    const result = await action.conclude(soFar, this.asked)
    if (result === undefined && !ending) return undefined
    await closeRecord(context, action, ending ? this.asked : { ...this.asked, nonce: undefined }, soFar, result)
    return { ending: soFar, result }
  }

  /** `undefined` once there is nothing left to wait for, although the outcome is unknown. */
  async wait(): Promise<Concluded<Result> | undefined> {
    const { context, action, asked } = this
    let noticeAt = Date.now() + UNSEEN_NOTICE_MS
    const step = async (): Promise<{ concluded?: Concluded<Result> } | undefined> => {
      const concluded = await this.look()
      if (concluded) return { concluded }
      if (this.status === 'other-call' || (this.status === 'unseen' && !asked.txHash)) return {}
      if (this.status === 'unseen' && Date.now() > noticeAt) {
        noticeAt = Number.POSITIVE_INFINITY
        const remedy = action.paysEachTime ? '' : ' If it is lost, stop this and run it again with --speed-up.'
        context.ui.warn(`The RPC has not seen ${asked.txHash}. Look in the wallet.${remedy}`)
      }
      return undefined
    }
    const waiting = () => poll(context, action, step, 'Speed it up in the wallet.')
    return (await withTxHashHint(asked, () => context.ui.progress('Waiting for it to be mined', waiting))).concluded
  }
}

async function lookAfterError<Result>(
  context: Context,
  action: SendAction<Result>,
  asked: AskedSend,
  message: string,
): Promise<Concluded<Result> | undefined> {
  const watch = new Watch(context, action, asked)
  const concluded = await withTxHashHint(asked, () => watch.look())
  if (concluded || watch.status !== 'waiting') return concluded
  context.ui.warn(`${message} ${somethingWaits(asked)}`)
  return watch.wait()
}

/** Records, and only then asks the wallet. `undefined` if the wallet turns out not to send. */
export async function sendByWallet<Result>(
  context: Context,
  action: SendAction<Result>,
  { wallet, broadcaster }: { wallet: Wallet; broadcaster: Broadcaster },
  call: Reviewed<ContractCall>,
  gas: bigint,
): Promise<Result | undefined> {
  const { to, data } = call.value
  const { baseline } = action
  const request: AskedSend = { sender: wallet.address, askedAt: new Date().toISOString(), to, data, baseline }
  await claimRecord(context, action.key, request, action.givenUp)
  const answer = await broadcaster.send(call, gas)
  if (answer.status === 'unsupported' || answer.status === 'refused') {
    await releaseRecord(context, action.key, request, action.givenUp)
    if (answer.status === 'refused') throw answer.error
    return undefined
  }
  if (answer.status === 'unknown') {
    const { code, message, hint, details } = answer.error
    const concluded = context.signal.aborted ? undefined : await lookAfterError(context, action, request, message)
    if (concluded) return resultOf(concluded, request)
    throw new SafeError(code, message, `${hint} ${RUN_AGAIN}`, details)
  }

  const sent = { ...request, txHash: answer.txHash }
  context.ui.show(fields([['Sent', sent.txHash]]))
  await amend(context, action.key, sent)
  const concluded = await new Watch(context, action, sent).wait()
  if (concluded) return resultOf(concluded, sent)
  throw walletError(
    `${wallet.name} gave the hash ${sent.txHash}, which is of another call, and this one has not taken effect.`,
    'Look in the wallet for what it sent. Running the command again cannot make this take effect twice.',
  )
}

interface ResumeOptions {
  speedUp: boolean
  isOtherWallet: boolean
}

/** Finishes what a wallet was asked for in an earlier run. `undefined` means that it may be asked for again. */
export async function resumeAsked<Result>(
  context: Context,
  action: SendAction<Result>,
  earlier: AskedSend,
  { speedUp, isOtherWallet }: ResumeOptions,
): Promise<Result | undefined> {
  const { txHash, sender } = earlier
  const watch = new Watch(context, action, earlier)
  const over = await withTxHashHint(earlier, () =>
    context.ui.progress('Looking for the earlier attempt', () => watch.look()),
  )
  if (over) return over.ending.receipt ? resultOf(over, earlier) : over.result

  const isInPool = txHash !== undefined && watch.status === 'waiting'
  if (isInPool && speedUp)
    throw walletError(
      `${txHash} is waiting to be mined, and only the wallet that sent it can raise its fee.`,
      'Speed it up there. Then run the command again without --speed-up.',
    )
  if (isInPool || !(speedUp || isOtherWallet)) {
    if (txHash && watch.status !== 'other-call') context.ui.show(fields([['Sent', txHash]]))
    else if (watch.status === 'waiting') context.ui.warn(somethingWaits(earlier))
    const concluded = await watch.wait()
    if (concluded) return resultOf(concluded, earlier)
  }
  if (action.paysEachTime)
    throw walletError(
      `The wallet of ${sender} was asked to pay this before, and may still do so. Asking again could pay twice.`,
      'Confirm it there, and run this again. Only if you have rejected it, or it is surely lost, give a new --reference.',
    )
  context.ui.warn(
    `The wallet of ${sender} was asked to send this before, and the RPC does not have that. Reject it there if it is still open. If both are mined, the second only costs gas.`,
  )
  action.givenUp = earlier
  return undefined
}
