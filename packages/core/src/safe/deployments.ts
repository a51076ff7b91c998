import type { Address, Hex } from 'viem'
import { deployments } from '../generated/deployments.js'
import type { ContractRole } from './roles.js'

type Variant = 'canonical' | 'eip155' | 'zksync'

/** zkSync chains run code of both kinds, and a delegatecall from one kind to the other reverts. */
export type Vm = 'EVM' | 'EraVM'

/**
 * A row of the table that is generated from `@safe-global/safe-deployments`: contracts that are on the same chains.
 * @public The table imports it, and the linter does not read generated files.
 */
export interface DeploymentGroup {
  version: string
  /** From variants in order of preference, as in `eip155,canonical`, to chain ids, each between spaces. */
  chains: Record<string, string>
  contracts: {
    role: ContractRole
    name: string
    variants: Partial<Record<Variant, { address: Address; codeHash: Hex }>>
  }[]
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

function listedVariants({ chains }: DeploymentGroup, chainId: string): Variant[] {
  const order = Object.keys(chains).find((key) => chains[key]?.includes(` ${chainId} `))
  return order ? (order.split(',') as Variant[]) : []
}

/** The machines for which the table lists Safe contracts on a chain. */
export function listedVms({ chainId }: ChainContracts): Set<Vm> {
  const variants = deployments.flatMap((group) => listedVariants(group, chainId))
  return new Set(variants.map((variant) => (variant === 'zksync' ? 'EraVM' : 'EVM')))
}

/** Such a chain runs EraVM code, which the embedded EVM cannot, and its gas is another unit. */
export const isZkSyncChain = (chainId: string): boolean => listedVms({ chainId }).has('EraVM')

/** The machine that the official contract at an address is built for. `undefined` if it is not official. */
export function officialVm({ chainId }: ChainContracts, address: Address): Vm | undefined {
  const official = contractAt({ chainId }, address)
  return official && (official.source === 'zksync' ? 'EraVM' : 'EVM')
}

/** Every address at which a Safe contract may be on this chain, the preferred one of each kind first. */
export function knownContracts({ chainId, contracts = {} }: ChainContracts): KnownContract[] {
  const named = Object.entries(contracts).map(([key, address]): KnownContract => {
    const [version, role] = key.split(':') as [string, ContractRole]
    return { address, version, role, name: role, source: 'named', listed: true }
  })
  const official = deployments.flatMap((group) => {
    const { version } = group
    const listed = listedVariants(group, chainId)
    // Only zkSync chains derive the zksync addresses; elsewhere they could hold anything.
    const sources = [...new Set<Variant>([...listed, 'canonical', 'eip155'])]
    return group.contracts.flatMap(({ role, name, variants }) =>
      sources.flatMap((source): KnownContract[] => {
        const deployed = variants[source]
        return deployed ? [{ ...deployed, version, role, name, source, listed: listed.includes(source) }] : []
      }),
    )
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
