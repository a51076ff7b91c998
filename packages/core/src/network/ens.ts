import {
  type Address,
  bytesToHex,
  concatBytes,
  decodeFunctionResult,
  encodeFunctionData,
  getAddress,
  type Hex,
  namehash,
  parseAbi,
  zeroAddress,
} from 'viem'
import { decodeCall } from '../abi/decode.js'
import { parseSignature } from '../abi/entries.js'
import { unlessThrows } from '../errors.js'
import { utf8 } from '../formats/text.js'
import { callParameters, getCode, view } from './eth.js'
import type { Rpc } from './rpc.js'
import { RpcRefusal } from './rpc-errors.js'

const REGISTRY = '0x00000000000C2E074eC69A0dFb2997BA6C7d2e1e'
const UNIVERSAL_RESOLVER = '0xeEeEEEeE14D718C2B47D9923Deab1335E144EeEe'
/** The error by which a resolver sends its caller to a web host (ERC-3668). */
const OFFCHAIN_LOOKUP = '0x556f1830'

const abi = parseAbi([
  'function resolver(bytes32 node) view returns (address)',
  'function resolve(bytes name, bytes data) view returns (bytes, address)',
  'function addr(bytes32 node) view returns (address)',
  'function addr(bytes32 node, uint256 coinType) view returns (bytes)',
])

/** Only plain ASCII, which needs no normalising and cannot imitate another name with foreign letters. */
export const isEnsName = (text: string): boolean => /^([a-z0-9_-]{1,63}\.){1,8}[a-z]{2,20}$/i.test(text)

export const hasEns = async (rpc: Rpc): Promise<boolean> => (await getCode(rpc, REGISTRY)) !== '0x'

type ResolverAnswer = Hex | 'off-chain' | undefined

async function ask(rpc: Rpc, to: Address, data: Hex): Promise<ResolverAnswer> {
  try {
    return await rpc.bytes('eth_call', callParameters({ to, data }), 'latest')
  } catch (error) {
    if (!(error instanceof RpcRefusal) || error.revertData === undefined) throw error
    return error.revertData.toLowerCase().startsWith(OFFCHAIN_LOOKUP) ? 'off-chain' : undefined
  }
}

/** The resolver's own answer, from inside the universal resolver's. */
function unwrap(answer: ResolverAnswer): ResolverAnswer {
  if (answer === undefined || answer === 'off-chain') return answer
  return unlessThrows(() => decodeFunctionResult({ abi, functionName: 'resolve', data: answer })[0])
}

async function askResolver(rpc: Rpc, name: string, data: Hex): Promise<ResolverAnswer> {
  const wireName = bytesToHex(
    concatBytes([...name.split('.'), ''].flatMap((label) => [Uint8Array.of(label.length), utf8(label)])),
  )
  const [universalCode, answer, resolver] = await Promise.all([
    getCode(rpc, UNIVERSAL_RESOLVER),
    ask(rpc, UNIVERSAL_RESOLVER, encodeFunctionData({ abi, functionName: 'resolve', args: [wireName, data] })),
    view(rpc, { to: REGISTRY, abi }, 'resolver', [namehash(name)]),
  ])
  if (universalCode !== '0x') return unwrap(answer)
  return resolver && resolver !== zeroAddress ? ask(rpc, resolver, data) : undefined
}

/**
 * A name's address on the RPC's own chain, or with `forChain` its record for that other chain (ENSIP-11). A name that is
 * kept off chain is not followed, since that would mean calling a host that nobody configured.
 */
export async function resolveEns(
  rpc: Rpc,
  text: string,
  forChain?: string,
): Promise<Address | 'off-chain' | undefined> {
  const name = text.toLowerCase()
  const node = namehash(name)
  const args = forChain ? ([node, BigInt(forChain) | 0x80000000n] as const) : ([node] as const)
  const answer = await askResolver(rpc, name, encodeFunctionData({ abi, functionName: 'addr', args }))
  if (answer === 'off-chain') return answer
  const shape = parseSignature(`answer(${forChain ? 'bytes' : 'address'})`)
  const decoded = answer && decodeCall([shape], `${shape.selector}${answer.slice(2)}`)
  const address = decoded?.exact ? String(decoded.args[0]) : ''
  return address.length === 42 && address !== zeroAddress ? getAddress(address) : undefined
}
