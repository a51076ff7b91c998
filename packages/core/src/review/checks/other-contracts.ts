import type { Action } from '../../protocols/actions.js'
import { type Finding, finding } from '../findings.js'
import type { ActionFacts } from './facts.js'

/** The control or the code of another contract changes. */
export function checkOtherContracts({ kind }: Action, { sentence }: ActionFacts): Finding[] {
  if (kind === 'control') return [finding('ownership-transfer', `${sentence}.`)]
  if (kind !== 'upgrade') return []
  return [finding('contract-upgrade', `${sentence}. The new code controls all that the contract holds.`)]
}
