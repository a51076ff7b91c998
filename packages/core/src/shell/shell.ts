import { findCommand } from '../command-line/find.js'
import { createContext, type RunOptions, reportError } from '../command-line/run.js'
import { parseLine, splitWords } from '../command-line/words.js'
import { commandsFor } from '../commands/catalog.js'
import type { Session } from '../context.js'
import { utf8 } from '../formats/text.js'
import type { Platform } from '../ports/platform.js'
import { historyRecord, remember, withLine } from '../store/history.js'
import { createMemoryStorage } from '../store/memory.js'
import { brief } from '../view/harmless.js'
import { MARKS } from '../view/marks.js'
import { writeOutput } from '../workflows/resolve/files.js'
import { completeLine } from './complete-line.js'
import { readLine } from './editor.js'
import { lockWhenIdle } from './idle-lock.js'
import { Keyboard } from './keyboard.js'
import { BRACKETED_PASTE_OFF, BRACKETED_PASTE_ON } from './keys.js'
import { holdsSecret, invitesSecret } from './secrets.js'

export interface ShellOptions {
  /** Aborting it stops the running command and ends the shell. */
  signal?: AbortSignal
  /** The Safe in use at the start. */
  account?: string
  /** Global flags for every command. */
  flags?: readonly string[]
  /** Told when the shell starts and stops waiting for a line. Only in between is input sure to answer no question. */
  onPrompt?(isWaiting: boolean): void
  /** For a shell whose user is on another machine. It keeps its history to itself. */
  remote?: {
    /** Given what the host must call when the keyboard changes hands. */
    onStart(changeHands: () => void): void
    /** Told of each command before it runs, without secrets. If it throws, the command does not run. */
    onCommand(description: string): void
    onExitCode(exitCode: number): void
  }
}

type Run = (platform: Platform, argv: readonly string[], options: RunOptions) => Promise<number>

/** Reads and runs commands on the platform's terminal until the user leaves. */
export async function runShell(platform: Platform, runCommand: Run, options: ShellOptions = {}): Promise<void> {
  const { terminal, storage } = platform
  const { flags = [], remote } = options
  const historyStorage = remote ? createMemoryStorage() : storage
  const ending = new AbortController()
  const session: Session = {
    account: options.account,
    unlocked: new Map(),
    remote: remote !== undefined,
    exit: () => ending.abort(),
  }
  const commands = commandsFor(session)
  const idle = lockWhenIdle(() => session.unlocked?.clear())
  let running: AbortController | undefined
  const keyboard = new Keyboard(terminal, (event) => {
    idle.touch()
    if (event.type === 'key' && event.sequence === '\x03') running?.abort()
  })
  const leave = (): void => {
    running?.abort()
    ending.abort()
  }
  options.signal?.addEventListener('abort', leave)
  // One person's password must not sign for the next, whether it is accepted, being checked or half typed.
  remote?.onStart(() => {
    running?.abort()
    session.unlocked?.clear()
  })
  const noColor = flags.includes('--no-color')
  const own = createContext({ ...platform, terminal: keyboard.lend() }, { noColor }, { session })
  // iTerm2 shows any OSC 9 as a notification.
  const [busy, notBusy] = platform.env.TERM_PROGRAM === 'iTerm.app' ? ['', ''] : [MARKS.busy, MARKS.idle]

  async function execute(line: string, description: string, signal: AbortSignal): Promise<number> {
    remote?.onCommand(description)
    const { argv, redirect } = parseLine(line)
    let captured = ''
    const capture = {
      isTerminal: false,
      write(text: string): void {
        captured += text
      },
    }
    const lent = keyboard.lend(redirect === undefined ? undefined : capture)
    const words = argv.length > 0 ? [...argv, ...flags] : ['--help']
    const exitCode = await runCommand({ ...platform, terminal: lent }, words, { signal, session })
    // A failed command leaves the file as it was.
    if (redirect !== undefined && (exitCode === 0 || captured !== '')) await writeOutput(own, redirect, utf8(captured))
    return exitCode
  }

  let history = await historyRecord.read(historyStorage).then(
    ({ lines }) => lines,
    (error: unknown) => {
      reportError(own, error)
      return []
    },
  )

  async function handle(line: string): Promise<void> {
    running = new AbortController()
    const isSecret = await holdsSecret(storage, line, commands)
    const words = splitWords(line).words.map(({ text }) => text)
    const { command, rest } = findCommand(commands, words[0] === 'safe' ? words.slice(1) : words)
    const isDoubtful = invitesSecret(command, rest)
    terminal.stderr.write(
      `${isSecret || command?.handlesSecrets || command?.showsFiles ? MARKS.secret : ''}${MARKS.output}${busy}`,
    )
    const isKept = !isSecret && !line.startsWith(' ')
    // Storage that fails has been reported at the start, or will be by the command.
    const store = (): Promise<void> => remember(historyStorage, line.trim()).catch(() => {})
    if (isKept) history = withLine(history, line.trim())
    if (isKept && !isDoubtful) await store()
    const description = isSecret || isDoubtful ? `${command?.name ?? '(no command)'} …` : brief(line, 500)
    const exitCode = await execute(line, description, running.signal).catch((error: unknown) => reportError(own, error))
    if (isDoubtful && exitCode !== 0) terminal.stderr.write(MARKS.secret)
    else if (isDoubtful && isKept) await store()
    remote?.onExitCode(exitCode)
    running.abort()
    running = undefined
    idle.touch()
    terminal.stderr.write(`${notBusy}${MARKS.account(session.account)}${MARKS.end(exitCode)}`)
  }

  terminal.stderr.write(BRACKETED_PASTE_ON)
  try {
    while (!ending.signal.aborted) {
      const reading = readLine({
        ...{ terminal, keyboard, history, signal: ending.signal, color: own.options.color },
        prompt: session.account ? `safe [${brief(session.account, 60)}]> ` : 'safe> ',
        complete: (current) => completeLine(platform, commands, current),
      })
      options.onPrompt?.(true)
      const line = await reading
      options.onPrompt?.(false)
      if (line === undefined) break
      if (splitWords(line).words.length > 0) await handle(line)
    }
  } finally {
    terminal.stderr.write(BRACKETED_PASTE_OFF)
    options.signal?.removeEventListener('abort', leave)
    keyboard.close()
    idle.stop()
  }
}
