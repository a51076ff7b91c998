import { type Address, type Hex, keccak256, parseTransaction } from 'viem'
import type { Context } from '../../context.js'
import { cancelled, hasCode, SafeError } from '../../errors.js'
import { getReceipt, type Receipt } from '../../network/eth.js'
import { cannotPayGas, type EthereumTransaction, outbid, priceCap, readSender } from '../../network/fees.js'
import { type Rpc, RpcRefusal, unlessRefused } from '../../network/rpc.js'
import { signTransaction } from '../../signers/signer.js'
import type { Chain } from '../../store/chains.js'
import { type Submission, submissions } from '../../store/submissions.js'
import { getWallet, type Wallet } from '../../store/wallets.js'
import { formatCoin } from '../../view/amounts.js'
import { fields } from '../../view/layout.js'
import { sleep } from '../../waiting.js'

const WAIT_MINUTES = 10
const RESUME_HINT = 'It may still be mined. Run the same command again to go on waiting: it will not be sent twice.'
/** How nodes refuse a transaction that they have, or that may have been mined a moment ago. */
const MAY_BE_KNOWN = /already|\bknown|nonce (is )?too low|OldNonce/i

/** One action that is sent at most once, however often its command is interrupted and run again. */
export interface Sending {
  chain: Chain
  rpc: Rpc
  /** From `submissionKey`. */
  key: string
  speedUp?: boolean
  /** Throws if an earlier attempt that is not yet mined should no longer be pressed. */
  recheck?(): Promise<void>
}

export interface Draft {
  wallet: Wallet
  to: Address
  data: Hex
  value?: bigint
  /** A dry run that gives the gas limit. */
  dryRun(): Promise<bigint>
  /** The confirmation to ask for, if one is due. */
  question?: string
  /** Stores what a later run needs in order to resume. */
  beforeSending?(): Promise<unknown>
}

export const forget = ({ storage }: Context, { key }: Sending): Promise<void> =>
  submissions.update(storage, key, () => undefined)

const lastOf = ({ attempts }: Submission): Hex => attempts.at(-1) as Hex

/** The receipt, or `dropped` if something else has used the sender's nonce. */
async function fateOf(rpc: Rpc, { sender, nonce, attempts }: Submission): Promise<Receipt | 'dropped' | undefined> {
  const receipts = Promise.all(attempts.map((signed) => getReceipt(rpc, keccak256(signed)).catch(unlessRefused)))
  const [mined, used] = await Promise.all([receipts, rpc.quantity('eth_getTransactionCount', sender, 'latest')])
  return mined.find(Boolean) ?? (used > BigInt(nonce) ? 'dropped' : undefined)
}

/** Nodes behind one URL can be a few blocks apart, so `dropped` is believed only when it holds for a while. */
async function sureFateOf({ signal }: Context, rpc: Rpc, submission: Submission): ReturnType<typeof fateOf> {
  for (let pause = 100; ; pause *= 2) {
    const fate = await fateOf(rpc, submission)
    if (fate !== 'dropped' || pause > 4000) return fate
    await sleep(pause, signal)
  }
}

async function waitFor(context: Context, sending: Sending, submission: Submission): Promise<Receipt> {
  const deadline = Date.now() + WAIT_MINUTES * 60_000

  for (let pause = 100; Date.now() < deadline; pause = Math.min(pause * 2, 3000)) {
    const fate = await sureFateOf(context, sending.rpc, submission)
    if (typeof fate === 'object') return fate
    if (fate === 'dropped') {
      await forget(context, sending)
      throw new SafeError(
        'failure',
        `Another transaction from ${submission.sender} took this one's place.`,
        'Run the command again.',
      )
    }
    await sleep(pause, context.signal)
  }
  throw new SafeError('network', `It was not mined within ${WAIT_MINUTES} minutes.`, RESUME_HINT)
}

/** `onRefusal` decides what it means that the node will not take the transaction. */
async function broadcastAndWait(
  context: Context,
  sending: Sending,
  submission: Submission,
  onRefusal: (refusal: RpcRefusal) => Promise<void>,
): Promise<Receipt> {
  const txHash = keccak256(lastOf(submission))
  let refused = false
  try {
    await sending.rpc.request('eth_sendRawTransaction', lastOf(submission)).catch(async (error: unknown) => {
      if (!(error instanceof RpcRefusal)) throw error
      refused = !MAY_BE_KNOWN.test(error.reason)
      if (refused) await onRefusal(error)
      refused = false
    })
    context.ui.show(fields([['Sent', txHash]]))
    return await context.ui.progress('Waiting for it to be mined', () => waitFor(context, sending, submission))
  } catch (error) {
    if (hasCode(error, 'cancelled')) throw cancelled(`The transaction is ${txHash}. ${RESUME_HINT}`)
    throw hasCode(error, 'network') && !refused
      ? new SafeError('network', error.message, `The transaction is ${txHash}. ${RESUME_HINT}`)
      : error
  }
}

/** Signs, records and only then sends, so that no interruption can lose track of a transaction. */
async function submit(
  context: Context,
  sending: Sending,
  wallet: Wallet,
  transaction: EthereumTransaction,
  earlier?: Submission,
): Promise<Receipt> {
  const signed = await signTransaction(context, wallet, transaction)
  const submission = {
    sender: wallet.address,
    nonce: String(transaction.nonce),
    attempts: [...(earlier?.attempts ?? []), signed],
  }
  await submissions.update(context.storage, sending.key, (held) => {
    if (held?.attempts.length === earlier?.attempts.length) return submission
    throw new SafeError('failure', 'Another run has just sent this.', 'Run the command again to wait for it.')
  })
  return broadcastAndWait(context, sending, submission, async (refusal) => {
    if (refusal.afterFailover) {
      const message = `${refusal.message} The RPC before it gave no answer, and may have sent it.`
      throw new SafeError('network', message, `The transaction is ${keccak256(signed)}. ${RESUME_HINT}`)
    }
    await submissions.update(context.storage, sending.key, () => earlier)
    throw refusal
  })
}

async function agreeToCost(
  context: Context,
  chain: Chain,
  wallet: Wallet,
  balance: bigint,
  transaction: EthereumTransaction,
  question?: string,
): Promise<void> {
  const fee = transaction.gas * priceCap(transaction)
  if (balance < fee + transaction.value) {
    throw cannotPayGas(
      `${wallet.name} (${wallet.address}) has ${formatCoin(balance, chain)}, and gas may cost ${formatCoin(fee, chain)}.`,
    )
  }
  if (!question) return
  context.ui.show(
    fields([
      ['Sender', `${wallet.address} (${wallet.name})`],
      ['Gas fee', `at most ${formatCoin(fee, chain)}`],
    ]),
  )
  await context.ui.confirm(question)
}

async function speedUp(context: Context, sending: Sending, earlier: Submission): Promise<Receipt> {
  const wallet = await getWallet(context.storage, earlier.sender)
  const { to, data = '0x', value = 0n, gas = 0n, ...old } = parseTransaction(lastOf(earlier))
  const { balance, fees } = await readSender(sending.rpc, wallet.address)
  const transaction = {
    ...outbid(old, fees),
    chainId: Number(sending.chain.chainId),
    nonce: Number(earlier.nonce),
    to: to as Address,
    data,
    value,
    gas,
  }
  await agreeToCost(context, sending.chain, wallet, balance, transaction, 'Replace it with a higher fee?')
  return submit(context, sending, wallet, transaction, earlier)
}

/** Finishes what an earlier run sent. `undefined` means that nothing is under way. Call `forget` once the result is stored. */
export async function resume(context: Context, sending: Sending): Promise<Receipt | undefined> {
  const earlier = await submissions.read(context.storage, sending.key)
  if (!earlier) return undefined
  const fate = await context.ui.progress('Looking for the earlier attempt', () =>
    sureFateOf(context, sending.rpc, earlier),
  )
  if (fate === 'dropped') return forget(context, sending).then(() => undefined)
  if (fate) return fate
  await sending.recheck?.()
  if (sending.speedUp) return speedUp(context, sending, earlier)
  // The same bytes again have the same hash: they help a node that has lost them, and cannot be mined twice.
  return broadcastAndWait(context, sending, earlier, async ({ message }) =>
    context.ui.warn(`${message} If it is stuck, add --speed-up.`),
  )
}

export async function send(context: Context, sending: Sending, draft: Draft): Promise<Receipt> {
  const { wallet, to, data, value = 0n } = draft
  const [gas, { nonce, balance, fees }] = await context.ui.progress('Making a dry run', () =>
    Promise.all([draft.dryRun(), readSender(sending.rpc, wallet.address)]),
  )
  const transaction = { ...fees, chainId: Number(sending.chain.chainId), nonce, to, data, value, gas }
  await agreeToCost(context, sending.chain, wallet, balance, transaction, draft.question)
  await draft.beforeSending?.()
  return submit(context, sending, wallet, transaction)
}

export function assertMined({ ok, txHash }: Receipt): void {
  if (!ok)
    throw new SafeError(
      'reverted',
      `The Ethereum transaction ${txHash} reverted.`,
      'It cost gas and changed nothing else. Run the command again to see why.',
    )
}
