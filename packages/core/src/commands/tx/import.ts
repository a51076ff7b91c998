import type { Input, Outcome } from '../../command-line/declare.js'
import { progressFields, progressWords, whatNext } from '../../command-line/results/signing-progress.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { isObject } from '../../formats/json.js'
import { readWalletLink } from '../../formats/wallet-link.js'
import { assertNoneFalse } from '../../network/signature-count.js'
import { prefixed } from '../../store/chains.js'
import { toJson } from '../../view/harmless.js'
import { done, fields } from '../../view/layout.js'
import { type Arrival, checkArrivals, readIncoming } from '../../workflows/resolve/imports.js'
import {
  assertNotVoid,
  assess,
  isOpen,
  locateSafe,
  STATUS_WORDS,
  type Standing,
  saveChecked,
} from '../../workflows/status/status.js'
import type { importTransaction } from './index.js'

async function sourcesOf(context: Context, given: readonly string[]): Promise<readonly string[]> {
  if (given.length > 0) return given
  if (context.ui.canAsk) return [(await context.ui.text({ message: 'A link, the path of a file, or its text' })).trim()]
  if (context.terminal.interactive) throw badInput('<source> is missing.', 'Name a file, or pipe one in.')
  return ['-']
}

async function check(context: Context, { label, transaction }: Arrival): Promise<Standing> {
  const standing = await assess(context, await locateSafe(context, transaction), transaction)
  assertNotVoid(standing)
  // A contract owner may rightly stop accepting a signature once the transaction is over.
  if (isOpen(standing.status)) assertNoneFalse(standing.tally.leftOut, label)
  for (const { signer, reason } of standing.tally.leftOut)
    context.ui.warn(`The signature of ${signer} is left out: ${reason}.`)
  return standing
}

export async function run(context: Context, input: Input<typeof importTransaction>): Promise<Outcome> {
  // Everything is checked before anything is stored.
  const sources = input.scan
    ? [...input.source, await (await import('./scan.js')).scanLink(context)]
    : await sourcesOf(context, input.source)
  const links = sources.flatMap((source) => readWalletLink(source) ?? [])
  const incoming = await readIncoming(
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
  const arrivals = await checkArrivals(context, incoming)
  for (const link of links)
    arrivals.push({
      label: 'The link',
      transaction: await (await import('../../workflows/sync/fetch.js')).behindWalletLink(context, link),
    })
  // Files may disagree on what is not signed, and the order in which they were named must not decide.
  const keyOf = ({ transaction }: Arrival): string =>
    toJson([transaction.safeTxHash, transaction.createdAt, transaction.createdBy, transaction.snapshot])
  arrivals.sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1))
  const checked = await Promise.all(arrivals.map((arrival) => check(context, arrival)))

  const merged = new Map<string, Standing>()
  for (const standing of checked) {
    const transaction = await saveChecked(context, standing)
    merged.set(`${transaction.chainId}:${transaction.safeTxHash}`, { ...standing, transaction })
  }
  const standings = await Promise.all(
    [...merged.values()].map((standing) => assess(context, standing, standing.transaction)),
  )
  const transactions = standings.map((standing) => {
    const { safe, chainId, tx } = standing.transaction
    return { ...progressFields(standing), safeAddress: safe, chainId, nonce: tx.nonce }
  })
  const message = 'Transaction imported successfully'
  return {
    message,
    data: { ...(transactions.length === 1 ? transactions[0] : {}), transactions },
    view: standings.flatMap((standing) => {
      const { chain, transaction, status } = standing
      return [
        done(`Imported: ${isOpen(status) ? progressWords(standing) : STATUS_WORDS[status]}`),
        ...fields([
          ['Safe', prefixed(chain, transaction.safe)],
          ['Nonce', `${transaction.tx.nonce}`],
          ['Safe tx hash', transaction.safeTxHash],
        ]),
        ...whatNext(standing, false),
      ]
    }),
  }
}
