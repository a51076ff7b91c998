import type { Address } from 'viem'
import { loadSignatureTable } from '../../abi/signature-table.js'
import type { Context } from '../../context.js'
import { SafeError } from '../../errors.js'
import { connectUnlessOffline } from '../../network/connect.js'
import { contractsByAddress, type DecodedCall, decodeTransaction, flatten } from '../../review/decode/calls.js'
import { explain } from '../../review/decode/explain.js'
import { TokenFinder } from '../../review/decode/tokens.js'
import { tokensOf } from '../../review/mentions.js'
import type { AddressNames } from '../../review/review-data.js'
import { groupsOf } from '../../review/view/groups.js'
import { sentenceOf } from '../../review/view/sentence.js'
import { wordingOf } from '../../review/wording.js'
import type { Proposal } from '../../safe/proposal.js'
import type { Call } from '../../safe/transaction.js'
import { type Chain, chainOrStandIn, listChains } from '../../store/chains.js'
import { readKnownAddresses } from '../../store/known-addresses.js'
import { isSandbox } from '../../store/sandbox.js'
import { withinSeconds } from '../../waiting.js'
import type { Account } from '../resolve/accounts.js'

/** A list is worth having without its tokens' decimals, so it waits no longer for them. */
const PATIENCE_SECONDS = 2
const SANDBOX_SECONDS = 60

type Worded = Pick<Proposal, 'safe' | 'methods'> & { tx: Call }
type TokenNames = Pick<AddressNames, 'tokens' | 'knownSymbols'>

async function decode(chain: Chain, { safe, tx, methods }: Worded): Promise<DecodedCall[]> {
  const sources = { contracts: contractsByAddress(chain), methods }
  const calls = flatten(decodeTransaction(safe, tx, sources))
  if (calls.every(({ data, decoding, namedBy }) => data === '0x' || (decoding && !namedBy))) return calls
  return flatten(decodeTransaction(safe, tx, { ...sources, table: await loadSignatureTable() }))
}

async function askChain(context: Context, chain: Chain, tokens: Address[], own: Address[]) {
  const rpc = await connectUnlessOffline(context, chain)
  if (!rpc) return undefined
  const finder = new TokenFinder({ chain, live: { rpc } })
  const [knownSymbols] = await Promise.all([finder.knownSymbols(own), finder.learn(tokens)])
  return { tokens: [...finder.found], knownSymbols }
}

/** From the lists and, only if those lack one, from the chain. */
async function readTokenNames(context: Context, chain: Chain, tokens: Address[], own: Address[]): Promise<TokenNames> {
  const listed = new TokenFinder({ chain })
  await listed.learn(tokens)
  const offline = { tokens: [...listed.found] }
  if (tokens.every((token) => listed.found.get(token)?.listed)) return offline
  try {
    const seconds = isSandbox(chain) ? SANDBOX_SECONDS : PATIENCE_SECONDS
    // A connection that is opened under the deadline ends with it, and so must not be kept.
    const connections = new Map(context.connections)
    const ask = (signal: AbortSignal) => askChain({ ...context, signal, connections }, chain, tokens, own)
    return (await withinSeconds(seconds, context.signal, ask)) ?? offline
  } catch (error) {
    if (error instanceof SafeError && !context.signal.aborted) return offline
    throw error
  }
}

async function sentencesOfSafe<T extends Worded>(
  context: Context,
  chain: Chain,
  safe: Address,
  proposals: readonly T[],
) {
  const stored = await readKnownAddresses(context.storage, { chainId: chain.chainId, safe })
  const decoded = await Promise.all(proposals.map((proposal) => decode(chain, proposal)))
  const used = decoded.map((calls) => new Set(calls.flatMap((call) => explain(call, chain).actions.flatMap(tokensOf))))
  const all = new Set(used.flatMap((tokens) => [...tokens]))
  const { tokens, knownSymbols } = await readTokenNames(context, chain, [...all], stored.tokens)
  const names = { safe, labels: [...stored.labels], contracts: [...contractsByAddress(chain).values()], knownSymbols }
  return proposals.map((proposal, index): [T, string] => {
    // What one transaction takes for a token may be another's recipient.
    const own = tokens.filter(([token]) => used[index]?.has(token))
    const words = wordingOf({ chain, names: { ...names, tokens: own } })
    const calls = (decoded[index] ?? []).map((call) => explain(call, chain, words.tokens))
    return [proposal, sentenceOf(calls, words)]
  })
}

/** What each transaction does, in the review's words. Nothing is simulated or checked, and no ABI is looked up. */
export async function readSentences(context: Context, proposals: readonly Proposal[]): Promise<Map<Proposal, string>> {
  const chains = await listChains(context.storage)
  const bySafe = groupsOf(proposals, ({ chainId, safe }) => `${chainId} ${safe}`)
  const sentences = bySafe.map((group) =>
    sentencesOfSafe(context, chainOrStandIn(chains, group[0].chainId), group[0].safe, group),
  )
  return new Map((await Promise.all(sentences)).flat())
}

/** The same for calls that are no transaction yet. */
export async function sentencesOfCalls(
  context: Context,
  { chain, address }: Account,
  calls: readonly (Call & { methods?: string[] })[],
): Promise<string[]> {
  const worded = calls.map((tx) => ({ safe: address, tx, methods: tx.methods }))
  return (await sentencesOfSafe(context, chain, address, worded)).map(([, sentence]) => sentence)
}
