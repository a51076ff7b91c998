import type { Address } from 'viem'
import { getCode } from '../network/eth.js'
import type { Rpc } from '../network/rpc.js'
import type { SafeOnChain } from '../network/safe-state.js'
import type { StoragePort } from '../ports/storage.js'
import type { Action } from '../protocols/actions.js'
import { knownContracts } from '../safe/deployments.js'
import type { Proposal } from '../safe/proposal.js'
import { type KnownElsewhere, readKnownElsewhere, type StoredAddresses } from '../store/known-addresses.js'
import type { OtherChainRecipient } from './checks/facts.js'
import { addressesJudgedIn } from './checks/lookalike.js'
import { recipientOf } from './checks/recipient.js'
import type { ExplainedCall } from './decode/explain.js'
import { type KnownAddresses, knownAddresses } from './known-addresses.js'
import { type Mentions, mentionsInCall } from './mentions.js'

const MOST_ASKED = 1000

type Signed = Pick<Proposal, 'chainId' | 'safe' | 'snapshot'>

/** What a review looks for lookalikes in. `actions` are those besides the calls' own. */
interface Contents {
  calls: readonly ExplainedCall[]
  actions: readonly Action[]
  typed?: Mentions
}

function searchedIn({ calls, actions, typed }: Contents): { addresses: Address[]; bytes: number } {
  const mentions = [...calls.map(mentionsInCall), ...(typed ? [typed] : [])]
  const allActions = [...calls.flatMap((call) => call.actions), ...actions]
  return {
    addresses: [
      ...calls.map(({ to }) => to),
      ...allActions.flatMap(addressesJudgedIn),
      ...mentions.flatMap(({ addresses }) => addresses),
    ],
    bytes: mentions.flatMap(({ data }) => data).reduce((sum, data) => sum + data.length / 2 - 1, 0),
  }
}

/** Owners count as known only when they are read from the chain. A stored list of them may have come in a file. */
export function knownAddressesFor(
  { chain, live }: SafeOnChain,
  { safe, snapshot }: Signed,
  { labels, payees, tokens, contracts }: StoredAddresses,
  contents: Contents,
): KnownAddresses {
  const { owners = [], modules = [], guard, moduleGuard, fallbackHandler } = live?.safe ?? {}
  const installed = [...modules, guard, moduleGuard, fallbackHandler].filter((address) => address !== undefined)
  const official = knownContracts(chain).map(({ address }) => address)
  return knownAddresses([safe, ...labels.keys()], {
    trusted: [...owners, ...payees],
    used: [...official, ...installed, ...tokens, ...contracts],
    claimed: live ? [] : snapshot?.owners,
    searched: searchedIn(contents),
  })
}

/** An address with no code that has sent a transaction is a key's, and a key works on every chain. */
async function isInUse(rpc: Rpc, address: Address): Promise<boolean> {
  const [code, nonce] = await Promise.all([
    getCode(rpc, address),
    rpc.quantity('eth_getTransactionCount', address, 'latest'),
  ])
  return code !== '0x' || nonce > 0n
}

/** The recipients that are known only on another chain, unless this chain shows that they exist here too. */
export async function readOtherChainRecipients(
  storage: StoragePort,
  { live }: SafeOnChain,
  { chainId, safe }: Signed,
  { labels, payees }: StoredAddresses,
  actions: readonly Action[],
): Promise<Map<Address, OtherChainRecipient>> {
  const recipients = new Set(actions.flatMap((action) => recipientOf(action) ?? []))
  for (const address of [safe, ...labels.keys(), ...payees, ...(live?.safe.owners ?? [])]) recipients.delete(address)
  if (recipients.size === 0) return new Map()
  const elsewhere = [...(await readKnownElsewhere(storage, chainId))].filter(([address]) => recipients.has(address))

  async function check([address, known]: [Address, KnownElsewhere], index: number) {
    const rpc = index < MOST_ASKED ? live?.rpc : undefined
    if (rpc && (await isInUse(rpc, address))) return []
    return [[address, { ...known, isChecked: rpc !== undefined }] as const]
  }
  return new Map((await Promise.all(elsewhere.map(check))).flat())
}
