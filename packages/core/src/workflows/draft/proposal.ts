import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { parseMethods } from '../../safe/carried-methods.js'
import { type Draft, moveOutOfDraft, readDraft } from '../../store/drafts.js'
import { findTransactions, type StoredTransaction, saveTransaction } from '../../store/transactions.js'
import { newBatches } from '../propose/batch.js'
import { type OpenAccount, openAccount, type ProposalInput } from '../propose/propose.js'
import type { Account } from '../resolve/accounts.js'
import { ownerOf } from './add.js'

export function assertNotEmpty({ calls }: Draft): void {
  if (calls.length === 0)
    throw badInput('The draft is empty.', 'Add to it with --draft on a command that makes a call, or `safe connect`.')
}

/** The transaction that the draft would be. Nothing is stored. */
async function proposalOf(
  context: Context,
  account: OpenAccount,
  { calls }: Draft,
  input: ProposalInput,
): Promise<StoredTransaction> {
  const uses = calls.flatMap(({ methods, data }) => parseMethods(methods).map((entry) => ({ entry, data })))
  const plain = calls.map(({ to, value, data, operation }) => ({ to, value, data, operation }))
  const [proposal] = (await newBatches(context, account, plain, { ...input, draft: true }, uses)) as [StoredTransaction]
  return { ...proposal, signedMessage: calls.find(({ signedMessage }) => signedMessage !== undefined)?.signedMessage }
}

/** For a look at it, any nonce will do offline. */
export const previewOf = (
  context: Context,
  account: OpenAccount,
  draft: Draft,
  input: ProposalInput,
): Promise<StoredTransaction> =>
  proposalOf(context, account, draft, { ...input, nonce: input.nonce ?? (account.live ? undefined : '0') })

export interface ProposedDraft {
  transaction: StoredTransaction
  /** Absent if an interrupted run had stored the transaction. */
  made?: { count: number; warnings: string[] }
}

/** Makes the draft one transaction, and empties it. */
export async function proposeDraft(context: Context, account: Account, input: ProposalInput): Promise<ProposedDraft> {
  const { storage } = context
  const owner = ownerOf(account)
  const draft = await readDraft(storage, owner)
  if (draft.proposedAs) {
    const [transaction] = await findTransactions(storage, { ...owner, hashPrefix: draft.proposedAs })
    if (transaction && draft.calls.length === 0) return { transaction }
  }
  assertNotEmpty(draft)
  const opened = await openAccount(context, account)
  const transaction = await proposalOf(context, opened, draft, input)
  const warnings = await (await import('./replay.js')).replayDraft(context, opened, transaction, draft.calls)
  await moveOutOfDraft(storage, draft, transaction.safeTxHash, () => saveTransaction(storage, transaction))
  return { transaction, made: { count: draft.calls.length, warnings } }
}
