import type { Context } from '../../context.js'
import type { DraftCall } from '../../store/drafts.js'
import { brief } from '../../view/harmless.js'
import { plural } from '../../view/layout.js'
import { dim, type Line, red, yellow } from '../../view/text.js'
import { sleep } from '../../waiting.js'
import type { Account } from '../resolve/accounts.js'
import { sentencesOfCalls } from '../status/sentences.js'
import type { ForkEvents } from './fork-node.js'
import type { OpenFork } from './open-fork.js'

/** Calls that come faster than this are put into words together, which shares their look-ups. */
const PAUSE_MS = 150

type Item = { call: DraftCall; place: number; repeats: number } | { line: Line }

export const forkSummary = ({ fork, queued, draft }: OpenFork): string =>
  `Block ${fork.live.safe.block.number}, after ${plural(queued, 'queued transaction')} and ${plural(draft.length, 'call')} of the draft`

/** Tells the terminal what the tools do, in order, without holding them up. */
export class Commentary implements ForkEvents {
  private items: Item[] = []
  private showing: Promise<void> | undefined
  private lastRefusal: string | undefined

  constructor(
    private readonly context: Context,
    private readonly account: Account,
  ) {}

  /** Loads what sentences need, so that no script waits for that. */
  async prepare(): Promise<void> {
    await sentencesOfCalls(this.context, this.account, [
      { to: this.account.address, value: 0n, data: '0x', operation: 0 },
    ])
  }

  added(draft: readonly DraftCall[], count: number): void {
    this.lastRefusal = undefined
    for (let place = draft.length - count + 1; place <= draft.length; place++) {
      const call = draft[place - 1] as DraftCall
      const first =
        draft.findIndex(({ to, value, data }) => to === call.to && value === call.value && data === call.data) + 1
      this.tell({ call, place, repeats: first < place ? first : 0 })
    }
  }

  reopened(open: OpenFork, why: string): void {
    this.tell({ line: dim(`${why}, so the fork starts again. ${forkSummary(open)}.`) })
  }

  refused(why: string, drafted: number): void {
    // Tools retry.
    if (why === this.lastRefusal) return
    this.lastRefusal = why
    this.tell({ line: { prefix: red('Not added: '), body: brief(why, 400) } })
    if (drafted === 0) return
    const again = 'Run `safe draft clear` before the script again, or it adds them twice.'
    this.tell({ line: dim(`The draft keeps its ${plural(drafted, 'call')}. ${again}`) })
  }

  /** Resolves once everything has been shown. */
  async finished(): Promise<void> {
    await this.showing
  }

  private tell(item: Item): void {
    this.items.push(item)
    this.showing ??= this.showAll()
  }

  private async show(items: readonly Item[]): Promise<void> {
    const calls = items.flatMap((item) => ('call' in item ? [item.call] : []))
    // A call is in the draft whether or not it can be put into words, as it cannot after Ctrl-C.
    const sentences = await sentencesOfCalls(this.context, this.account, calls).catch(() => [])
    const lines = items.map((item): Line => {
      if ('line' in item) return item.line
      const sentence = sentences[calls.indexOf(item.call)] ?? `Call ${item.call.to}`
      return {
        prefix: `${item.place}. `,
        body: [sentence, item.repeats ? yellow(` (the same as call ${item.repeats})`) : ''],
      }
    })
    this.context.ui.show(lines)
  }

  private async showAll(): Promise<void> {
    while (this.items.length > 0) {
      await this.show(this.items.splice(0))
      await sleep(PAUSE_MS, this.context.signal).catch(() => {})
    }
    this.showing = undefined
  }
}
