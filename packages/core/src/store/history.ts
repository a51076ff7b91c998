import * as z from 'zod/mini'
import type { StoragePort } from '../ports/storage.js'
import { singleRecord } from './records.js'

const MOST_LINES = 1000
const LONGEST_LINE = 4000

export const historyRecord = singleRecord('history', z.object({ lines: z.array(z.string()) }), { lines: [] })

export const withLine = (lines: readonly string[], line: string): string[] =>
  line.length > LONGEST_LINE ? [...lines] : [...lines.filter((other) => other !== line), line].slice(-MOST_LINES)

export const remember = (storage: StoragePort, line: string): Promise<void> =>
  historyRecord.update(storage, ({ lines }) => ({ lines: withLine(lines, line) }))
