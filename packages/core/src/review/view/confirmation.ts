import type { Confirmation } from '../../network/witness/witnessed-chain.js'
import type { Field } from '../../view/layout.js'
import { dim, green, red, yellow } from '../../view/text.js'

/** The header's line on the RPC. Unless the state is confirmed, a finding gives the reasons. */
export function confirmationField(confirmation: Confirmation | undefined): Field {
  if (!confirmation) return ['State']
  const { status, confirmedBy, witnesses } = confirmation
  if (witnesses.length === 0) return ['State', dim('not confirmed: this chain has no witness')]
  const count = `${confirmedBy} of ${witnesses.length} ${witnesses.length === 1 ? 'witness' : 'witnesses'}`
  if (status === 'contradicted') return ['State', red(`CONTRADICTED; ${count} agreed`)]
  if (status === 'unconfirmed') return ['State', yellow(`not confirmed; ${count} agreed`)]
  return ['State', green(`confirmed by ${count}`), ...witnesses.map(({ reason }) => reason && yellow(`${reason}.`))]
}
