import { chatText } from '../../formats/chat-text.js'
import type { Finding } from '../../review/findings.js'
import { plural } from '../../view/layout.js'

const MOST_LINES = 5

/** One line for a phone. */
export interface Notice {
  text: string
  hasDanger: boolean
}

interface Sighting {
  event: string
  /** Such as "team on Ethereum, nonce 3, 1 of 2 signatures". */
  place: string
  safeTxHash: string
  findings: readonly Finding[]
  sentence: string
}

/** The sentence comes last: a proposer can choose some of its words, and so must not get to push out a danger. */
export function noticeOf({ event, place, safeTxHash, findings, sentence }: Sighting): Notice {
  const codesAt = (wanted: Finding['level'], label: string): string[] => {
    const codes = new Set(findings.filter(({ level }) => level === wanted).map(({ code }) => code))
    return codes.size > 0 ? [`${label}: ${[...codes].join(', ')}.`] : []
  }
  const dangers = codesAt('danger', 'DANGER')
  const parts = [`${event}: ${chatText(place, 200)}.`, ...dangers, ...codesAt('warning', 'Warning')]
  return { text: [...parts, `Hash ${safeTxHash}.`, chatText(sentence, 300)].join(' '), hasDanger: dangers.length > 0 }
}

/** A few lines, dangers first, and one that counts the rest. Each comes with the notices that it stands for. */
export function linesFor(notices: readonly Notice[]): { text: string; covers: Notice[] }[] {
  const sorted = notices.toSorted((a, b) => Number(b.hasDanger) - Number(a.hasDanger))
  const rest = sorted.length > MOST_LINES + 1 ? sorted.splice(MOST_LINES) : []
  const lines = sorted.map((notice) => ({ text: notice.text, covers: [notice] }))
  if (rest.length === 0) return lines
  const dangerous = rest.filter(({ hasDanger }) => hasDanger).length
  const text = `And ${plural(rest.length, 'more transaction')}${dangerous > 0 ? `, ${dangerous} with a DANGER` : ''}. See: safe tx list`
  return [...lines, { text, covers: rest }]
}
