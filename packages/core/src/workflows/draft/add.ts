import type { AbiEntry } from '../../abi/entries.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { fittingMethods } from '../../safe/carried-methods.js'
import { type Call, NO_REFUND, type SafeTransaction } from '../../safe/transaction.js'
import { appendToDraft, type DraftCall, type DraftOwner } from '../../store/drafts.js'
import type { Account } from '../resolve/accounts.js'
import { assertCoinExists } from '../resolve/coin.js'
import { confirmReads } from '../resolve/confirm-reads.js'

/** What a command with `--draft` makes, in place of a transaction. */
export interface Drafted {
  added: number
  /** How many calls the draft now has. */
  count: number
}

export const ownerOf = ({ chain, address }: Account): DraftOwner => ({ chainId: chain.chainId, safe: address })

/** Its id only tells equal calls apart, and is no secret. A platform that refuses keys has no random bytes. */
export const newDraftCall = ({ to, value, data, operation }: Call): DraftCall => ({
  id: `${Date.now().toString(36)}-${Math.random().toString(36).slice(2)}`,
  ...{ to, value, data, operation },
})

function assertOnlyCall(call: Call & Partial<SafeTransaction>): void {
  const fields = Object.keys(NO_REFUND) as (keyof typeof NO_REFUND)[]
  const set = fields.filter((field) => call[field] !== undefined && call[field] !== NO_REFUND[field])
  if (set.length > 0)
    throw badInput(`A call in a draft has no ${set.join(' or ')} of its own.`, 'Leave that out, or leave out --draft.')
}

export async function addToDraft(
  context: Context,
  account: Account,
  calls: readonly Call[],
  { methods = [], signedMessage }: { methods?: readonly AbiEntry[] } & Pick<DraftCall, 'signedMessage'> = {},
): Promise<Drafted> {
  for (const call of calls) {
    assertOnlyCall(call)
    assertCoinExists(account.chain, call)
  }
  await confirmReads(context)
  const added = calls.map((call) => ({
    ...newDraftCall(call),
    methods: fittingMethods(methods, call.data),
    signedMessage,
  }))
  return { added: added.length, count: (await appendToDraft(context.storage, ownerOf(account), added)) as number }
}
