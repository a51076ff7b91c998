import { indent } from '../../view/layout.js'
import { dim, type Line, red, yellow } from '../../view/text.js'
import type { Finding } from '../findings.js'

const MOST_NOTES = 3
const BADGES = { danger: red, warning: yellow, note: dim }

/** The level is spelled out, so that nothing rests on colour. */
export function findingLines(findings: readonly Finding[]): Line[] {
  const newcomers = findings.filter(({ code }) => code === 'first-time-recipient')
  const isLong = newcomers.length > MOST_NOTES
  const summary = newcomers.slice(0, isLong ? 1 : 0).map((first) => ({
    ...first,
    call: undefined,
    message: `${newcomers.length} payments go to first-time recipients. Each is marked below.`,
  }))
  const shown = [...findings.filter(({ code }) => !isLong || code !== 'first-time-recipient'), ...summary]
  return shown.flatMap(({ level, code, message, call }) => [
    [
      BADGES[level](`${level === 'danger' ? 'DANGER' : level === 'warning' ? 'Warning' : 'Note'} ${code}`),
      call ? dim(` (call ${call})`) : '',
    ],
    ...indent([message]),
  ])
}
