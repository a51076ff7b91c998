import type { Address } from 'viem'
import { type Action, type Circumstances, coinActions, functionActions } from '../protocols/actions.js'
import { type ChainContracts, type KnownContract, knownContracts, officialVm } from '../safe/deployments.js'
import type { DecodedCall } from './decode/calls.js'

/** A chain's Safe contracts by address, trusted without looking at their code. */
export const contractsByAddress = (chain: ChainContracts): Map<Address, KnownContract> =>
  new Map(
    knownContracts(chain)
      .reverse()
      .map((contract) => [contract.address, contract]),
  )

export function circumstancesOn(chain: ChainContracts, isNft: Circumstances['isNft'] = () => undefined): Circumstances {
  const known = knownContracts(chain)
  return {
    isNft,
    addressOf(role, library) {
      // A migration leads to contracts that are built for its own machine.
      const vm = library && officialVm(chain, library.address)
      const ofRole = known.filter((contract) => contract.role === role && contract.version === library?.version)
      return ofRole.find(({ address }) => !vm || (officialVm(chain, address) ?? vm) === vm)?.address
    },
  }
}

export const actionsOf = (step: DecodedCall, circumstances: Circumstances): Action[] => [
  ...coinActions(step),
  ...functionActions(step, circumstances),
]
