import { type Address, keccak256 } from 'viem'
import { SafeError } from '../errors.js'
import { contractAt, type KnownContract, knownContracts } from '../safe/deployments.js'
import type { ContractRole } from '../safe/roles.js'
import type { Chain } from '../store/chains.js'
import { getCode } from './eth.js'
import type { Rpc } from './rpc.js'

/** Whether the right code is there. A delegatecall to an empty address would succeed and do nothing. */
async function isDeployed(rpc: Rpc, contract: KnownContract): Promise<boolean> {
  const code = await getCode(rpc, contract.address)
  if (code === '0x') return false
  // zkSync chains have their own build and code format; the table vouches for what it lists there.
  const vouchedFor = contract.source === 'named' || contract.source === 'zksync'
  return vouchedFor || keccak256(code) === contract.codeHash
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

/** The contract to use for a role, in the first of `versions` that the chain has. Offline, only listed ones count. */
export async function findContract(
  rpc: Rpc | undefined,
  chain: Chain,
  role: ContractRole,
  versions: readonly string[],
): Promise<KnownContract> {
  const known = knownContracts(chain)
  const candidates = versions.flatMap((version) => {
    const ofRole = known.filter((contract) => contract.role === role && contract.version === version)
    // What the user has named is never silently swapped for something else.
    return ofRole[0]?.source === 'named' ? ofRole.slice(0, 1) : ofRole
  })
  const present = await Promise.all(candidates.map((contract) => (rpc ? isDeployed(rpc, contract) : contract.listed)))
  const found = candidates.find((_, index) => present[index])
  if (found) return found
  throw new SafeError(
    'config',
    `Safe's ${role} contract, version ${versions.join(' or ')}, is not ${rpc ? 'deployed' : 'known offline to be'} on ${chain.name}.`,
    `Name it with \`safe config chains edit ${chain.shortName || chain.chainId} --contract ${versions[0]}:${role}=<address>\`, or use another version.`,
  )
}
