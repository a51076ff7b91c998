import type { Context } from '../../context.js'
import { badInput, quote, SafeError } from '../../errors.js'
import { FINDING_LEVELS, type Finding } from '../../review/findings.js'
import { findingLines } from '../../review/view/findings.js'
import { type Line, red } from '../../view/text.js'

export function parseAccepted(given: readonly string[]): string[] {
  const codes = given
    .flatMap((list) => list.split(','))
    .map((code) => code.trim())
    .filter(Boolean)
  const unknown = codes.find((code) => !Object.hasOwn(FINDING_LEVELS, code))
  if (unknown) throw badInput(`--accept-risk has no code ${quote(unknown)}.`, 'Name each danger as the review does.')
  return codes
}

/** Returns only if each danger is accepted by its own code. No flag that skips confirmations does that. */
export async function acceptDangers(
  { ui, options }: Context,
  findings: readonly Finding[],
  accepted: readonly string[],
  verdict: readonly Line[],
): Promise<void> {
  // --quiet drops the review, but not what it found.
  if (options.quiet) ui.alert(findingLines(findings.filter(({ level }) => level !== 'note')))
  const open = findings.filter(({ level, code }) => level === 'danger' && !accepted.includes(code))
  const codes = [...new Set(open.map(({ code }) => code))]
  const refusal = new SafeError(
    'danger-not-accepted',
    `This has ${codes.length === 1 ? 'a danger that was' : 'dangers that were'} not accepted: ${codes.join(', ')}.`,
    `Nothing was signed or sent. Only if you understand and intend it, add --accept-risk ${codes.join(',')}.`,
    ui.canAsk ? [] : open.slice(0, 20).map(({ message }) => message),
  )
  for (const code of codes) {
    if (!ui.canAsk) {
      ui.show(verdict)
      throw refusal
    }
    // Said again here, because a long review may have scrolled it away.
    const dangers = open.filter((found) => found.code === code).slice(0, 5)
    ui.alert(dangers.map(({ message }) => ({ prefix: red('DANGER '), body: message })))
    ui.show(verdict)
    if ((await ui.text({ message: `Type ${code} to accept this, or Enter to stop` })).trim() !== code) throw refusal
  }
}
