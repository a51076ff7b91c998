import { type Address, type Hex, keccak256 } from 'viem'
import type { AbiEntry } from '../abi/entries.js'
import type { Context } from '../context.js'
import { hasCode, networkError, type SafeError } from '../errors.js'
import { readAbi } from '../formats/abi-file.js'
import { isObject } from '../is-object.js'
import { ABIS_FOLDER, cachedAbis } from '../store/abis.js'
import type { Chain } from '../store/chains.js'
import { SANDBOX } from '../store/sandbox.js'
import { readSettings, SETTINGS } from '../store/settings.js'
import { brief } from '../view/harmless.js'
import { sleep } from '../waiting.js'
import { backOff, jsonOf, sendHttp } from './http.js'
import { type Contract, resolveProxies } from './proxies.js'
import { createRateLimiter, type RateLimiter } from './rate-limiter.js'
import type { Rpc } from './rpc.js'

const MAX_SLOW_DOWNS = 3
/** What a free key allows. */
const ETHERSCAN_CALLS_PER_SECOND = 3
/** No public source knows these, so none is told about them. */
const PRIVATE_CHAINS = [SANDBOX.chainId, '1337', '31337']

export interface FetchedAbis {
  /** The contract's own first, then its implementations'. */
  abis: { source: string; entries: AbiEntry[] }[]
  /** Why a source could not say. That is never the same as the contract being unverified. */
  failure?: string
}

interface AbiSource {
  name: string
  url(address: Address): string
  pace: RateLimiter
  /** The ABI, `undefined` if it is not verified, or `busy`. */
  read(status: number, body: unknown): unknown
}

const refusal = (name: string, why: string): SafeError => networkError(`${name} ${why}.`, 'Give --abi.')

async function sourcesFor(context: Context, { chainId }: Chain): Promise<AbiSource[]> {
  const { abiLookup, sourcifyUrl, etherscanUrl, etherscanApiKey } = await readSettings(context)
  const sourcify: AbiSource = {
    name: 'Sourcify',
    pace: (request) => request(),
    url: (address) => `${sourcifyUrl.replace(/\/+$/, '')}/v2/contract/${chainId}/${address}?fields=abi`,
    read(status, body) {
      if (status === 429) return 'busy'
      if (isObject(body) && (body.match === null || body.customCode === 'unsupported_chain')) return undefined
      if (status === 200 && isObject(body) && Array.isArray(body.abi)) return body.abi
      throw refusal('Sourcify', `answered with HTTP ${status} and no ABI`)
    },
  }
  const etherscan: AbiSource = {
    name: 'Etherscan',
    pace: createRateLimiter(ETHERSCAN_CALLS_PER_SECOND, context.signal),
    url: (address) =>
      `${etherscanUrl}?chainid=${chainId}&module=contract&action=getabi&address=${address}&apikey=${encodeURIComponent(etherscanApiKey)}`,
    read(status, body) {
      const result = isObject(body) && typeof body.result === 'string' ? body.result : `HTTP ${status}`
      if (/not verified/i.test(result.slice(0, 100))) return undefined
      if (status === 429 || /rate limit reached/i.test(result.slice(0, 100))) return 'busy'
      if (isObject(body) && body.status === '1') return result
      throw refusal('Etherscan', `refused: ${brief(result.replaceAll(etherscanApiKey, '…'), 100)}`)
    },
  }
  const isUseful = (url: string, setting: 'sourcifyUrl' | 'etherscanUrl'): boolean =>
    !PRIVATE_CHAINS.includes(chainId) || url !== SETTINGS[setting].fallback
  if (abiLookup === 'false') return []
  return [
    ...(isUseful(sourcifyUrl, 'sourcifyUrl') ? [sourcify] : []),
    ...(etherscanApiKey && isUseful(etherscanUrl, 'etherscanUrl') ? [etherscan] : []),
  ]
}

async function ask(context: Context, source: AbiSource, address: Address): Promise<AbiEntry[] | undefined> {
  const timeoutSeconds = Number((await readSettings(context)).timeout)
  const request = { url: source.url(address), peer: source.name, hint: 'Give --abi.', timeoutSeconds }
  for (let slowDowns = 0; slowDowns <= MAX_SLOW_DOWNS; slowDowns++) {
    const reply = await source.pace(() => sendHttp(context, request))
    const answer = source.read(reply.status, jsonOf(reply))
    if (answer !== 'busy') return answer === undefined ? undefined : readAbi(answer, `The answer of ${source.name}`)
    await sleep(backOff(slowDowns, reply), context.signal)
  }
  throw refusal(source.name, 'keeps answering that there are too many requests')
}

const cacheKey = ({ chainId }: Chain, address: Address): string => `${ABIS_FOLDER}/${chainId}-${address.toLowerCase()}`

async function cachedAbi(
  { storage }: Context,
  chain: Chain,
  address: Address,
  code?: Hex,
): Promise<FetchedAbis['abis']> {
  const cached = await cachedAbis.read(storage, cacheKey(chain, address))
  return cached && (!code || cached.codeHash === keccak256(code))
    ? [{ source: cached.source, entries: readAbi(cached.abi, 'A cached ABI') }]
    : []
}

async function abiOf(
  context: Context,
  chain: Chain,
  { address, code }: Contract,
  sources: readonly AbiSource[],
): Promise<FetchedAbis> {
  const abis = await cachedAbi(context, chain, address, code)
  let failure: string | undefined
  for (const source of abis.length > 0 ? [] : sources) {
    try {
      const entries = await ask(context, source, address)
      if (!entries) continue
      const abi = entries.map(({ kind, name, inputs, mutability }) => ({
        type: kind,
        name,
        inputs,
        stateMutability: mutability,
      }))
      const cached = { source: source.name, codeHash: keccak256(code), abi }
      await cachedAbis.update(context.storage, cacheKey(chain, address), () => cached)
      return { abis: [{ source: source.name, entries }] }
    } catch (error) {
      if (!hasCode(error, 'network') && !hasCode(error, 'bad-input')) throw error
      failure ??= error.message
    }
  }
  return { abis, failure }
}

/** The ABIs for a contract. Of a diamond, only the facets that serve `selectors` are looked up, if those are given. */
export type AbiFetcher = (to: Address, selectors?: readonly Hex[]) => Promise<FetchedAbis>

/**
 * It reads the cache alone when there is no RPC, and looks nothing up unless `lookUp` is set. Its look-ups share one
 * pace, and an implementation behind several proxies is asked for once.
 */
export async function createAbiFetcher(
  context: Context,
  chain: Chain,
  rpc: Rpc | undefined,
  lookUp: boolean,
): Promise<AbiFetcher> {
  if (!rpc) return async (to) => ({ abis: await cachedAbi(context, chain, to) })
  const sources = lookUp && !context.options.offline ? await sourcesFor(context, chain) : []
  const asked = new Map<Address, Promise<FetchedAbis>>()
  function once(contract: Contract): Promise<FetchedAbis> {
    const result = asked.get(contract.address) ?? abiOf(context, chain, contract, sources)
    asked.set(contract.address, result)
    return result
  }
  return async (to, selectors) => {
    const results = await Promise.all((await resolveProxies(rpc, to, selectors)).map(once))
    return { abis: results.flatMap(({ abis }) => abis), failure: results.find(({ failure }) => failure)?.failure }
  }
}
