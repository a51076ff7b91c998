import { type Address, decodeFunctionData, type Hex, pad, parseAbi, toEventSelector, zeroAddress } from 'viem'
import { withChecksum } from '../../abi/checksum.js'
import { unlessThrows } from '../../errors.js'
import type { MinedLog } from '../../network/eth.js'
import { type SearchOptions, searchLogs } from '../../network/log-search.js'
import { groupsOf } from '../../review/view/groups.js'
import type { Call } from '../../safe/transaction.js'
import { eventIn } from './events.js'
import { type AuditSource, searchGaps } from './source.js'

/** On most chains, and on zkSync Era. */
export const PERMIT2: readonly Address[] = [
  '0x000000000022D473030F116dDEE9F6B43aC78BA3',
  '0x0000000000225e31D15943971F47aD3022F714Fa',
]

// ERC-20 and ERC-721 share a topic, and differ in whether the last value is indexed.
const nftAbi = parseAbi(['event Approval(address indexed owner, address indexed spender, uint256 indexed id)'])
const tokenAbi = parseAbi([
  'event Approval(address indexed owner, address indexed spender, uint256 amount)',
  'event ApprovalForAll(address indexed owner, address indexed spender, bool approved)',
])
const permit2Abi = parseAbi([
  'event Approval(address indexed owner, address indexed token, address indexed spender, uint160 amount, uint48 expiration)',
  'event Permit(address indexed owner, address indexed token, address indexed spender, uint160 amount, uint48 expiration, uint48 nonce)',
])

const approvingAbi = parseAbi([
  'function approve(address spender, uint256 amount)',
  'function increaseAllowance(address spender, uint256 amount)',
  'function setApprovalForAll(address spender, bool approved)',
  'function approve(address token, address spender, uint160 amount, uint48 expiration)',
])

/** Where an approval would be stored. */
export type ApprovalPlace = { token: Address; spender: Address } & (
  | { standard: 'erc20' | 'operator' }
  | { standard: 'erc721'; id: bigint }
  | { standard: 'permit2'; through: Address }
)

/** Any contract can emit such a log, so it says only where to look. */
export interface Lead {
  place: ApprovalPlace
  /** The newest log takes the approval back. */
  isRevoked: boolean
  /** One of its logs came from a transaction in which the Safe executed something. */
  isOwn: boolean
}

function claimIn(log: MinedLog): Omit<Lead, 'isOwn'> | undefined {
  const emitter = withChecksum(log.address)
  const permit = eventIn(permit2Abi, log)?.args
  if (permit) {
    const { token, spender, amount } = permit
    return { place: { standard: 'permit2', token, spender, through: emitter }, isRevoked: amount === 0n }
  }
  if (log.topics.length === 4) {
    const nft = eventIn(nftAbi, log)?.args
    const place = nft && ({ standard: 'erc721', token: emitter, spender: nft.spender, id: nft.id } as const)
    return place && { place, isRevoked: place.spender === zeroAddress }
  }
  const args = eventIn(tokenAbi, log)?.args
  if (!args) return undefined
  const between = { token: emitter, spender: args.spender }
  return 'amount' in args
    ? { place: { standard: 'erc20', ...between }, isRevoked: args.amount === 0n }
    : { place: { standard: 'operator', ...between }, isRevoked: !args.approved }
}

/** The contract that holds the approval. */
export const keeperOf = (place: ApprovalPlace): Address => (place.standard === 'permit2' ? place.through : place.token)

/** An NFT has one spender at a time. */
const keyOf = (place: ApprovalPlace): string =>
  [place.standard, keeperOf(place), place.token, place.standard === 'erc721' ? place.id : place.spender].join()

function leadsIn(logs: readonly MinedLog[], ownTransactions: ReadonlySet<Hex>): Lead[] {
  const leads = new Map<string, Lead>()
  for (const log of logs) {
    const claim = claimIn(log)
    if (!claim) continue
    const key = keyOf(claim.place)
    leads.set(key, { ...claim, isOwn: ownTransactions.has(log.txHash) || leads.get(key)?.isOwn === true })
  }
  return [...leads.values()]
}

/** The Safe's own first, and one of each contract in turn, so that a flood of false logs pushes out only itself. */
function likeliestFirst(leads: readonly Lead[]): Lead[] {
  const standing = ({ isRevoked, isOwn }: Lead): number => (isRevoked ? 2 : isOwn ? 0 : 1)
  return groupsOf(leads, (lead) => `${standing(lead)} ${keeperOf(lead.place)}`)
    .flatMap((group) => group.map((lead, turn) => ({ lead, turn })))
    .sort((a, b) => standing(a.lead) - standing(b.lead) || a.turn - b.turn)
    .map(({ lead }) => lead)
}

function placeOf({ to, data }: Call): ApprovalPlace | undefined {
  const args = unlessThrows(() => decodeFunctionData({ abi: approvingAbi, data }).args)
  if (!args) return undefined
  if (args.length === 4)
    return args[2] ? { standard: 'permit2', token: args[0], spender: args[1], through: to } : undefined
  if (!args[1]) return undefined
  return { standard: args[1] === true ? 'operator' : 'erc20', token: to, spender: args[0] }
}

/** The approvals among the Safe's own calls that no log shows: an RPC may leave logs out, and a token may write none. */
export function unloggedLeads(calls: readonly Call[], logged: readonly Lead[]): Lead[] {
  const seen = new Set(logged.map(({ place }) => keyOf(place)))
  // An NFT's `approve` reads like a token's.
  const nfts = new Set(logged.flatMap(({ place }) => (place.standard === 'erc721' ? [place.token] : [])))
  const places = new Map(calls.flatMap((call) => placeOf(call) ?? []).map((place) => [keyOf(place), place]))
  return [...places]
    .filter(([key, { standard, token }]) => !seen.has(key) && !(standard === 'erc20' && nfts.has(token)))
    .map(([, place]) => ({ place, isRevoked: false, isOwn: true }))
}

interface LeadSearch extends Pick<SearchOptions, 'onProgress'> {
  from: bigint
  ownTransactions: ReadonlySet<Hex>
  /** The tokens that this machine knows the Safe to have used. */
  knownTokens: readonly Address[]
}

export async function findLeads(source: AuditSource, search: LeadSearch): Promise<Lead[]> {
  const { rpc, address, safe, gaps } = source
  const { from, ownTransactions, knownTokens, onProgress } = search
  const range = { from, to: safe.block.number }
  const events = [...tokenAbi, ...permit2Abi].map((event) => toEventSelector(event))
  const topics = [events, pad(address).toLowerCase() as Hex]
  let found = await searchLogs(rpc, { topics }, range, { onProgress })
  gaps.push(...searchGaps('approvals', 'approvals', found))
  // Some nodes search only the logs of contracts that are named.
  if (found.unsearched[0]?.from === range.from && found.unsearched[0].to === range.to)
    found = await searchLogs(rpc, { address: [...PERMIT2, ...knownTokens], topics }, range, { onProgress })
  return likeliestFirst(leadsIn(found.logs, ownTransactions))
}
