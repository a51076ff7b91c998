import { getBalance } from './eth.js'
import type { Rpc } from './rpc.js'

/** Tempo has no coin. Its nodes give this as every balance, so that wallets' checks for gas money pass. */
const PLACEHOLDER = BigInt('42'.repeat(38))

/** The coin that an address can spend. */
export async function getCoinBalance(rpc: Rpc, address: string, block?: string): Promise<bigint> {
  const balance = await getBalance(rpc, address, block)
  return balance === PLACEHOLDER ? 0n : balance
}
