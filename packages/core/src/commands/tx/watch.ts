import type { Run } from '../../command-line/declare.js'
import { progressFields, progressWords } from '../../command-line/results/signatures.js'
import type { Context } from '../../context.js'
import { badInput, cancelled, hasCode, SafeError } from '../../errors.js'
import { parseUint } from '../../formats/values.js'
import { QuotaUsedUp, ServiceClient } from '../../network/service-client.js'
import { withConfirmation } from '../../review/confirm.js'
import { reviewTransaction } from '../../review/review.js'
import { findingLines } from '../../review/view/findings.js'
import { sentenceOf } from '../../review/view/sentence.js'
import { wordingOf } from '../../review/wording.js'
import { readLabels } from '../../store/address-book.js'
import { prefixed } from '../../store/chains.js'
import { readSettings } from '../../store/settings.js'
import { listQueue, readTransactions } from '../../store/transactions.js'
import { toJson } from '../../view/harmless.js'
import { indent, plural } from '../../view/layout.js'
import { bold, dim } from '../../view/text.js'
import { sleep } from '../../waiting.js'
import { type Notice, noticeOf } from '../../workflows/notify/notice.js'
import { openNotifier, webhookUrl } from '../../workflows/notify/notifier.js'
import { openLiveAccount } from '../../workflows/propose/propose.js'
import type { Account } from '../../workflows/resolve/accounts.js'
import { readQueueBefore } from '../../workflows/status/queue.js'
import { isOpen, readStatuses, type TransactionStatus } from '../../workflows/status/status.js'
import { pullQueue } from '../../workflows/sync/exchange.js'
import { servedAccounts } from '../../workflows/sync/fetch.js'
import type { watch } from './index.js'

/** For each Safe: 3,720 requests in a long month, which leaves a quarter of the keyless 5,000 for other commands. */
const KEYLESS_SECONDS = 720
const KEYED_SECONDS = 60
const STOPPED: Notice = { text: 'Stopped: safe tx watch has failed, and reports nothing more.', hasDanger: false }

async function announce(context: Context, event: 'new' | 'ready', status: TransactionStatus): Promise<Notice> {
  const { transaction, chain } = status
  const { safe, chainId, tx, safeTxHash } = transaction
  const queue = await readQueueBefore(context, status, tx.nonce)
  const review = await withConfirmation(context, await reviewTransaction(context, status, transaction, { queue }))
  const [{ findings, calls }, words] = [review, wordingOf(review)]
  const summary = calls.flatMap(({ from, actions }) => actions.map((action) => words.action(action, from))).slice(0, 5)
  const sentence = sentenceOf(calls, words)
  const at = new Date().toISOString()
  if (context.options.json)
    context.terminal.stdout.write(
      `${toJson({ event, at, ...progressFields(status), safeAddress: safe, chainId, nonce: tx.nonce, sentence, summary, findings, confirmation: review.confirmation })}\n`,
    )
  else {
    const heading = [
      bold(event === 'new' ? 'New' : 'Ready'),
      `: nonce ${tx.nonce} of ${prefixed(chain, safe)}, ${progressWords(status)}`,
      dim(` ${at}`),
    ]
    context.ui.print([heading, ...indent([safeTxHash, sentence, ...findingLines(findings)])])
  }
  const name = (await readLabels(context.storage, chain)).get(safe) ?? safe
  const place = `${name} on ${chain.name}, nonce ${tx.nonce}, ${progressWords(status)}`
  return noticeOf({ event: event === 'new' ? 'New' : 'Ready', place, safeTxHash, findings, sentence })
}

async function look(
  context: Context,
  { chain, address }: Account,
  told: Set<string>,
  notices: Map<string, Notice>,
): Promise<void> {
  // A fresh client each time, so that an RPC that was down is tried again.
  const fresh = { ...context, connections: new Map() }
  const service = await ServiceClient.open(fresh, chain)
  const target = await openLiveAccount(fresh, prefixed(chain, address))
  await pullQueue(fresh, service, target)
  const entries = await listQueue(context.storage, chain.chainId, address, target.live.safe.nonce)
  const queue = await readTransactions(context.storage, entries)
  const waiting = queue.filter(({ provenance }) => provenance !== 'withdrawn')
  for (const status of await readStatuses(fresh, target, waiting)) {
    for (const event of status.ready ? (['new', 'ready'] as const) : (['new'] as const)) {
      const id = `${chain.chainId} ${status.transaction.safeTxHash}`
      const key = `${event} ${id}`
      // One that is ready when first seen is worth one notice.
      if (isOpen(status.state) && !told.has(key)) notices.set(id, await announce(fresh, event, status))
      told.add(key)
    }
  }
}

export const run: Run<typeof watch> = async (context, input) => {
  const { ui, signal, options } = context
  const url = webhookUrl(context, input.notify)
  const accounts = await servedAccounts(context, input.account)
  const bearable = ((await readSettings(context)).safeApiKey ? KEYED_SECONDS : KEYLESS_SECONDS) * accounts.length
  const seconds = input.interval === undefined ? bearable : Number(parseUint(input.interval, '--interval'))
  if (seconds < 1 || seconds > 86_400) throw badInput('--interval is not from 1 to 86,400.', 'It is in seconds.')
  if (seconds < bearable && bearable >= KEYLESS_SECONDS)
    ui.warn("At this pace, the hosted service's quota without a key will not last the month.")
  if (!input.once)
    ui.show([dim(`Looking at ${plural(accounts.length, 'Safe')} every ${plural(seconds, 'second')}. Ctrl-C stops.`)])

  const [told, warned] = [new Set<string>(), new Set<string>()]
  // A bad entry stays on the service, and is worth one warning.
  const watching = {
    ...context,
    ui: { ...ui, warn: (message: string) => warned.size < warned.add(message).size && ui.warn(message) },
  }
  const notifier = await openNotifier(context, url, !input.once)
  let hasLooked = false
  async function lookAtAll(): Promise<void> {
    const notices = new Map<string, Notice>()
    try {
      for (const account of accounts) {
        await look(watching, account, told, notices).catch((error: unknown) => {
          if (input.once || !hasCode(error, 'network') || error instanceof QuotaUsedUp) throw error
          ui.warn(`${error.message} New transactions may have been missed; trying again later.`)
        })
      }
      hasLooked = true
    } finally {
      if (!signal.aborted) notifier.tell([...notices.values()])
    }
  }
  try {
    for (;;) {
      await lookAtAll()
      if (input.once) return { message: 'Done', raw: '' }
      await sleep(seconds * 1000, signal)
    }
  } catch (error) {
    // Silence would read as "nothing new". A watch that fails at every start says nothing, or its restarts would flood.
    if (hasLooked && !signal.aborted) notifier.tell([STOPPED])
    if (!(error instanceof SafeError)) throw error
    const failure = signal.aborted ? cancelled('Watching has stopped.') : error
    const { message, exitCode, code, hint } = failure
    const stopped = { event: 'stopped', success: false, error: message, exitCode, code, hint }
    return { message, failure, raw: options.json ? `${toJson(stopped)}\n` : '' }
  } finally {
    await notifier.close()
  }
}
