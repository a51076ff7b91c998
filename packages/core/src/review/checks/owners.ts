import type { Action } from '../../protocols/actions.js'
import { type Finding, finding } from '../findings.js'
import type { ActionFacts } from './facts.js'

export function checkOwners(action: Action, { sentence, before, after }: ActionFacts): Finding[] {
  if (action.kind !== 'owners') return []
  const { added, removed, threshold } = action
  const shift =
    before && after
      ? ` From ${before.threshold} of ${before.owners.length} to ${after.threshold} of ${after.owners.length}.`
      : ''
  if (!added && !removed) return [finding('threshold-change', `${sentence}.${shift}`)]
  const found = [finding('owner-change', `${sentence}.${shift}`)]
  if (threshold !== undefined && before?.threshold !== Number(threshold))
    found.push(finding('threshold-change', `${sentence}.${shift}`))
  return found
}
