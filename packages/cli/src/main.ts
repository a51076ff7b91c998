import { runCommand } from '@safe-cli/core'
import { createNodePlatform } from './platform.js'

const CANCELLED = 10
const GRACE_MS = 2000

const controller = new AbortController()
for (const signal of ['SIGINT', 'SIGTERM'] as const) {
  process.on(signal, () => {
    controller.abort()
    setTimeout(() => process.exit(CANCELLED), GRACE_MS).unref()
  })
}

// Should the event loop ever run dry before the command has ended, that is not success.
process.exitCode = 1

void runCommand(createNodePlatform(), process.argv.slice(2), { signal: controller.signal }).then((exitCode) => {
  process.exitCode = exitCode
  // Abandoned work, such as a request beside one that failed, must not keep the process alive.
  controller.abort()
  if (exitCode !== 0) process.stdout.write('', () => process.stderr.write('', () => process.exit(exitCode)))
})
