import { type Address, parseAbi, zeroAddress } from 'viem'
import { unlessNetworkFails } from '../../errors.js'
import { getCode, view } from '../../network/eth.js'
import { plural } from '../../view/layout.js'
import { type ApprovalPlace, keeperOf, type Lead, PERMIT2 } from './approval-leads.js'
import { type AuditSource, atMost } from './source.js'

const MOST_LEADS = 2000
const MOST_NAMED = 5
/** Ample for an honest getter, and too little to tie up the node or to build a huge answer. */
const GAS_FOR_STRANGERS = 300_000n

const abi = parseAbi([
  'function allowance(address owner, address spender) view returns (uint256)',
  'function isApprovedForAll(address owner, address spender) view returns (bool)',
  'function getApproved(uint256 id) view returns (address)',
  'function ownerOf(uint256 id) view returns (address)',
])
const permit2Abi = parseAbi([
  'function allowance(address owner, address token, address spender) view returns (uint160 amount, uint48 expiration, uint48 nonce)',
])

export type LiveApproval = ApprovalPlace & {
  amount: bigint | 'all'
  /** Permit2's, in seconds since 1970. */
  expiration?: bigint
  /** The token has no approval for Permit2, so this waits for one. */
  isDormant?: boolean
  isOwn: boolean
}

type Reading = Omit<LiveApproval, keyof ApprovalPlace | 'isOwn'> & { spender?: Address }

/** `undefined` if the contract reverts, or gives no such value. */
async function readLive(source: AuditSource, { place, isOwn }: Lead): Promise<Reading | undefined> {
  const { rpc, address, safe } = source
  const gas = isOwn ? undefined : GAS_FOR_STRANGERS
  const token = { to: place.token, abi, gas }
  switch (place.standard) {
    case 'erc20': {
      const amount = await view(rpc, token, 'allowance', [address, place.spender])
      return amount === undefined ? undefined : { amount }
    }
    case 'operator': {
      const isApproved = await view(rpc, token, 'isApprovedForAll', [address, place.spender])
      return isApproved === undefined ? undefined : { amount: isApproved ? 'all' : 0n }
    }
    case 'erc721': {
      const [owner, spender] = await Promise.all([
        view(rpc, token, 'ownerOf', [place.id]),
        view(rpc, token, 'getApproved', [place.id]),
      ])
      // Both revert for an NFT that was burnt.
      if (owner !== address) return { amount: 0n }
      return spender && { spender, amount: spender === zeroAddress ? 0n : 1n }
    }
    case 'permit2': {
      const [allowance, backing] = await Promise.all([
        view(rpc, { to: place.through, abi: permit2Abi, gas }, 'allowance', [address, place.token, place.spender]),
        view(rpc, token, 'allowance', [address, place.through]),
      ])
      // Forks of Permit2 exist. One that the token does not obey is only a claim about somebody else's token.
      if (!backing && !PERMIT2.includes(place.through)) return { amount: 0n }
      if (!allowance) return undefined
      const expiration = BigInt(allowance[1])
      return { amount: expiration < safe.block.timestamp ? 0n : allowance[0], expiration, isDormant: backing === 0n }
    }
  }
}

/** What each lead's contract says now. One round trip, and one more if some do not answer. */
export async function readApprovals(source: AuditSource, leads: readonly Lead[]): Promise<LiveApproval[]> {
  const unanswered = new Set<Address>()
  async function follow(lead: Lead): Promise<LiveApproval[]> {
    const { place, isOwn, isRevoked } = lead
    const live = await readLive(source, lead).catch(unlessNetworkFails)
    if (live) return live.amount === 0n ? [] : [{ ...place, ...live, isOwn }]
    if (!isRevoked) unanswered.add(keeperOf(place))
    return []
  }
  const asked = atMost(source, 'approvals', MOST_LEADS, 'possible approvals', leads)
  const approvals = (await Promise.all(asked.map(follow))).flat()

  const contracts = [...unanswered]
  const codes = await Promise.all(contracts.map((contract) => getCode(source.rpc, contract).catch(unlessNetworkFails)))
  const unread = contracts.filter((_, index) => codes[index] !== '0x')
  if (unread.length > 0) {
    const named = `${unread.slice(0, MOST_NAMED).join(', ')}${unread.length > MOST_NAMED ? ' and others' : ''}`
    const message = `${plural(unread.length, 'contract')} may hold an approval by this Safe, and gave no answer on whether it stands: ${named}. Spam tokens do that.`
    source.gaps.push({ part: 'approvals', message })
  }
  return approvals
}
