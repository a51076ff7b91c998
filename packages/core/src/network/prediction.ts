import type { Address } from 'viem'
import { configError } from '../errors.js'
import { proxyCreationCode } from '../generated/proxy-creation-code.js'
import { factoryAbi } from '../safe/abi.js'
import { type Creation, predictAddress, predictZkSyncAddress } from '../safe/creation.js'
import { contractAt, listedVms } from '../safe/deployments.js'
import type { Chain } from '../store/chains.js'
import { findContract, vmOfSingleton } from './contracts.js'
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

/** An official factory's proxy code is known from its code hash. A named factory has to be asked. */
export async function addressPredictor(
  rpc: Rpc | undefined,
  chain: Chain,
  { factory, version }: CreationContracts,
): Promise<(creation: Creation) => Address> {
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
