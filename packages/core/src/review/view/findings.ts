import { indent } from '../../view/layout.js'
import { dim, type Line, red, type Span, yellow } from '../../view/text.js'
import { restatementsOf } from '../checks/restatements.js'
import type { ExplainedCall } from '../decode/explain.js'
import type { Finding, Level } from '../findings.js'
import type { Wording } from '../wording.js'
import { LONG_BATCH } from './calls.js'
import { type Group, groupsOf, pathRanges } from './groups.js'

/** The level is spelled out, so that nothing rests on colour. */
export const BADGES: Record<Level, (codes: string) => Span> = {
  danger: (codes) => red(`DANGER ${codes}`),
  warning: (codes) => yellow(`Warning ${codes}`),
  note: (codes) => dim(`Note ${codes}`),
}

export function placeOf(findings: readonly Finding[]): string {
  const paths = [...new Set(findings.flatMap(({ call }) => call || []))]
  return paths.length === 0 ? '' : `${paths.length === 1 ? 'call' : 'calls'} ${pathRanges(paths)}`
}

function codeLines(codes: string, findings: Group<Finding>): Line[] {
  const badge = BADGES[findings[0].level](codes)
  const [first, ...others] = groupsOf(findings, ({ message }) => message)
  const entry = (group: readonly Finding[], before: string, after: string): Span[] => {
    const [place, message = ''] = [placeOf(group), group[0]?.message]
    return [dim(place && before + place + after), message]
  }
  if (first && others.length === 0) {
    const [place = '', message = ''] = entry(first, ' (', ')')
    return [{ prefix: '', body: [badge, place, message && ': ', message], hang: 2 }]
  }
  return [
    badge,
    ...indent([first ?? [], ...others].map((group) => ({ prefix: '', body: entry(group, '', ': '), hang: 2 }))),
  ]
}

/** A line for each code and message, with the calls that it is about. Codes that say the same of the same calls share it. */
export function findingLines(findings: readonly Finding[]): Line[] {
  const byCode = groupsOf(findings, ({ code }) => code)
  const contentOf = (group: Group<Finding>): string =>
    group.map(({ level, call, message }) => `${level} ${call} ${message || group[0].code}`).join()
  return groupsOf(byCode, contentOf).flatMap((same) => codeLines(same.map(([{ code }]) => code).join(', '), same[0]))
}

function without(start: string, message: string): string {
  const rest = message.slice(start.length).replace(/^[.,]? ?/, '')
  return rest.charAt(0).toUpperCase() + rest.slice(1)
}

/**
 * The findings for a screen that shows the calls. Where a message starts with what its call's line says, only the rest
 * is kept. A danger is always whole, and so is a lone warning about one call among many.
 */
export function besideCalls(findings: readonly Finding[], calls: readonly ExplainedCall[], words: Wording): Finding[] {
  const byPath = new Map(calls.map((call) => [call.path, call]))
  return groupsOf(findings, ({ code }) => code).flatMap((group) => {
    if (group[0].level === 'danger' || (calls.length > LONG_BATCH && group.length === 1)) return group
    return group.map((found) => {
      const call = found.call === undefined ? undefined : byPath.get(found.call)
      const start = call && restatementsOf(call, words).find((said) => found.message.startsWith(said))
      return start ? { ...found, message: without(start, found.message) } : found
    })
  })
}
