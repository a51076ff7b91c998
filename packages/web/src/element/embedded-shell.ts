import { type CommandOutcome, type Platform, type RunOptions, runCommand } from '@safe-cli/core'
import { messageOf } from '@safe-cli/core/adapter'
import { runShell } from '@safe-cli/core/shell'
import { CLEAR_LINE } from '@safe-cli/core/terminal'
import { createXtermTerminal } from '@safe-cli/platform-adapters/terminal/browser'
import { chainCommand, chainFlagsOf } from './chain.js'
import type { KeylessPlatform } from './platform.js'
import type { View } from './view.js'

/** The shell of one element. What the host's attributes ask for happens only between commands. */
export class EmbeddedShell {
  private isAtPrompt = false
  /** The latest link that has not been reviewed, and its file once that is written. */
  private waiting: { file?: string } | undefined
  private chainInUse = ''

  constructor(
    private readonly host: HTMLElement,
    private readonly view: View,
    private readonly platform: KeylessPlatform,
  ) {}

  /** Resolves when the user leaves, or the view is disposed of. */
  run(): Promise<void> {
    const { xterm, panel, closing } = this.view.tab
    const platform = { ...this.platform, panel, terminal: createXtermTerminal(xterm) }
    return runShell(platform, (...command) => this.runOne(...command), {
      signal: closing.signal,
      onPrompt: (isAtPrompt) => {
        this.isAtPrompt = isAtPrompt
        this.reviewWaiting()
      },
    })
  }

  /** A link becomes a new file, and only that file's name is typed. No file that a command may be reading changes. */
  review(link: string | null): void {
    if (this.waiting?.file) this.view.say('')
    this.waiting = undefined
    if (!link) return
    const waiting: { file?: string } = {}
    this.waiting = waiting
    this.platform.files.add([new File([link], 'shared.link')]).then(
      ([file]) => {
        waiting.file = file
        if (this.waiting !== waiting) return
        if (this.isAtPrompt) this.reviewWaiting()
        else this.view.say('The page has given another link. It is reviewed when this command ends.')
      },
      (error) => this.view.say(messageOf(error)),
    )
  }

  private reviewWaiting(): void {
    const file = this.waiting?.file
    if (!file || !this.isAtPrompt) return
    this.waiting = undefined
    this.view.say('')
    this.view.tab.xterm.input(`${CLEAR_LINE}tx review ${file} --no-pager\r`)
  }

  private async runOne(platform: Platform, argv: readonly string[], options: RunOptions): Promise<number> {
    // If the host's chain cannot be set up, nothing runs: it might go to a default RPC instead.
    const exitCode = await this.useHostChain(platform, options)
    return exitCode || runCommand(platform, argv, { ...options, onOutcome: (outcome) => this.announce(outcome) })
  }

  private async useHostChain(platform: Platform, options: RunOptions): Promise<number> {
    const flags = chainFlagsOf(this.host)
    if (flags.length === 0 || JSON.stringify(flags) === this.chainInUse) return 0
    const exitCode = await runCommand(
      { ...platform, terminal: { ...platform.terminal, interactive: false } },
      await chainCommand(platform.storage, flags),
      { ...options, onOutcome: (outcome) => outcome.exitCode !== 0 && this.announce(outcome) },
    )
    if (exitCode === 0) this.chainInUse = JSON.stringify(flags)
    else this.view.say('Nothing can run until the page corrects the chain that it gave.')
    return exitCode
  }

  private announce(detail: CommandOutcome): void {
    this.host.dispatchEvent(new CustomEvent('safe-result', { detail, bubbles: true, composed: true }))
  }
}
