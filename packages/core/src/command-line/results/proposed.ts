import type { StoredTransaction } from '../../store/transactions.js'
import { done, type Field, fields, nextStep, shortHash } from '../../view/layout.js'
import type { SettingsAccount } from '../../workflows/propose/settings-proposal.js'
import type { Account } from '../../workflows/resolve/accounts.js'
import type { CommandResult } from '../declare.js'

/** What every command that makes a transaction returns. */
export const proposed = (
  { chain }: Account,
  { safeTxHash, safe, tx }: StoredTransaction,
  message: string,
  data: object = {},
  rows: readonly Field[] = [],
): CommandResult => ({
  message,
  data: { safeTxHash, nonce: tx.nonce, safeAddress: safe, chainId: chain.chainId, chainName: chain.name, ...data },
  view: [
    done(message),
    ...fields([...rows, ['Nonce', `${tx.nonce}`], ['Safe tx hash', safeTxHash]]),
    nextStep(`tx sign ${shortHash(safeTxHash)}`),
  ],
})

/** The same for a change of settings, with the queued changes that it builds on. */
export const proposedChange = (
  account: SettingsAccount,
  transaction: StoredTransaction,
  message: string,
  data: object,
  rows: readonly Field[],
): CommandResult => proposed(account, transaction, message, { ...data, buildsOn: account.buildsOn }, rows)
