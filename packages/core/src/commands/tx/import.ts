import type { Run } from '../../command-line/declare.js'
import { progressFields, progressWords, whatNext } from '../../command-line/results/signatures.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { holdsTransactions } from '../../formats/transaction-layouts.js'
import { typedPath } from '../../formats/typed-path.js'
import { readWalletLink } from '../../formats/wallet-link.js'
import { isObject } from '../../is-object.js'
import { prefixed } from '../../store/chains.js'
import { done, fields } from '../../view/layout.js'
import { askUntilValid } from '../../view/questions.js'
import { readImportSources } from '../../workflows/resolve/imports.js'
import { isOpen, STATE_WORDS } from '../../workflows/status/status.js'
import { storeImports } from '../../workflows/sync/import.js'
import type { importTransaction } from './index.js'

async function sourcesOf(context: Context, given: readonly string[]): Promise<readonly string[]> {
  if (given.length > 0) return given
  if (context.ui.canAsk)
    return askUntilValid(context.ui, { message: 'A link, the path of a file, or its text' }, async (answer) => {
      const source = answer.startsWith('{') ? answer : typedPath(context, answer)
      const [read] = readWalletLink(source) ? [] : await readImportSources(context, [source])
      if (read && 'link' in read) await (await import('../../formats/share-link.js')).readLink(read.link, read.label)
      return [source]
    })
  if (context.terminal.interactive) throw badInput('<source> is missing.', 'Name a file, or pipe one in.')
  return ['-']
}

export const run: Run<typeof importTransaction> = async (context, input) => {
  const sources = input.scan
    ? [...input.source, await (await import('../../workflows/resolve/scan.js')).scanLink(context)]
    : await sourcesOf(context, input.source)
  const links = sources.flatMap((source) => readWalletLink(source) ?? [])
  const others = sources.filter((source) => !readWalletLink(source))
  const incoming = await readImportSources(context, others)
  for (const each of incoming) {
    if (!('json' in each) || !isObject(each.json) || each.json.metadata || !(each.json.transactions ?? each.json.data))
      continue
    if (holdsTransactions(each.json)) continue
    if (sources.length > 1)
      throw badInput(`${each.label} is a batch, which is imported by itself.`, 'Name its Safe with --account.')
    return (await import('./batch.js')).batchFromJson(context, each.json, each.label, input)
  }
  if (input.draft)
    throw badInput('--draft is for a batch, and this is a transaction with a nonce of its own.', 'Leave it out.')
  const statuses = await storeImports(context, incoming, links, input)
  const transactions = statuses.map((status) => {
    const { safe, chainId, tx } = status.transaction
    return { ...progressFields(status), safeAddress: safe, chainId, nonce: tx.nonce }
  })
  const message = 'Transaction imported successfully'
  return {
    message,
    data: { ...(transactions.length === 1 ? transactions[0] : {}), transactions },
    view: statuses
      .toSorted((a, b) => Number(a.transaction.tx.nonce - b.transaction.tx.nonce))
      .flatMap((status) => {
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
