import {
  type Address,
  concatHex,
  encodeFunctionData,
  getCreate2Address,
  type Hex,
  keccak256,
  pad,
  stringToHex,
  zeroAddress,
} from 'viem'
import { factoryAbi, safeAbi } from './abi.js'
import { addressInWord, word } from './slots.js'

/** All that decides a new Safe's address. The order of the owners counts. */
export interface Creation {
  version: string
  owners: readonly Address[]
  threshold: number
  saltNonce: bigint
  factory: Address
  singleton: Address
  fallbackHandler: Address
}

const ZKSYNC_PROXY_HASHES: Record<string, Hex> = {
  '1.3.0': '0x0100004124426fb9ebb25e27d670c068e52f9ba631bd383279a188be47e3f86d',
  '1.4.1': '0x0100003b6cfa15bd7d1cae1c9c022074524d7785d34859ad0576d8fab4305d4f',
}

const initializerOf = ({ owners, threshold, fallbackHandler }: Creation): Hex =>
  encodeFunctionData({
    abi: safeAbi,
    functionName: 'setup',
    args: [owners, BigInt(threshold), zeroAddress, '0x', fallbackHandler, zeroAddress, 0n, zeroAddress],
  })

const saltOf = (creation: Creation): Hex =>
  keccak256(concatHex([keccak256(initializerOf(creation)), word(creation.saltNonce)]))

export const encodeCreation = (creation: Creation): Hex =>
  encodeFunctionData({
    abi: factoryAbi,
    functionName: 'createProxyWithNonce',
    args: [creation.singleton, initializerOf(creation), creation.saltNonce],
  })

export const predictAddress = (creation: Creation, proxyCreationCode: Hex): Address =>
  getCreate2Address({
    from: creation.factory,
    salt: saltOf(creation),
    bytecode: concatHex([proxyCreationCode, pad(creation.singleton)]),
  })

/** The zkSync VM derives CREATE2 addresses its own way. */
export function predictZkSyncAddress(creation: Creation): Address {
  const proxyHash = ZKSYNC_PROXY_HASHES[creation.version]
  if (!proxyHash) throw new Error(`Safe ${creation.version} has no zkSync build.`)
  const prefix = keccak256(stringToHex('zksyncCreate2'))
  const input = keccak256(pad(creation.singleton))
  return addressInWord(keccak256(concatHex([prefix, pad(creation.factory), saltOf(creation), proxyHash, input])))
}
