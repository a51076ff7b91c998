export type Step =
  | { kind: 'member'; name: string }
  | { kind: 'each' }
  | { kind: 'index'; index: number }
  | { kind: 'slice'; start?: number; end?: number }

export interface Path {
  text: string
  /** `#.` starts at the data and `@.` at the envelope. Any other path starts at its group. */
  root: 'data' | 'envelope' | 'group'
  steps: Step[]
}

const MOST_CHARACTERS = 300

function parseStep(text: string): Step | undefined {
  if (text === '[]') return { kind: 'each' }
  if (/^[\w$]+$/.test(text)) return { kind: 'member', name: text }
  const [, index] = /^\[(-?\d{1,9})\]$/.exec(text) ?? []
  if (index) return { kind: 'index', index: Number(index) }
  const [isSlice, start, end] = /^\[(-?\d{1,9})?:(-?\d{1,9})?\]$/.exec(text) ?? []
  if (!isSlice) return undefined
  return { kind: 'slice', start: start ? Number(start) : undefined, end: end ? Number(end) : undefined }
}

/** A path into what is signed, such as `#.orders.[].path.[0:20]`. `undefined` if it is malformed. */
export function parsePath(text: string): Path | undefined {
  if (text.length > MOST_CHARACTERS || text.startsWith('$.')) return undefined
  const root = text.startsWith('#.') ? 'data' : text.startsWith('@.') ? 'envelope' : 'group'
  const steps = (root === 'group' ? text : text.slice(2)).split('.').map(parseStep)
  return steps.every((step) => step !== undefined) ? { text, root, steps } : undefined
}
