import { SafeError } from '../../errors.js'
import { type Finding, type Level, reaches } from '../../review/findings.js'
import { plural } from '../../view/layout.js'

/** The failure that `--fail-on` makes of the findings of a review or an audit, if any. */
export function failureOn(
  level: string | undefined,
  what: string,
  findings: readonly Finding[],
): SafeError | undefined {
  const failing = findings.filter((found) => level && reaches(found, level as Level))
  if (failing.length === 0) return undefined
  const codes = [...new Set(failing.map(({ code }) => code))].join(', ')
  return new SafeError(
    'danger-not-accepted',
    `The ${what} has ${plural(failing.length, 'finding')}: ${codes}.`,
    `--fail-on ${level} makes that a failure.`,
  )
}
