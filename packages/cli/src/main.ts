import { existsSync } from 'node:fs'
import { runCommand } from '@safe-cli/core'
import { dataDirectory, officialDirectory } from './directories.js'
import { createPlatform, hasUsedNetwork } from './platform.js'

const CANCELLED = 10
const GRACE_MS = 2000

function exitOnceWritten(exitCode: number): void {
  // A reader that has left does not change how the command ended.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {})
  process.stdout.write('', () => process.stderr.write('', () => process.exit(exitCode)))
}

/** Loading this file does nothing, because the library loads it too. */
export function main(): void {
  const controller = new AbortController()
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.on(signal, () => {
      controller.abort()
      setTimeout(() => process.exit(CANCELLED), GRACE_MS).unref()
    })
  }

  // Should the event loop ever run dry before the command has ended, that is not success.
  process.exitCode = 1

  const argv = process.argv.slice(2)
  // The lock folder appears with the first write.
  const isFirstRun = (): boolean => !existsSync(`${dataDirectory()}/.lock`)
  const wantsSilence = argv.some((word) => ['migrate', 'completion', '--quiet'].includes(word))
  if (!wantsSilence && existsSync(officialDirectory()) && isFirstRun()) {
    process.stderr.write(
      'The official Safe CLI has data on this machine. `safe migrate` brings it over, and leaves it as it is.\n',
    )
  }

  const platform = createPlatform()
  void runCommand(platform, argv, { signal: controller.signal }).then(async (exitCode) => {
    process.exitCode = exitCode
    // Abandoned work, such as a request beside one that failed, must not keep the process alive.
    controller.abort()
    await platform.terminal.release?.(exitCode !== 0)
    // The signal does not end the wait for a proxy that has stalled.
    if (exitCode !== 0 || hasUsedNetwork()) exitOnceWritten(exitCode)
  })
}
