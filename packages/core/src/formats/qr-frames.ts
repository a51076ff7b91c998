import { keccak256 } from 'viem'
import { badInput } from '../errors.js'
import { utf8 } from './text.js'

const MOST_FRAMES = 999
const FRAME = /^safe1:([0-9a-f]{8}):([1-9]\d{0,2})\/([1-9]\d{0,2}):(\S+)$/
const LONGEST_HEADER = 'safe1:00000000:999/999:'.length

const idOf = (text: string): string => keccak256(utf8(text)).slice(2, 10)

/** A link that fits is its own frame, so that any phone can open it. A longer one is cut into numbered frames. */
export function toFrames(link: string, capacity: number): string[] {
  if (link.length <= capacity) return [link]
  const text = link.slice(link.indexOf('#'))
  const size = capacity - LONGEST_HEADER
  const count = Math.ceil(text.length / size)
  if (count > MOST_FRAMES)
    throw badInput(`This would take ${count} QR codes.`, 'Move it as a file, with `safe tx export`.')
  const id = idOf(text)
  return Array.from(
    { length: count },
    (_, index) => `safe1:${id}:${index + 1}/${count}:${text.slice(index * size, (index + 1) * size)}`,
  )
}

/** Puts frames together in whatever order they come. */
export class FrameSet {
  private id: string | undefined
  private count = 0
  private readonly parts = new Map<number, string>()

  /** Returns false for text that is no frame. */
  add(text: string): boolean {
    const [, id, number, count, part] = FRAME.exec(text.trim()) ?? []
    if (!part || Number(number) > Number(count)) return false
    if (this.id && (this.id !== id || this.count !== Number(count))) {
      throw badInput('These QR codes are from two different transactions.', 'Give the frames of one at a time.')
    }
    this.id = id
    this.count = Number(count)
    this.parts.set(Number(number), part)
    return true
  }

  get missing(): number[] {
    return Array.from({ length: this.count }, (_, index) => index + 1).filter((number) => !this.parts.has(number))
  }

  /** The link, or `undefined` if no frame was added. */
  join(): string | undefined {
    if (!this.id) return undefined
    const { missing, count } = this
    if (missing.length > 0)
      throw badInput(
        `Of ${count} QR frames, these are missing: ${missing.slice(0, 20).join(', ')}.`,
        'Give all of them together.',
      )
    const text = Array.from({ length: count }, (_, index) => this.parts.get(index + 1)).join('')
    if (idOf(text) !== this.id) throw badInput('These QR frames do not fit together.', 'Scan them again.')
    return text
  }
}
