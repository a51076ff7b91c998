import { type Address, checksumAddress } from 'viem'

/** viem remembers 8,192 addresses, so it would hash each address of a longer batch again at every pass. */
const REMEMBERED = 100_000
const known = new Map<Address, Address>()

export function withChecksum(lowerCase: Address): Address {
  const address = known.get(lowerCase) ?? checksumAddress(lowerCase)
  if (known.size >= REMEMBERED) known.clear()
  known.set(lowerCase, address)
  return address
}
