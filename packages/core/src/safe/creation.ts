import {
  type Address,
  concatHex,
  decodeFunctionData,
  encodeFunctionData,
  getCreate2Address,
  type Hex,
  keccak256,
  pad,
  parseAbi,
  stringToHex,
  zeroAddress,
} from 'viem'
import { unlessThrows } from '../errors.js'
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
  /** The exact `setup` call, where it holds more than the fields above. Every byte of it decides the address. */
  initializer?: Hex
}

/** What a factory is asked, whatever its initializer does. */
export interface FactoryCall {
  singleton: Address
  initializer: Hex
  saltNonce: bigint
  /** Set if the chain's id is part of the salt. */
  saltChainId?: string
}

/** `version` is the factory's. */
export type Predictable = Creation | (FactoryCall & { factory: Address; version: string })

/** Safe{Wallet} names this receiver in every `setup`. It is paid nothing, but it is part of the address. */
const WALLET_PAYMENT_RECEIVER: Address = '0x5afe7A11E7000000000000000000000000000000'

const l2SetupAbi = parseAbi(['function setupToL2(address singleton)'])

const ZKSYNC_PROXY_HASHES: Record<string, Hex> = {
  '1.3.0': '0x0100004124426fb9ebb25e27d670c068e52f9ba631bd383279a188be47e3f86d',
  '1.4.1': '0x0100003b6cfa15bd7d1cae1c9c022074524d7785d34859ad0576d8fab4305d4f',
}

function initializerOf(creation: Predictable): Hex {
  if (!('owners' in creation)) return creation.initializer
  const { owners, threshold, fallbackHandler, initializer } = creation
  const args = [owners, BigInt(threshold), zeroAddress, '0x', fallbackHandler, zeroAddress, 0n, zeroAddress] as const
  return initializer ?? encodeFunctionData({ abi: safeAbi, functionName: 'setup', args })
}

export const factoryCallOf = (creation: Creation): FactoryCall => ({
  singleton: creation.singleton,
  initializer: initializerOf(creation),
  saltNonce: creation.saltNonce,
})

/** Safe{Wallet}'s `setup`: the same on every chain, it moves to the singleton that emits events on all but Ethereum. */
export function multichainInitializer(
  { owners, threshold, fallbackHandler }: Pick<Creation, 'owners' | 'threshold' | 'fallbackHandler'>,
  l2Setup: Address,
  singletonL2: Address,
): Hex {
  const data = encodeFunctionData({ abi: l2SetupAbi, args: [singletonL2] })
  return encodeFunctionData({
    abi: safeAbi,
    functionName: 'setup',
    args: [owners, BigInt(threshold), l2Setup, data, fallbackHandler, zeroAddress, 0n, WALLET_PAYMENT_RECEIVER],
  })
}

export interface Setup extends Pick<Creation, 'owners' | 'threshold' | 'fallbackHandler'> {
  /** What it delegatecalls, if anything. */
  delegate?: Address
  /** The argument of that call, if it is a `setupToL2`. */
  singletonL2?: Address
  payment: bigint
}

/** `undefined` if the initializer is not a call of `setup`. */
export function setupOf(creation: Predictable): Setup | undefined {
  const call = unlessThrows(() => decodeFunctionData({ abi: safeAbi, data: initializerOf(creation) }))
  if (call?.functionName !== 'setup') return undefined
  const [owners, threshold, to, data, fallbackHandler, , payment] = call.args
  const setup = { owners, threshold: Number(threshold), fallbackHandler, payment }
  if (to === zeroAddress) return setup
  return {
    ...setup,
    delegate: to,
    singletonL2: unlessThrows(() => decodeFunctionData({ abi: l2SetupAbi, data }).args[0]),
  }
}

/** The singleton that a new Safe is left with on a chain. */
export const singletonOn = (chainId: string, creation: Creation): Address =>
  (chainId !== '1' && setupOf(creation)?.singletonL2) || creation.singleton

function saltOf(creation: Predictable): Hex {
  const chain = 'saltChainId' in creation && creation.saltChainId ? [word(BigInt(creation.saltChainId))] : []
  return keccak256(concatHex([keccak256(initializerOf(creation)), word(creation.saltNonce), ...chain]))
}

export const encodeCreation = (creation: Creation): Hex =>
  encodeFunctionData({
    abi: factoryAbi,
    functionName: 'createProxyWithNonce',
    args: [creation.singleton, initializerOf(creation), creation.saltNonce],
  })

export const predictAddress = (creation: Predictable, proxyCreationCode: Hex): Address =>
  getCreate2Address({
    from: creation.factory,
    salt: saltOf(creation),
    bytecode: concatHex([proxyCreationCode, pad(creation.singleton)]),
  })

/** The zkSync VM derives CREATE2 addresses its own way. */
export function predictZkSyncAddress(creation: Predictable): Address {
  const proxyHash = ZKSYNC_PROXY_HASHES[creation.version]
  if (!proxyHash) throw new Error(`Safe ${creation.version} has no zkSync build.`)
  const prefix = keccak256(stringToHex('zksyncCreate2'))
  const input = keccak256(pad(creation.singleton))
  return addressInWord(keccak256(concatHex([prefix, pad(creation.factory), saltOf(creation), proxyHash, input])))
}
