import { type Address, keccak256, size } from 'viem'
import { configError } from '../errors.js'
import {
  contractAt,
  isSingleton,
  type KnownContract,
  knownContracts,
  listedVms,
  officialVm,
  type Vm,
} from '../safe/deployments.js'
import type { ContractRole } from '../safe/roles.js'
import type { Chain } from '../store/chains.js'
import { getCode } from './eth.js'
import type { Rpc } from './rpc.js'

/** Safe's npm package for 1.0.0 has another build of the singleton than the one whose hash its table lists. */
const NPM_BUILD_1_0_0 = '0x689a35f32e766694735b54d1ecd92397c94681ef747dd1fa9df7a924ac59b7dd'

/** Whether the right code is there. A delegatecall to an empty address would succeed and do nothing. */
async function isDeployed(rpc: Rpc, contract: KnownContract): Promise<boolean> {
  const code = await getCode(rpc, contract.address)
  if (code === '0x') return false
  // zkSync chains have their own build and code format; the table vouches for what it lists there.
  const vouchedFor = contract.source === 'named' || contract.source === 'zksync'
  if (vouchedFor) return true
  const hash = keccak256(code)
  return (
    hash === contract.codeHash || (contract.version === '1.0.0' && isSingleton(contract) && hash === NPM_BUILD_1_0_0)
  )
}

/** The Safe contract at an address: by its code when there is an RPC, and by the address alone when there is none. */
export async function recognise(
  rpc: Rpc | undefined,
  chain: Chain,
  address: Address,
): Promise<KnownContract | undefined> {
  const contract = contractAt(chain, address)
  return contract && (!rpc || (await isDeployed(rpc, contract))) ? contract : undefined
}

/** The machine that a singleton runs on. `undefined` where the chain has only the EVM, and nothing has to match. */
export async function vmOfSingleton(rpc: Rpc | undefined, chain: Chain, singleton: Address): Promise<Vm | undefined> {
  if (!listedVms(chain).has('EraVM')) return undefined
  const official = officialVm(chain, singleton)
  if (official || !rpc) return official
  // Solidity's code for the EVM opens with PUSH1. EraVM code is an odd number of 32-byte words.
  const code = await getCode(rpc, singleton)
  return !code.startsWith('0x60') && size(code) % 64 === 32 ? 'EraVM' : 'EVM'
}

/**
 * The contract to use for a role, in the first of `versions` that the chain has, and built for `vm` if that is given.
 * Offline, only listed ones count.
 */
export async function findContract(
  rpc: Rpc | undefined,
  chain: Chain,
  role: ContractRole,
  versions: readonly string[],
  vm: Vm | undefined,
): Promise<KnownContract> {
  const known = knownContracts(chain)
  // Of a contract that is not official, only the user who named it knows the machine.
  const fits = ({ address }: KnownContract): boolean => !vm || (officialVm(chain, address) ?? vm) === vm
  const ofAnyVm = versions.flatMap((version) => {
    const ofRole = known.filter((contract) => contract.role === role && contract.version === version)
    // What the user has named is never silently swapped for something else.
    return ofRole[0]?.source === 'named' ? ofRole.slice(0, 1) : ofRole
  })
  const candidates = ofAnyVm.filter(fits)
  if (candidates.length === 0 && ofAnyVm.length > 0) {
    throw configError(
      `This Safe runs on the ${vm}, and no ${role} contract of version ${versions.join(' or ')} is built for that on ${chain.name}.`,
      'A delegatecall between EVM and EraVM code reverts. Use a version that has this build, if there is one.',
    )
  }
  const present = await Promise.all(candidates.map((contract) => (rpc ? isDeployed(rpc, contract) : contract.listed)))
  const found = candidates.find((_, index) => present[index])
  if (found) return found
  throw configError(
    `Safe's ${role} contract, version ${versions.join(' or ')}${vm ? ` for the ${vm}` : ''}, is not ${rpc ? 'deployed' : 'known offline to be'} on ${chain.name}.`,
    `Name it with \`safe config chains edit ${chain.shortName || chain.chainId} --contract ${versions[0]}:${role}=<address>\`, or use another version.`,
  )
}
