import { type RunOptions, runCommandLine } from './command-line/run.js'
import { commandsFor, groups } from './commands/catalog.js'
import type { Platform } from './ports/platform.js'

/** Runs one command line, given without the leading `safe`, and returns its exit code. It never rejects. */
export const runCommand = (platform: Platform, argv: readonly string[], options: RunOptions = {}): Promise<number> =>
  runCommandLine({ commandsFor, groups }, platform, argv, options, async (flags) =>
    (await import('./shell/shell.js')).runShell(platform, runCommand, { signal: options.signal, flags }),
  )
