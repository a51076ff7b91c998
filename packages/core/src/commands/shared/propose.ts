import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { parseSafeVersion, parseUint } from '../../formats/values.js'
import { connect } from '../../network/connect.js'
import { requireSafe, snapshotOf } from '../../network/safe-state.js'
import { type Live, locateSafe } from '../../review/standing.js'
import { type Call, hashTransaction, NO_REFUND, type SafeTransaction } from '../../safe/transaction.js'
import { signsChainId } from '../../safe/versions.js'
import { listQueue, type StoredTransaction, saveTransaction } from '../../store/transactions.js'
import { walletsRecord } from '../../store/wallets.js'
import { done, type Field, fields, nextStep } from '../../view/layout.js'
import type { Outcome } from '../declare.js'
import { type Account, resolveAccount } from './accounts.js'
import { assertCoinExists } from './coin.js'

/** The Safe that a transaction is being made for. `live` is absent offline. */
export interface Target extends Account {
  live?: Live
}

export type LiveTarget = Required<Pick<Target, 'live'>> & Account

export const targetOf = async (context: Context, account: Account): Promise<Target> => ({
  ...account,
  ...(await locateSafe(context, { chainId: account.chain.chainId, safe: account.address })),
})

export async function liveTarget(context: Context, text: string): Promise<LiveTarget> {
  const account = await resolveAccount(context, text)
  const rpc = await connect(context, account.chain)
  const safe = await context.ui.progress(`Reading the Safe on ${account.chain.name}`, () =>
    requireSafe(rpc, account.chain, account.address),
  )
  return { ...account, live: { rpc, safe } }
}

/** A transaction further ahead than this, mistyped or planted, is not taken for part of the queue. */
const QUEUE_REACH = 1000n

export interface ProposalInput {
  nonce?: string
  safeVersion?: string
}

export async function chooseNonce(
  context: Context,
  { chain, address, live }: Target,
  given: string | undefined,
): Promise<bigint> {
  if (given !== undefined) {
    const nonce = parseUint(given, '--nonce')
    if (live && nonce < live.safe.nonce)
      throw badInput(
        `Nonce ${nonce} is already used; the Safe is at ${live.safe.nonce}.`,
        'Leave out --nonce to take the next.',
      )
    return nonce
  }
  if (!live)
    throw badInput(
      '--nonce is missing, and cannot be read offline.',
      'Read it on a connected machine with `safe account info`.',
    )
  const queued = new Set(
    (await listQueue(context.storage, chain.chainId, address, live.safe.nonce, live.safe.nonce + QUEUE_REACH)).map(
      ({ nonce }) => nonce,
    ),
  )
  const next = [...queued].reduce((highest, nonce) => (nonce >= highest ? nonce + 1n : highest), live.safe.nonce)
  if (next - live.safe.nonce > queued.size)
    context.ui.warn(
      `The queue has a gap between nonces ${live.safe.nonce} and ${next}, which this transaction will wait on.`,
    )
  return next
}

export function versionOf({ live, saved }: Target, given: string | undefined): string {
  const claimed = given === undefined ? undefined : parseSafeVersion(given, '--safe-version')
  if (live && claimed && claimed !== live.safe.version)
    throw badInput(`The Safe is version ${live.safe.version}, not ${claimed}.`, 'Leave out --safe-version.')
  const version = live?.safe.version ?? claimed ?? saved?.version ?? saved?.creation?.version
  if (!version)
    throw badInput(
      "The Safe's version is not known offline.",
      'Give --safe-version, or save the Safe online with `safe account open`.',
    )
  return version
}

/** A new transaction with its hash, not yet stored. */
export async function draftProposal(
  context: Context,
  target: Target,
  call: Call & Partial<SafeTransaction>,
  input: ProposalInput,
): Promise<StoredTransaction> {
  assertCoinExists(target.chain, call)
  const domain = {
    chainId: target.chain.chainId,
    safe: target.address,
    signsChainId: signsChainId(versionOf(target, input.safeVersion)),
  }
  const tx = { ...NO_REFUND, ...call, nonce: await chooseNonce(context, target, input.nonce) }
  return {
    ...domain,
    safeTxHash: hashTransaction(domain, tx).safeTxHash,
    tx,
    signatures: [],
    createdAt: new Date().toISOString(),
    createdBy: (await walletsRecord.read(context.storage)).active,
    snapshot: target.live && snapshotOf(target.live.safe),
  }
}

export const storeProposal = async (
  context: Context,
  target: Target,
  call: Call & Partial<SafeTransaction>,
  input: ProposalInput,
): Promise<StoredTransaction> => saveTransaction(context.storage, await draftProposal(context, target, call, input))

export const shortHash = (hash: string): string => hash.slice(0, 10)

/** What every command that makes a transaction returns. */
export const proposed = (
  { chain }: Account,
  { safeTxHash, safe, tx }: StoredTransaction,
  message: string,
  data: object = {},
  rows: readonly Field[] = [],
): Outcome => ({
  message,
  data: { safeTxHash, nonce: tx.nonce, safeAddress: safe, chainId: chain.chainId, chainName: chain.name, ...data },
  view: [
    done(message),
    ...fields([...rows, ['Nonce', `${tx.nonce}`], ['Safe tx hash', safeTxHash]]),
    nextStep(`tx sign ${shortHash(safeTxHash)}`),
  ],
})
