import pty from '@lydell/node-pty'
import xterm from '@xterm/headless'
import { words } from './machine.js'
import { screenOf } from './screen.js'

export const KEYS = {
  enter: '\r',
  tab: '\t',
  up: '\x1b[A',
  down: '\x1b[B',
  left: '\x1b[D',
  ctrlC: '\x03',
  ctrlD: '\x04',
}
export const pasted = (text) => `\x1b[200~${text}\x1b[201~`

export const openTerminal = (machine, line, options) =>
  openProgram(machine, process.execPath, [...machine.nodeArguments, ...words(line)], options)

/** A program in a pseudo-terminal, read through a real terminal emulator. No password is in its environment. */
export function openProgram(machine, program, args, { columns = 80, rows = 40, env: extra } = {}) {
  const { SAFE_WALLET_PASSWORD: _, ...env } = machine.env
  const child = pty.spawn(program, args, {
    name: 'xterm-256color',
    cols: columns,
    rows,
    cwd: machine.home,
    env: { ...env, ...extra },
  })
  const emulator = new xterm.Terminal({ cols: columns, rows, scrollback: 5000, allowProposedApi: true })
  child.onData((data) => emulator.write(data))
  // Some shells ask the terminal what it is, and wait for the answer.
  if (program !== process.execPath) emulator.onData((data) => child.write(data))
  const ended = new Promise((resolve) => child.onExit(({ exitCode }) => emulator.write('', () => resolve(exitCode))))
  const screen = () => screenOf(emulator)

  async function waitFor(expected) {
    const shows = () => (typeof expected === 'string' ? screen().includes(expected) : expected.test(screen()))
    for (const started = Date.now(); !shows(); ) {
      if (Date.now() - started > 45_000) throw new Error(`The terminal never showed ${expected}:\n${screen()}`)
      await new Promise((resolve) => setTimeout(resolve, 20))
    }
  }

  return {
    ended,
    pid: child.pid,
    screen,
    waitFor,
    type: (keys) => child.write(keys),
    kill: () => child.kill(),
    /** Waits until a prompt is the active one, and answers it. */
    async answer(question, keys) {
      await waitFor(new RegExp(`[◆▲] +${question}`))
      child.write(keys)
    },
  }
}
