import { type Address, encodePacked, getAddress, type Hex, keccak256, toEventSelector, toFunctionSelector } from 'viem'
import { tryDecode } from '../abi/try-decode.js'
import type { FactoryCall } from './creation.js'
import type { Log } from './events.js'
import { addressInWord } from './slots.js'

const MOST_CALLS = 2000
/** In hex digits: room for about a thousand owners. */
const LONGEST_CALL = 65_536

const selectorOf = (signature: string): string => toFunctionSelector(signature).slice(2)

type Salt = 'plain' | 'chain' | 'callback'

const SALTS = new Map<string, Salt>([
  [selectorOf('createProxyWithNonce(address,bytes,uint256)'), 'plain'],
  [selectorOf('createProxyWithNonceL2(address,bytes,uint256)'), 'plain'],
  [selectorOf('createChainSpecificProxyWithNonce(address,bytes,uint256)'), 'chain'],
  [selectorOf('createChainSpecificProxyWithNonceL2(address,bytes,uint256)'), 'chain'],
  [selectorOf('createProxyWithCallback(address,bytes,uint256,address)'), 'callback'],
])

const LOGGED_SALTS = new Map<string | undefined, Salt>([
  [toEventSelector('ProxyCreationL2(address,address,bytes,uint256)'), 'plain'],
  [toEventSelector('ChainSpecificProxyCreationL2(address,address,bytes,uint256,uint256)'), 'chain'],
])

const PROXY_CREATIONS = [toEventSelector('ProxyCreation(address,address)'), toEventSelector('ProxyCreation(address)')]

/** A Safe logs this itself, from 1.3.0. */
export const SAFE_SETUP: Hex = toEventSelector('SafeSetup(address,address[],uint256,address,address)')

function decode(salt: Salt | undefined, args: Hex, chainId: string): FactoryCall[] {
  const decoded = salt && tryDecode('address, bytes, uint256', args)
  if (!decoded) return []
  const [singleton, initializer, saltNonce] = decoded
  if (salt !== 'callback')
    return [{ singleton, initializer, saltNonce, saltChainId: salt === 'chain' ? chainId : undefined }]
  // The factory folds the callback into the nonce, so that nonce gives the address with no callback.
  const callback = tryDecode('address, bytes, uint256, address', args)?.[3]
  const folded = callback && keccak256(encodePacked(['uint256', 'address'], [saltNonce, callback]))
  return folded ? [{ singleton, initializer, saltNonce: BigInt(folded) }] : []
}

/**
 * Whatever reads as a call of a factory, at any offset: a relayer, a multicall or an ERC-4337 bundle carries it whole
 * among other bytes. These are guesses, until one gives the address.
 */
export function factoryCallsIn(data: Hex, chainId: string): FactoryCall[] {
  const starts = [...data.matchAll(new RegExp(`(?=(${[...SALTS.keys()].join('|')}))`, 'g'))].slice(0, MOST_CALLS)
  return starts.flatMap(({ index, 1: selector = '' }) =>
    decode(SALTS.get(selector), `0x${data.slice(index + 8, index + LONGEST_CALL)}`, chainId),
  )
}

/** From 1.5.0, some of a factory's methods log their arguments. */
export const factoryCallsLogged = (logs: readonly Log[], chainId: string): FactoryCall[] =>
  logs.flatMap(({ topics, data }) => decode(LOGGED_SALTS.get(topics[0]), data, chainId))

/** `createProxy` takes no salt. */
export const hasUnsaltedCall = (data: Hex): boolean => data.includes(selectorOf('createProxy(address,bytes)'))

/** The contract that says that it made this proxy. The proxy is indexed from 1.4.1, and leads the data before that. */
export function factoryIn(logs: readonly Log[], proxy: Address): Address | undefined {
  const log = logs.find(({ topics: [topic, indexed], data }) => {
    const first = indexed ?? (data.slice(0, 66) as Hex)
    return topic && PROXY_CREATIONS.includes(topic) && first.length === 66 && addressInWord(first) === proxy
  })
  return log && getAddress(log.address)
}
