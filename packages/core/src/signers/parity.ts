import { type Address, bytesToHex, concatHex, type Hex } from 'viem'
import { signerOf } from '../safe/signatures.js'

/**
 * Completes `r ‖ s` with the `v` that gives the address. A device's own `v` depends on its maker and the chain, and may
 * have wrapped. If neither fits, `sign.ts` refuses the result.
 */
export async function withParity(rs: Uint8Array, digest: Hex, address: Address): Promise<Hex> {
  const even = concatHex([bytesToHex(rs), '0x1b'])
  return (await signerOf(digest, even)) === address ? even : concatHex([bytesToHex(rs), '0x1c'])
}
