import type { CommandResult, Input } from '../../command-line/declare.js'
import { progressFields, progressWords, whatNext } from '../../command-line/results/signatures.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { readWalletLink } from '../../formats/wallet-link.js'
import { isObject } from '../../is-object.js'
import { assertNoneFalse } from '../../network/signature-count.js'
import { prefixed } from '../../store/chains.js'
import { toJson } from '../../view/harmless.js'
import { done, fields } from '../../view/layout.js'
import { checkImports, type ImportedTransaction, readImportSources } from '../../workflows/resolve/imports.js'
import {
  assertNotVoid,
  isOpen,
  openSafe,
  readStatus,
  STATE_WORDS,
  saveChecked,
  type TransactionStatus,
} from '../../workflows/status/status.js'
import type { importTransaction } from './index.js'

async function sourcesOf(context: Context, given: readonly string[]): Promise<readonly string[]> {
  if (given.length > 0) return given
  if (context.ui.canAsk) return [(await context.ui.text({ message: 'A link, the path of a file, or its text' })).trim()]
  if (context.terminal.interactive) throw badInput('<source> is missing.', 'Name a file, or pipe one in.')
  return ['-']
}

async function check(context: Context, { label, transaction }: ImportedTransaction): Promise<TransactionStatus> {
  const status = await readStatus(context, await openSafe(context, transaction), transaction)
  assertNotVoid(status)
  // A contract owner may rightly stop accepting a signature once the transaction is over.
  if (isOpen(status.state)) assertNoneFalse(status.signatureCount.leftOut, label)
  for (const { signer, reason } of status.signatureCount.leftOut)
    context.ui.warn(`The signature of ${signer} is left out: ${reason}.`)
  return status
}

export async function run(context: Context, input: Input<typeof importTransaction>): Promise<CommandResult> {
  // Everything is checked before anything is stored.
  const sources = input.scan
    ? [...input.source, await (await import('../../workflows/resolve/scan.js')).scanLink(context)]
    : await sourcesOf(context, input.source)
  const links = sources.flatMap((source) => readWalletLink(source) ?? [])
  const incoming = await readImportSources(
    context,
    sources.filter((source) => !readWalletLink(source)),
  )
  for (const each of incoming) {
    if (!('json' in each) || !isObject(each.json) || each.json.metadata || !(each.json.transactions ?? each.json.data))
      continue
    if (sources.length > 1)
      throw badInput(`${each.label} is a batch, which is imported by itself.`, 'Name its Safe with --account.')
    return (await import('./batch.js')).batchFromJson(context, each.json, each.label, input)
  }
  const imported = await checkImports(context, incoming)
  for (const link of links)
    imported.push({
      label: 'The link',
      transaction: await (await import('../../workflows/sync/fetch.js')).transactionFromWalletLink(context, link),
    })
  // Files may disagree on what is not signed, and the order in which they were named must not decide.
  const keyOf = ({ transaction }: ImportedTransaction): string =>
    toJson([transaction.safeTxHash, transaction.createdAt, transaction.createdBy, transaction.snapshot])
  imported.sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1))
  const checked = await Promise.all(imported.map((arrival) => check(context, arrival)))

  const merged = new Map<string, TransactionStatus>()
  for (const status of checked) {
    const transaction = await saveChecked(context, status)
    merged.set(`${transaction.chainId}:${transaction.safeTxHash}`, { ...status, transaction })
  }
  const statuses = await Promise.all(
    [...merged.values()].map((status) => readStatus(context, status, status.transaction)),
  )
  const transactions = statuses.map((status) => {
    const { safe, chainId, tx } = status.transaction
    return { ...progressFields(status), safeAddress: safe, chainId, nonce: tx.nonce }
  })
  const message = 'Transaction imported successfully'
  return {
    message,
    data: { ...(transactions.length === 1 ? transactions[0] : {}), transactions },
    view: statuses.flatMap((status) => {
      const { chain, transaction, state } = status
      return [
        done(`Imported: ${isOpen(state) ? progressWords(status) : STATE_WORDS[state]}`),
        ...fields([
          ['Safe', prefixed(chain, transaction.safe)],
          ['Nonce', `${transaction.tx.nonce}`],
          ['Safe tx hash', transaction.safeTxHash],
        ]),
        ...whatNext(status, false),
      ]
    }),
  }
}
