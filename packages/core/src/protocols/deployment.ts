import type { Address } from 'viem'

/** Where a protocol's contract is. Any other contract can have the same functions, and do something else with them. */
export interface Deployment {
  /** As in "is not known to be …". */
  name: string
  /** By chain id. `everywhere` is for a contract whose address fixes its code. */
  addresses: Readonly<Record<string, readonly Address[]>>
}

/** A contract that is used as a protocol's, and is at none of its addresses. */
export interface Unverified {
  to: Address
  assumes: string
}

export function isDeployedAt({ addresses }: Deployment, chainId: string, contract: Address): boolean {
  const known = [...(addresses.everywhere ?? []), ...(addresses[chainId] ?? [])]
  return known.some((address) => address.toLowerCase() === contract.toLowerCase())
}

export const unverifiedAs = (deployment: Deployment, chainId: string, contract: Address): Unverified | undefined =>
  isDeployedAt(deployment, chainId, contract) ? undefined : { to: contract, assumes: deployment.name }
