import type { Context } from '../../context.js'
import { hasCode, networkError, type SafeError } from '../../errors.js'
import type { Chain } from '../../store/chains.js'
import { readSettings } from '../../store/settings.js'
import { throwIfCancelled } from '../../waiting.js'
import { maskUrl } from '../http.js'
import { RpcEndpoint, type RpcReply, type RpcRequest } from '../rpc-endpoint.js'
import { RpcRefusal } from '../rpc-errors.js'
import { httpTransport } from '../rpc-transport.js'
import { atBlock, type Claim } from './claims.js'
import { sharesOperator } from './operators.js'
import { type Pin, revertIn } from './pinned-rpc.js'
import { steadinessOf } from './reads.js'
import { headIn, type Repeated, type Testimony, type Verdict, verdictOn } from './verdict.js'

/** A second opinion is not worth a long wait. */
const PATIENCE = { ms: 4000, msPerRead: 5 }

const witnessName = (url: string): string => `The witness (${maskUrl(url)})`

/** Throws a `network` error unless the witness is independent, serves the chain, and answers in time. */
async function exchange(context: Context, chain: Chain, url: string, requests: RpcRequest[]): Promise<RpcReply[]> {
  const hint = `Set another with \`safe config chains edit ${chain.shortName} --witness-url <url>\`.`
  const failure = (problem: string): SafeError => networkError(`${witnessName(url)} ${problem}.`, hint)
  if (sharesOperator(url, chain.rpcUrls)) throw failure("is the chain's own RPC, and so confirms nothing")
  const timeoutSeconds = Number((await readSettings(context)).timeout)
  const patience = PATIENCE.ms + PATIENCE.msPerRead * requests.length
  const deadline = new AbortController()
  const giveUp = (): void => deadline.abort()
  const timer = setTimeout(giveUp, patience)
  throwIfCancelled(context.signal)
  context.signal.addEventListener('abort', giveUp)
  try {
    const { signal } = deadline
    const transport = httpTransport({ ...context, signal }, { url, peer: 'The witness', hint, timeoutSeconds })
    return await new RpcEndpoint(transport, chain.chainId, signal, context.ui.warn).exchange(requests, true)
  } catch (error) {
    if (!hasCode(error, 'cancelled') || context.signal.aborted) throw error
    throw failure(`did not answer within ${Math.round(patience / 1000)} seconds`)
  } finally {
    clearTimeout(timer)
    context.signal.removeEventListener('abort', giveUp)
    giveUp()
  }
}

function repeated(claim: Claim, { result, error }: RpcReply = {}): Repeated {
  if (!error) return { claim, answer: { result } }
  return { claim, answer: revertIn(new RpcRefusal('', claim.method, error)) ?? { refusal: error.message } }
}

/** Of each read that seldom changes, the claim for the newest block. */
function steadyClaims(claims: readonly Claim[]): Claim[] {
  const oldestFirst = claims.filter(steadinessOf).toSorted((a, b) => Number(a.block - b.block))
  return [...new Map(oldestFirst.map((claim) => [JSON.stringify(atBlock(claim, 'latest')), claim])).values()]
}

/** One round trip, which also checks the witness's chain id. */
export async function hearWitness(
  context: Context,
  chain: Chain,
  url: string,
  claims: readonly Claim[],
): Promise<Testimony> {
  const peer = witnessName(url)
  const steady = steadyClaims(claims)
  const [newest, ...replies] = await exchange(context, chain, url, [
    { method: 'eth_getBlockByNumber', params: ['latest', false] },
    ...claims.map(({ method, params }) => ({ method, params })),
    ...steady.map((claim) => atBlock(claim, 'latest')),
  ])
  if (newest?.error) throw new RpcRefusal(peer, 'eth_getBlockByNumber', newest.error)
  const head = headIn(newest?.result)
  if (!head) throw networkError(`${peer} did not say which block it is at.`, 'Use another witness.')
  return {
    peer,
    head,
    reads: claims.map((claim, index) => repeated(claim, replies[index])),
    readsAtHead: steady.map((claim, index) => repeated(claim, replies[claims.length + index])),
  }
}

export async function askWitness(
  context: Context,
  chain: Chain,
  url: string,
  { claims, pins }: { claims: readonly Claim[]; pins: readonly Pin[] },
): Promise<Verdict> {
  try {
    return verdictOn(await hearWitness(context, chain, url, claims), pins, Date.now())
  } catch (error) {
    if (!hasCode(error, 'network')) throw error
    return { status: 'unavailable', reason: error.message.replace(/\.$/, '') }
  }
}
