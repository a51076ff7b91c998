import type { MergeResult } from '../../store/merge.js'
import { done, fields } from '../../view/layout.js'
import { yellow } from '../../view/text.js'
import type { CommandResult } from '../declare.js'

/** The result of bringing data in: a count for each kind, and every difference. */
export function merged(message: string, { reports, leftOut = [] }: MergeResult): CommandResult {
  const added = Object.fromEntries(Object.entries(reports).map(([kind, report]) => [kind, report.added]))
  const conflicts = Object.values(reports).flatMap((report) => report.conflicts)
  return {
    message,
    data: { added, conflicts, leftOut, leftOutCount: leftOut.length },
    view: [
      done(message),
      ...fields(Object.entries(added).map(([kind, count]) => [`New ${kind}`, `${count}`])),
      ...conflicts.map((body) => ({ prefix: yellow('Differs: '), body })),
      ...leftOut.map((body) => ({ prefix: yellow('Left out: '), body })),
    ],
  }
}
