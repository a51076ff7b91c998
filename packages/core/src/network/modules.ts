import { type Address, parseAbi } from 'viem'
import { type KnownModule, moduleAt, moduleBehind } from '../safe/modules.js'
import { getCode, view } from './eth.js'
import type { Rpc } from './rpc.js'

const abi = parseAbi(['function owner() view returns (address)', 'function target() view returns (address)'])

/** The known module at an address: by the address, or by the master copy that its code names. */
export const recogniseModule = async (rpc: Rpc, address: Address): Promise<KnownModule | undefined> =>
  moduleAt(address) ?? moduleBehind(await getCode(rpc, address))

/** Adds the owner and the target of a Zodiac proxy. */
export async function withSettings(rpc: Rpc, to: Address, module: KnownModule): Promise<KnownModule> {
  if (module.official) return module
  const [owner, target] = await Promise.all([view(rpc, { to, abi }, 'owner'), view(rpc, { to, abi }, 'target')])
  return { ...module, owner, target }
}
