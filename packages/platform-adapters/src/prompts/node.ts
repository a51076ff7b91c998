import { PassThrough } from 'node:stream'
import { createClackPrompts } from './clack.js'

export const nodePrompts = createClackPrompts(() => {
  const input = new PassThrough()
  return { input, press: (sequence) => input.write(sequence) }
})
