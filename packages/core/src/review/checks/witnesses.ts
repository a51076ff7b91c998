import type { Confirmation } from '../../network/witness/witnessed-chain.js'
import { type Finding, finding } from '../findings.js'

/** A chain without witnesses raises nothing: the review's header says that it has none. */
export function checkWitnesses({ status, witnesses }: Confirmation): Finding[] {
  if (status === 'confirmed' || witnesses.length === 0) return []
  if (status === 'unconfirmed') {
    const reasons = witnesses.flatMap(({ reason }) => reason ?? []).join('. ')
    return [finding('state-unconfirmed', `This review rests on the RPC's word alone. ${reasons}.`)]
  }
  return witnesses
    .filter((witness) => witness.status === 'contradicts')
    .map(({ reason }) => finding('state-contradicted', `${reason}. One of them is wrong, so this review may be false.`))
}
