import { type Address, concatHex, getAddress, type Hex, keccak256, numberToHex, pad } from 'viem'

export const word = (value: bigint | number): Hex => numberToHex(value, { size: 32 })

/** Where a Safe keeps its settings. The layout is the same in every version. */
export const SLOTS = {
  singleton: word(0),
  modules: word(1),
  owners: word(2),
  ownerCount: word(3),
  threshold: word(4),
  nonce: word(5),
  signedMessages: word(7),
  approvedHashes: word(8),
  fallbackHandler: '0x6c9a6c4a39284e37ed1cf53d337577d14212a4870fb976a4366c693b939918d5',
  guard: '0x4a204f620c8c5ccdca3fd54d003badd85ba500436a431f0cbda4f558c93c34c8',
  moduleGuard: '0xb104e0b93118902c651344349b610029d694cfdec91c589c91ebafbcd0289947',
} as const

export const mappingSlot = (key: Hex, mapping: Hex): Hex => keccak256(concatHex([pad(key), mapping]))

export const addressInWord = (value: Hex): Address => getAddress(`0x${pad(value).slice(-40)}`)
