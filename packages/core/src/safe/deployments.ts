import type { Address, Hex } from 'viem'
import { deployments } from '../generated/deployments.js'
import type { ContractRole } from './roles.js'

type Variant = 'canonical' | 'eip155' | 'zksync'

/** A row of the table that is generated from `@safe-global/safe-deployments`. */
export interface Deployment {
  version: string
  role: ContractRole
  name: string
  variants: Partial<Record<Variant, { address: Address; codeHash: Hex }>>
  chains: Record<string, Variant[]>
}

/** A Safe contract that is official, or that the user has named for a chain. */
export interface KnownContract {
  address: Address
  version: string
  role: ContractRole
  name: string
  source: Variant | 'named'
  codeHash?: Hex
  /** Whether the table or the user says that it is deployed on this chain. */
  listed: boolean
}

export interface ChainContracts {
  chainId: string
  /** Addresses by `version:role`. */
  contracts?: Readonly<Record<string, Address>>
}

/** Every address at which a Safe contract may be on this chain, the preferred one of each kind first. */
export function knownContracts({ chainId, contracts = {} }: ChainContracts): KnownContract[] {
  const named = Object.entries(contracts).map(([key, address]): KnownContract => {
    const [version, role] = key.split(':') as [string, ContractRole]
    return { address, version, role, name: role, source: 'named', listed: true }
  })
  const official = deployments.flatMap(({ version, role, name, variants, chains }) => {
    const listed = chains[chainId] ?? []
    // Only zkSync chains derive the zksync addresses; elsewhere they could hold anything.
    return [...new Set<Variant>([...listed, 'canonical', 'eip155'])].flatMap((source): KnownContract[] => {
      const deployed = variants[source]
      return deployed ? [{ ...deployed, version, role, name, source, listed: listed.includes(source) }] : []
    })
  })
  return [...named, ...official]
}

export const contractAt = (chain: ChainContracts, address: Address): KnownContract | undefined =>
  knownContracts(chain).find((contract) => contract.address === address)

export const isSingleton = (contract: KnownContract | undefined): contract is KnownContract =>
  contract?.role === 'singleton' || contract?.role === 'singletonL2'

export const isHandler = (contract: KnownContract | undefined): contract is KnownContract =>
  contract?.role.endsWith('Handler') === true

export const describeContract = ({ name, version, source }: KnownContract): string =>
  source === 'named' ? `${name} ${version}, named in your configuration` : `official ${name} ${version}`
