import type { Address } from 'viem'
import { badInput, configError } from '../errors.js'
import { proxyCreationCode } from '../generated/proxy-creation-code.js'
import { factoryAbi } from '../safe/abi.js'
import {
  type Creation,
  multichainInitializer,
  type Predictable,
  predictAddress,
  predictZkSyncAddress,
} from '../safe/creation.js'
import { contractAt, knownContracts, listedVms } from '../safe/deployments.js'
import type { ContractRole } from '../safe/roles.js'
import { isAtLeast } from '../safe/versions.js'
import type { Chain } from '../store/chains.js'
import { findContract, recognise, vmOfSingleton } from './contracts.js'
import { view } from './eth.js'
import type { Rpc } from './rpc.js'

export type CreationContracts = Pick<Creation, 'version' | 'factory' | 'singleton' | 'fallbackHandler'>

/** As Safe's own tools choose: the L1 singleton on Ethereum, and everywhere else the one that emits events. */
export async function creationContracts(
  rpc: Rpc | undefined,
  chain: Chain,
  version: string,
): Promise<CreationContracts> {
  const usesL1 = chain.contracts?.[`${version}:singleton`]
    ? !chain.contracts[`${version}:singletonL2`] || chain.chainId === '1'
    : chain.chainId === '1'
  const findSingleton = findContract(rpc, chain, usesL1 ? 'singleton' : 'singletonL2', [version], undefined)
  // Only on a zkSync chain do the others have to wait for it.
  const vm = listedVms(chain).has('EraVM') ? await vmOfSingleton(rpc, chain, (await findSingleton).address) : undefined
  const [factory, singleton, fallbackHandler] = await Promise.all([
    findContract(rpc, chain, 'proxyFactory', [version], vm),
    findSingleton,
    findContract(rpc, chain, 'fallbackHandler', [version], vm),
  ])
  return { version, factory: factory.address, singleton: singleton.address, fallbackHandler: fallbackHandler.address }
}

/** Safe{Wallet} uses this release's SafeToL2Setup for later Safes too. */
const L2_SETUP_VERSION = '1.4.1'

/** Safe{Wallet}'s recipe. Only the canonical contracts will do: any other would give an address of this chain's own. */
export async function multichainContracts(
  rpc: Rpc | undefined,
  chain: Chain,
  { version, owners, threshold }: Pick<Creation, 'version' | 'owners' | 'threshold'>,
): Promise<CreationContracts & Pick<Creation, 'initializer'>> {
  if (!isAtLeast(version, L2_SETUP_VERSION))
    throw badInput(`--multichain cannot make a Safe ${version}.`, `Give --safe-version ${L2_SETUP_VERSION} or later.`)
  async function canonical(role: ContractRole, release = version): Promise<Address> {
    const contract = knownContracts({ chainId: chain.chainId }).find(
      (each) => each.role === role && each.version === release && each.source === 'canonical',
    )
    if (contract && (rpc ? await recognise(rpc, chain, contract.address) : contract.listed)) return contract.address
    throw configError(
      `--multichain needs Safe's canonical ${role} contract, version ${release}, which is not ${rpc ? 'deployed' : 'known offline to be'} on ${chain.name}.`,
      'Leave out --multichain, or use another chain.',
    )
  }
  const [factory, singleton, singletonL2, fallbackHandler, l2Setup] = await Promise.all([
    canonical('proxyFactory'),
    canonical('singleton'),
    canonical('singletonL2'),
    canonical('fallbackHandler'),
    canonical('safeToL2Setup', L2_SETUP_VERSION),
  ])
  const initializer = multichainInitializer({ owners, threshold, fallbackHandler }, l2Setup, singletonL2)
  return { version, factory, singleton, fallbackHandler, initializer }
}

/** An official factory's proxy code is known from its code hash. A named factory has to be asked. */
export async function addressPredictor(
  rpc: Rpc | undefined,
  chain: Chain,
  { factory, version }: Pick<Creation, 'factory' | 'version'>,
): Promise<(creation: Predictable) => Address> {
  const source = contractAt(chain, factory)?.source
  if (source === 'zksync') return predictZkSyncAddress
  const code =
    source === 'named'
      ? rpc && (await view(rpc, { to: factory, abi: factoryAbi }, 'proxyCreationCode'))
      : proxyCreationCode[version]
  if (!code)
    throw configError(
      `The factory ${factory} did not give its proxy code.`,
      'Check that it is a Safe proxy factory, and be online.',
    )
  return (creation) => predictAddress(creation, code)
}
