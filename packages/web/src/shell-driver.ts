import { type CommandOutcome, type Platform, type PromptsPort, type RunOptions, runCommand } from '@safe-cli/core'
import { shellWord } from '@safe-cli/core/shell'
import { CLEAR_LINE } from '@safe-cli/core/terminal'
import type { Terminal } from '@xterm/xterm'

interface Request {
  argv: readonly string[]
  wrapPrompts?(prompts: PromptsPort): PromptsPort
  hasStarted?: boolean
  hasEnded?: boolean
  outcome?: CommandOutcome
  resolve(outcome: CommandOutcome | undefined): void
}

/** Runs a button's command by typing it at one tab's prompt, and tells it apart from what the user types there. */
export class ShellDriver {
  /** Called as a command starts that no button asked for. */
  onTypedCommand: (() => void) | undefined
  /** How many such commands there have been. */
  typedCommands = 0
  private isAtPrompt = false
  private request: Request | undefined

  constructor(
    private readonly xterm: Terminal,
    private readonly onOutcome: (outcome: CommandOutcome) => void,
  ) {
    // The shell's marks: A is a prompt, and C and D are a command's start and end.
    xterm.parser.registerOscHandler(133, ([kind]) => {
      if (kind === 'C') this.isAtPrompt = false
      if (kind === 'D' && this.request) this.request.hasEnded = true
      if (kind === 'A') this.prompted()
      return false
    })
  }

  get isFree(): boolean {
    return this.isAtPrompt
  }

  private prompted(): void {
    const { request } = this
    if (request && !request.hasEnded) return
    this.isAtPrompt = true
    this.request = undefined
    request?.resolve(request.outcome)
  }

  /** Resolves at the next prompt. `undefined` means that the shell was busy, and the command did not run. */
  run(argv: readonly string[], wrapPrompts?: Request['wrapPrompts']): Promise<CommandOutcome | undefined> {
    if (!this.isAtPrompt) return Promise.resolve(undefined)
    this.isAtPrompt = false
    return new Promise((resolve) => {
      this.request = { argv, wrapPrompts, resolve }
      // The terminal does not get the focus, which would raise a phone's keyboard.
      this.xterm.input(CLEAR_LINE)
      this.xterm.paste(argv.map(shellWord).join(' '))
      this.xterm.input('\r')
    })
  }

  /** Ctrl-C, for a button's command only. */
  cancel(): void {
    if (this.request?.hasStarted && !this.request.outcome) this.xterm.input('\x03')
  }

  /** What the tab's shell runs its commands with. */
  readonly runCommand = (platform: Platform, argv: readonly string[], options: RunOptions): Promise<number> => {
    const isRequested = !this.request?.hasStarted && JSON.stringify(argv) === JSON.stringify(this.request?.argv)
    const request = isRequested ? this.request : undefined
    if (request) request.hasStarted = true
    else {
      this.typedCommands++
      this.onTypedCommand?.()
    }
    const prompts = request?.wrapPrompts?.(platform.prompts) ?? platform.prompts
    return runCommand({ ...platform, prompts }, argv, {
      ...options,
      onOutcome: (outcome) => {
        if (request) request.outcome = outcome
        this.onOutcome(outcome)
      },
    })
  }
}
