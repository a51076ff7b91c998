import type { Readable } from 'node:stream'
import { keyName } from '@safe-cli/core/terminal'
import { EventEmitter } from '../shims/events.js'
import { createClackPrompts } from './clack.js'

/** It needs the bundler to put the modules in ../shims in the place of Node's. */
export const browserPrompts = createClackPrompts(() => {
  const input = Object.assign(new EventEmitter(), { unpipe() {} })
  return {
    input: input as unknown as Readable,
    press(sequence) {
      const name = keyName(sequence)
      // As Node's readline reports keys: a sequence that starts with Escape is no character.
      const character = sequence.startsWith('\x1b') ? undefined : sequence
      input.emit('keypress', character, {
        sequence,
        name: name ?? (sequence === ' ' ? 'space' : sequence.toLowerCase()),
      })
    },
  }
})
