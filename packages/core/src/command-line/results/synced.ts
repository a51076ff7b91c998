import type { SafeError } from '../../errors.js'
import { done, nextStep, plural } from '../../view/layout.js'
import type { SyncResult } from '../../workflows/sync/sync.js'
import type { CommandResult } from '../declare.js'

export function synced(message: string, totals: SyncResult, failure: SafeError | undefined, more = ''): CommandResult {
  const { added, updated } = totals
  const summary = `${plural(added.length, 'new transaction')}, ${updated.length} with new signatures${more}`
  const next = added.length + updated.length > 0 ? [nextStep('tx list')] : []
  return { message, data: totals, view: [failure ? `Incomplete: ${summary}` : done(summary), ...next], failure }
}
