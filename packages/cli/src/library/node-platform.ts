import { resolve } from 'node:path'
import type { OutputStream, TerminalPort } from '@safe-cli/core'
import { assertKnownKeys, badInput } from '@safe-cli/core/adapter'
import type { Platform } from '@safe-cli/core/library'
import { dataDirectory } from '../directories.js'
import { createPlatform } from '../platform.js'

export interface NodePlatformOptions {
  /** By default the one that `safe` would use: `SAFE_CONFIG_DIR` in `env`, or the user's own. */
  dataDirectory?: string
  /** Where a command's relative paths start. By default the process's. */
  workingDirectory?: string
  /** In place of `process.env`, not on top of it. */
  env?: Readonly<Record<string, string | undefined>>
  /** Takes results, in place of the process's stdout. */
  stdout?(text: string): void
  /** Takes warnings and errors, in place of the process's stderr. */
  stderr?(text: string): void
  /** What `-` and other piped input reads. */
  stdin?: string
}

const OPTIONS = ['dataDirectory', 'workingDirectory', 'env', 'stdout', 'stderr', 'stdin']

const capture = (write: (text: string) => void): OutputStream => ({ isTerminal: false, write })

/** A caller that takes any stream is a program: nobody is prompted, and the process's own stdin is left alone. */
function redirect(terminal: TerminalPort, { stdout, stderr, stdin }: NodePlatformOptions): TerminalPort {
  if (!stdout && !stderr && stdin === undefined) return terminal
  return {
    stdout: stdout ? capture(stdout) : terminal.stdout,
    stderr: stderr ? capture(stderr) : terminal.stderr,
    interactive: false,
    size: terminal.size,
    onResize: () => () => {},
    onInput: () => () => {},
    readPiped: async () => (stdin === undefined ? undefined : new TextEncoder().encode(stdin)),
  }
}

/** The ports of the `safe` binary, without its servers. Nothing is read or written until a command runs. */
export function createNodePlatform(options: NodePlatformOptions = {}): Platform {
  // A slip here would otherwise run commands on the user's own keys and transactions.
  assertKnownKeys(options, OPTIONS, 'option')
  if (options.dataDirectory === '') throw badInput('dataDirectory is empty.', 'Name a folder, or leave it out.')
  if ([options.stdout, options.stderr].some((write) => write !== undefined && typeof write !== 'function'))
    throw badInput('stdout and stderr must be functions.', 'For a stream, give (text) => stream.write(text).')
  const { env = process.env, workingDirectory = '.' } = options
  const platform = createPlatform(resolve(options.dataDirectory ?? dataDirectory(env)), resolve(workingDirectory), env)
  // The servers make platforms of their own, which would not follow these options.
  return { ...platform, terminal: redirect(platform.terminal, options), host: undefined, extensions: undefined }
}
