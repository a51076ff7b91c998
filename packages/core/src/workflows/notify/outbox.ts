import type { Context } from '../../context.js'
import { isOffline } from '../../network/connect.js'
import { postLine } from '../../network/webhook.js'
import { sleep } from '../../waiting.js'
import { linesFor, type Notice } from './notice.js'

/** Slack takes one message a second. */
const GAP_MS = 1000
/** A post that timed out may have arrived, so it is not repeated for ever. */
const MOST_ROUNDS = 3

/** Posts to a webhook in the background, so that one that fails or hangs does not hold up its caller. */
export class Outbox {
  private waiting: Notice[] = []
  private readonly failures = new WeakMap<Notice, number>()
  private sending: Promise<void> = Promise.resolve()
  private isRoundQueued = false

  constructor(
    private readonly context: Context,
    private readonly url: string,
  ) {}

  /** Sends these, and whatever failed before. */
  send(notices: readonly Notice[]): void {
    this.waiting = this.waiting.concat(notices)
    if (this.isRoundQueued) return
    this.isRoundQueued = true
    this.sending = this.sending
      .then(() => this.round())
      .catch(() => {
        // The error itself is not shown, since it could quote the URL.
        if (!this.context.signal.aborted) this.context.ui.warn('A notification could not be posted.')
      })
  }

  /** Resolves when all has been tried. */
  settled(): Promise<void> {
    return this.sending
  }

  private async round(): Promise<void> {
    const { context } = this
    this.isRoundQueued = false
    if (this.waiting.length === 0 || (await isOffline(context))) return
    const lines = linesFor(this.waiting.splice(0))
    for (const [index, { text }] of lines.entries()) {
      if (index > 0) await sleep(GAP_MS, context.signal)
      const failure = await postLine(context, this.url, text)
      if (!failure) continue
      const unsent = lines.slice(index).flatMap(({ covers }) => covers)
      for (const notice of unsent) this.failures.set(notice, (this.failures.get(notice) ?? 0) + 1)
      const kept = unsent.filter((notice) => failure.mayPass && (this.failures.get(notice) ?? 0) < MOST_ROUNDS)
      this.waiting = kept.concat(this.waiting)
      const next = kept.length > 0 ? 'The next look tries again.' : 'Check its URL.'
      return context.ui.warn(`A notification was not delivered. ${failure.problem} ${next}`)
    }
  }
}
