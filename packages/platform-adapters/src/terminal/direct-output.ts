import { fstatSync, writeSync } from 'node:fs'
import { storageError } from '@safe-cli/core/adapter'
import { causeOf, codeOf } from '../system-error.js'

const STDOUT = 1

export interface DirectWriter {
  mayBeTerminal(): boolean
  write(text: string): string | Uint8Array | undefined
}

/**
 * Writes to a pipe or a file without Node's stream, which takes longer to set up than a short command takes to run.
 * It returns what is left for the stream: everything for a terminal, and all that follows once a pipe has been full.
 */
export function directWriter(descriptor: number): DirectWriter {
  let isDevice: boolean | undefined
  let handedOver = false
  let broken = false
  const mayBeTerminal = (): boolean => {
    // /dev/full is a device too. node:tty is slow to load, so it is asked only about those.
    isDevice ??= fstatSync(descriptor).isCharacterDevice() && process.getBuiltinModule('node:tty').isatty(descriptor)
    return isDevice
  }
  return {
    mayBeTerminal,
    write(text) {
      if (broken) return undefined
      if (handedOver || mayBeTerminal()) return text
      let rest = Buffer.from(text)
      try {
        while (rest.length > 0) rest = rest.subarray(writeSync(descriptor, rest))
        return undefined
      } catch (error) {
        handedOver = codeOf(error) === 'EAGAIN'
        if (handedOver) return rest
        broken = true
        // A reader may stop early, as `head` does. But a result that was cut short in a file must not pass for whole.
        if (descriptor !== STDOUT || ['EPIPE', 'EOF', 'ECONNRESET'].includes(codeOf(error) ?? '')) return undefined
        throw storageError(`The output cannot be written: ${causeOf(error)}.`, 'The command itself has run.')
      }
    },
  }
}
