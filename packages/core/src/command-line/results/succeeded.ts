import { done, type Field, fields } from '../../view/layout.js'
import type { Line } from '../../view/text.js'
import type { CommandResult } from '../declare.js'

/** The usual result: the message with a tick, some fields, and any lines after them. */
export const succeeded = (message: string, data: object, rows: readonly Field[], ...after: Line[]): CommandResult => ({
  message,
  data,
  view: [done(message), ...fields(rows), ...after],
})
