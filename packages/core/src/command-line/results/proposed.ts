import type { StoredTransaction } from '../../store/transactions.js'
import { type Field, nextStep, plural, shortHash } from '../../view/layout.js'
import type { Drafted } from '../../workflows/draft/add.js'
import type { SettingsAccount } from '../../workflows/propose/settings-proposal.js'
import { type Account, accountWord } from '../../workflows/resolve/accounts.js'
import type { CommandResult } from '../declare.js'
import { succeeded } from './succeeded.js'

/** What every command that makes a transaction returns, or with `--draft` adds to the draft. */
export function proposed(
  account: Account,
  made: StoredTransaction | Drafted,
  message: string,
  data: object = {},
  rows: readonly Field[] = [],
): CommandResult {
  const { chain, address } = account
  const all = { safeAddress: address, chainId: chain.chainId, chainName: chain.name, ...data }
  if ('added' in made) {
    const added = `Added ${plural(made.added, 'call')} to the draft, which now has ${made.count}`
    const next = nextStep(`draft show ${accountWord(account)}`)
    return succeeded(added, { draft: made, ...all }, rows, next)
  }
  const { safeTxHash, tx } = made
  return succeeded(
    message,
    { safeTxHash, nonce: tx.nonce, ...all },
    [...rows, ['Nonce', `${tx.nonce}`], ['Safe tx hash', safeTxHash]],
    nextStep(`tx sign ${shortHash(safeTxHash)}`),
  )
}

/** The same for a change of settings, with the queued changes that it builds on. */
export const proposedChange = (
  account: SettingsAccount,
  transaction: StoredTransaction | Drafted,
  message: string,
  data: object,
  rows: readonly Field[],
): CommandResult => proposed(account, transaction, message, { ...data, buildsOn: account.buildsOn }, rows)
