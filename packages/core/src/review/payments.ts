import type { StoragePort } from '../ports/storage.js'
import type { Proposal } from '../safe/proposal.js'
import { chainOrStandIn, listChains } from '../store/chains.js'
import { addPayees, payeesKey } from '../store/payees.js'
import { actionsOf, circumstancesOn, contractsByAddress } from './circumstances.js'
import { decodeSteps, flatten } from './steps.js'

/** Makes the recipients of an executed transaction known. Nothing that comes in, and no empty transfer, ever does. */
export async function rememberPayees(storage: StoragePort, proposal: Proposal): Promise<void> {
  const chain = chainOrStandIn(await listChains(storage), proposal.chainId)
  const [contracts, circumstances] = [contractsByAddress(chain), circumstancesOn(chain)]
  const steps = flatten(decodeSteps(proposal.safe, proposal.tx, { contractAt: (address) => contracts.get(address) }))
  const actions = steps.filter(({ deferred }) => !deferred).flatMap((step) => actionsOf(step, circumstances))
  const paid = actions.flatMap((action) =>
    action.kind === 'transfer' && action.from === proposal.safe && action.amount > 0n ? [action.to] : [],
  )
  // Spenders too: a payment contract is approved rather than paid, and has been imitated.
  const approved = actions.flatMap((action) =>
    action.kind === 'approval' && action.amount !== 0n ? [action.spender] : [],
  )
  if (paid.length + approved.length > 0) await addPayees(storage, payeesKey(proposal), [...paid, ...approved])
}
