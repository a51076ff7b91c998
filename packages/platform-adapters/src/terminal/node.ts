import type { OutputStream, TerminalPort } from '@safe-cli/core'
import { readUpTo } from '../read-up-to.js'
import { type DirectWriter, directWriter } from './direct-output.js'
import { NodeKeyboard } from './keyboard.js'

type Streams = Pick<NodeJS.Process, 'stdin' | 'stdout' | 'stderr'>

function outputOn(stream: () => NodeJS.WriteStream, direct?: DirectWriter): OutputStream {
  let watched = false
  return {
    get isTerminal() {
      return direct?.mayBeTerminal() !== false && stream().isTTY === true
    },
    write(text) {
      const rest = direct ? direct.write(text) : text
      if (rest === undefined) return
      // A reader that stops early, as `head` does, is not this program's failure.
      if (!watched) stream().on('error', () => {})
      watched = true
      stream().write(rest)
    },
  }
}

/** The streams are touched only when needed, because Node sets each up on first use and that takes time. */
export function createNodeTerminal(streams: Streams): TerminalPort {
  let keyboard: NodeKeyboard | undefined
  const theKeyboard = (): NodeKeyboard => {
    keyboard ??= new NodeKeyboard(streams.stdin)
    return keyboard
  }
  const stdout = outputOn(() => streams.stdout, streams === process ? directWriter(1) : undefined)
  const stderr = outputOn(() => streams.stderr, streams === process ? directWriter(2) : undefined)
  const screen = (): NodeJS.WriteStream => (stderr.isTerminal ? streams.stderr : streams.stdout)
  let interactive: boolean | undefined
  // Kept, because one command may need the same piped password twice.
  let piped: Promise<Uint8Array> | undefined

  return {
    stdout,
    stderr,
    get interactive() {
      interactive ??= stderr.isTerminal && streams.stdin.isTTY === true
      return interactive
    },
    size: () => ({ columns: screen().columns || 80, rows: screen().rows || 24 }),
    onResize(listener) {
      screen().on('resize', listener)
      return () => screen().off('resize', listener)
    },
    onInput: (listener) => theKeyboard().listen(listener),
    dropTypeAhead: () => theKeyboard().guard(),
    release: async (hasFailed) => keyboard?.release(hasFailed),
    async readPiped(maxBytes) {
      if (streams.stdin.isTTY) return undefined
      piped ??= readUpTo(streams.stdin, maxBytes)
      return piped
    },
  }
}
