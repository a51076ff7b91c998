import { encodeFunctionData } from 'viem'
import type { Context } from '../../context.js'
import { badInput, SafeError } from '../../errors.js'
import { safeAbi } from '../../safe/abi.js'
import type { Call } from '../../safe/transaction.js'
import { prefixed } from '../../store/chains.js'
import { listQueue, readTransactions, type StoredTransaction } from '../../store/transactions.js'
import { existingOrNewProposal, openAccount } from '../propose/propose.js'
import { resolveAccount } from '../resolve/accounts.js'
import { resolveAddress } from '../resolve/addresses.js'
import { assertOpen, openSafe, saveChecked } from '../status/status.js'
import { type ActingInput, type Examined, examine, presentReview } from './review.js'

/** What `sign` or `approve` acts on: the transaction itself, or with `--as` an owner Safe's approval of it. */
export interface Subject extends Examined {
  /** Shows the review of each transaction involved, and has their dangers accepted. */
  present(): Promise<void>
  /** Stores the outer transaction, so that later reviews of the approval can show it. */
  keepOuter(): Promise<unknown>
  fields: object
}

/** An on-chain `approveHash` works between every pair of Safe versions, which a contract signature does not. */
async function innerApproval(
  context: Context,
  { status }: Examined,
  as: string,
  input: ActingInput,
): Promise<Examined> {
  const { chain, live, transaction: outer } = status
  const address = await resolveAddress(context, chain, as, '--as')
  if (!live)
    throw badInput(
      "--as needs the chain, to read the owner Safe's nonce.",
      'Make the approval online, and sign its export here.',
    )
  if (!live.safe.owners.includes(address))
    throw new SafeError(
      'wallet',
      `${address} is not an owner of this Safe.`,
      '--as takes a Safe that is one of the owners.',
    )
  const target = await openAccount(context, await resolveAccount(context, prefixed(chain, address)))
  const call: Call = {
    to: outer.safe,
    value: 0n,
    operation: 0,
    data: encodeFunctionData({ abi: safeAbi, functionName: 'approveHash', args: [outer.safeTxHash] }),
  }
  // The inner Safe's other owners join the approval that the first one made.
  const queued = await readTransactions(
    context.storage,
    await listQueue(context.storage, chain.chainId, address, target.live?.safe.nonce ?? 0n),
  )
  const made = queued.find(
    ({ tx }) => tx.to === call.to && tx.data === call.data && tx.value + tx.gasPrice === 0n && tx.operation === 0,
  )
  return examine(context, target, made ?? (await existingOrNewProposal(context, target, call)), input, {
    related: [outer],
  })
}

export async function subjectOf(
  context: Context,
  transaction: StoredTransaction,
  input: ActingInput & { as?: string },
): Promise<Subject> {
  const outer = await examine(context, await openSafe(context, transaction), transaction, input)
  assertOpen(outer.status)
  if (input.as === undefined)
    return {
      ...outer,
      present: () => presentReview(context, input, outer),
      keepOuter: async () => {},
      fields: { findings: outer.review.findings },
    }
  const inner = await innerApproval(context, outer, input.as, input)
  const { safe, tx } = inner.status.transaction
  return {
    ...inner,
    present: () => presentReview(context, input, outer, inner),
    keepOuter: () => saveChecked(context, outer.status),
    fields: {
      safeAddress: safe,
      nonce: tx.nonce,
      outerSafeTxHash: transaction.safeTxHash,
      findings: outer.review.findings,
    },
  }
}
