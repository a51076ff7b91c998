import {
  type Address,
  bytesToHex,
  concatBytes,
  encodeFunctionData,
  getAddress,
  type Hex,
  namehash,
  parseAbi,
  zeroAddress,
} from 'viem'
import { parseSignature } from '../formats/abi.js'
import { decodeCall } from '../formats/abi-decode.js'
import { utf8 } from '../formats/text.js'
import { call, getCode, view } from './eth.js'
import type { Rpc } from './rpc.js'

const REGISTRY = '0x00000000000C2E074eC69A0dFb2997BA6C7d2e1e'
const UNIVERSAL_RESOLVER = '0xeEeEEEeE14D718C2B47D9923Deab1335E144EeEe'

const abi = parseAbi([
  'function resolver(bytes32 node) view returns (address)',
  'function resolve(bytes name, bytes data) view returns (bytes, address)',
  'function addr(bytes32 node) view returns (address)',
  'function addr(bytes32 node, uint256 coinType) view returns (bytes)',
])

/** Only plain ASCII, which needs no normalising and cannot imitate another name with foreign letters. */
export const isEnsName = (text: string): boolean => /^([a-z0-9_-]{1,63}\.){1,8}[a-z]{2,20}$/i.test(text)

export const hasEns = async (rpc: Rpc): Promise<boolean> => (await getCode(rpc, REGISTRY)) !== '0x'

async function askResolver(rpc: Rpc, name: string, data: Hex): Promise<Hex | undefined> {
  const wireName = bytesToHex(
    concatBytes([...name.split('.'), ''].flatMap((label) => [Uint8Array.of(label.length), utf8(label)])),
  )
  const [universalCode, answer, resolver] = await Promise.all([
    getCode(rpc, UNIVERSAL_RESOLVER),
    view(rpc, { to: UNIVERSAL_RESOLVER, abi }, 'resolve', [wireName, data]),
    view(rpc, { to: REGISTRY, abi }, 'resolver', [namehash(name)]),
  ])
  if (universalCode !== '0x') return answer?.[0]
  const result = resolver && resolver !== zeroAddress ? await call(rpc, { to: resolver, data }) : undefined
  return result?.ok ? result.data : undefined
}

/**
 * A name's address on the RPC's own chain, or with `forChain` its record for that other chain (ENSIP-11). A name that is
 * kept off chain does not resolve, since that would mean calling a host that nobody configured.
 */
export async function resolveEns(rpc: Rpc, text: string, forChain?: string): Promise<Address | undefined> {
  const name = text.toLowerCase()
  const node = namehash(name)
  const args = forChain ? ([node, BigInt(forChain) | 0x80000000n] as const) : ([node] as const)
  const answer = await askResolver(rpc, name, encodeFunctionData({ abi, functionName: 'addr', args }))
  const shape = parseSignature(`answer(${forChain ? 'bytes' : 'address'})`)
  const decoded = answer && decodeCall([shape], `${shape.selector}${answer.slice(2)}`)
  const address = decoded?.exact ? String(decoded.args[0]) : ''
  return address.length === 42 && address !== zeroAddress ? getAddress(address) : undefined
}
