import type { Address, Hex } from 'viem'
import type { Context } from '../../context.js'
import { badInput, falseHash, hasCode, safeNotFound, transactionNotFound } from '../../errors.js'
import {
  isUntrusted,
  readIndexedNonce,
  readItems,
  readServiceTransaction,
  type SkippedItem,
} from '../../formats/service.js'
import type { WalletLink } from '../../formats/wallet-link.js'
import { isOffline } from '../../network/connect.js'
import { ServiceClient } from '../../network/service-client.js'
import { countSignatures, withoutLeftOut } from '../../network/signature-count.js'
import { type Proposal, signedPayloadOf } from '../../safe/proposal.js'
import { listChains } from '../../store/chains.js'
import { listSafes } from '../../store/safes.js'
import {
  entryOf,
  findTransactions,
  listQueue,
  mergeTransactions,
  readTransaction,
  readTransactions,
  type StoredTransaction,
} from '../../store/transactions.js'
import { type Account, accountOf, resolveAccount } from '../resolve/accounts.js'

export function warnOfSkipped({ ui }: Context, leftOut: readonly SkippedItem[]): void {
  for (const { hash, reason } of leftOut) ui.warn(`${hash} is left out: ${reason}`)
}

/** The Safe that is named, or else every saved and deployed one whose chain has a service. */
export async function servedAccounts(context: Context, named: string | undefined): Promise<Account[]> {
  if (named !== undefined) return [await resolveAccount(context, named)]
  const [safes, chains] = await Promise.all([listSafes(context.storage), listChains(context.storage)])
  const accounts = safes.filter(({ creation }) => !creation).map((saved) => accountOf(chains, saved))
  const served = accounts.filter(({ chain }) => chain.serviceUrl)
  if (served.length === 0)
    throw safeNotFound(
      'No saved Safe is on a chain with a Transaction Service.',
      'Name one, or run `safe account open`.',
    )
  return served
}

export interface NonceRange {
  from: bigint
  to?: bigint
}

interface FetchedProposals {
  found: StoredTransaction[]
  leftOut: SkippedItem[]
}

const seenOnService = (proposal: Proposal): StoredTransaction => ({ ...proposal, provenance: 'service' })

function listPath(safe: Address, { from, to }: NonceRange): string {
  const nonces = from === to ? `nonce=${from}` : `nonce__gte=${from}${to === undefined ? '' : `&nonce__lte=${to}`}`
  return `/v2/safes/${safe}/multisig-transactions/?${nonces}&limit=200`
}

/** Recomputes each hash, and applies the range again rather than trust that the service did. */
function readProposals(
  items: readonly unknown[],
  { chain, address }: Account,
  { from, to }: NonceRange,
): FetchedProposals {
  const { found, leftOut } = readItems(items, (item) => readServiceTransaction(item, chain.chainId, address))
  const inRange = found.filter(({ tx }) => tx.nonce >= from && (to === undefined || tx.nonce <= to))
  return { found: inRange.map(seenOnService), leftOut }
}

/** A Safe's proposals that wait in a range of nonces. */
export async function fetchQueue(
  service: ServiceClient,
  account: Account,
  range: NonceRange,
): Promise<FetchedProposals> {
  return readProposals(await service.list(`${listPath(account.address, range)}&executed=false`), account, range)
}

/** What takes up a range of nonces. That includes what is executed, since the RPC may be behind the service. */
export async function fetchNoncesWithin(
  context: Context,
  account: Account,
  range: NonceRange,
  seconds: number,
): Promise<StoredTransaction[]> {
  const items = await ServiceClient.within(context, account.chain, seconds, (service) =>
    service.list(listPath(account.address, range)),
  )
  const trusted = items.filter((item) => !isUntrusted(item))
  const { found, leftOut } = readProposals(trusted, account, range)
  warnOfSkipped(context, leftOut)
  return found
}

/** The service gives the same empty list for a Safe that it has never heard of. */
export async function warnIfNotIndexed(
  { ui }: Context,
  service: ServiceClient,
  address: Address,
  nonce: bigint,
): Promise<void> {
  const info = await service.get(`/v1/safes/${address}/`)
  if (info === undefined) ui.warn(`${service.peer} does not know ${address} yet.`)
  else if ((readIndexedNonce(info) ?? nonce) !== nonce)
    ui.warn(`${service.peer} has this Safe at another nonce than the chain does.`)
}

export async function fetchTransaction(
  service: ServiceClient,
  chainId: string,
  safe: Address,
  hash: string,
): Promise<StoredTransaction | undefined> {
  const item = await service.get(`/v2/multisig-transactions/${hash}/`)
  const proposal = item === undefined ? undefined : readServiceTransaction(item, chainId, safe)
  if (proposal && proposal.safeTxHash !== hash) {
    throw falseHash(
      `Asked for ${hash}, the service gave another transaction, ${proposal.safeTxHash}.`,
      'Do not sign it. Get the transaction from its proposer directly.',
    )
  }
  return proposal && seenOnService(proposal)
}

/** Joins a fetched proposal with the stored copy, less any confirmation that is plainly false. */
async function mergeWithStored({ storage, ui }: Context, proposal: StoredTransaction): Promise<StoredTransaction> {
  const { leftOut } = await countSignatures(signedPayloadOf(proposal), proposal.signatures, undefined)
  for (const { signer, reason } of leftOut) ui.warn(`The service's confirmation by ${signer} is left out: ${reason}.`)
  return mergeTransactions(await readTransaction(storage, entryOf(proposal)), {
    ...proposal,
    signatures: withoutLeftOut(proposal.signatures, leftOut),
  })
}

/** What is stored, joined with what the service has. A service that is down only matters if nothing is stored. */
async function withService(
  context: Context,
  account: Account,
  stored: StoredTransaction[],
  fetch: (service: ServiceClient) => Promise<StoredTransaction[]>,
): Promise<StoredTransaction[]> {
  if (stored.length > 0 && !(await hasService(context, account))) return stored
  try {
    const service = await ServiceClient.open(context, account.chain)
    const remote = await context.ui.progress('Asking the service', () => fetch(service))
    const fetched = await Promise.all(remote.map((proposal) => mergeWithStored(context, proposal)))
    return [...new Map([...stored, ...fetched].map((transaction) => [transaction.safeTxHash, transaction])).values()]
  } catch (error) {
    if (stored.length === 0 || !hasCode(error, 'network')) throw error
    context.ui.warn(`${error.message} Only what is stored here is used.`)
    return stored
  }
}

export async function transactionFromWalletLink(
  context: Context,
  { account: named, hash }: WalletLink,
): Promise<StoredTransaction> {
  if (!hash)
    throw badInput('That link names a Safe, but no transaction.', "Copy the transaction's own link, or add --nonce.")
  const account = await resolveAccount(context, named)
  const { chain, address } = account
  const stored = await findTransactions(context.storage, { chainId: chain.chainId, safe: address, hashPrefix: hash })
  const [found] = await withService(context, account, stored, async (service) =>
    [await fetchTransaction(service, chain.chainId, address, hash as Hex)].filter((each) => each !== undefined),
  )
  if (!found)
    throw transactionNotFound(`The service has no transaction ${hash}.`, 'It may have been deleted. Ask its proposer.')
  return found
}

const hasService = async (context: Context, { chain }: Account): Promise<boolean> =>
  Boolean(chain.serviceUrl) && !(await isOffline(context))

/** Those that are stored, and those that wait at the service. */
export async function transactionsAtNonce(
  context: Context,
  account: Account,
  nonce: bigint,
): Promise<StoredTransaction[]> {
  const queue = await listQueue(context.storage, account.chain.chainId, account.address, nonce, nonce)
  const stored = await readTransactions(context.storage, queue)
  if (!(await hasService(context, account))) return stored
  return withService(context, account, stored, async (service) => {
    const { found, leftOut } = await fetchQueue(service, account, { from: nonce, to: nonce })
    warnOfSkipped(context, leftOut)
    return found
  })
}

export async function transactionAtNonce(context: Context, named: string, nonce: bigint): Promise<StoredTransaction> {
  const { ui } = context
  const account = await resolveAccount(context, named)
  const all = await transactionsAtNonce(context, account, nonce)
  const canFetch = await hasService(context, account)
  const [first, another] = all
  if (!first)
    throw transactionNotFound(
      `No transaction with nonce ${nonce} is ${canFetch ? 'stored, or waiting at the service' : 'stored'}.`,
      'See `safe tx list`.',
    )
  if (!another) return first
  if (!ui.canAsk)
    throw badInput(
      `${all.length} transactions compete for nonce ${nonce}.`,
      'Run `safe tx pull`, and name one by its hash.',
      all.map(({ safeTxHash }) => safeTxHash),
    )
  const chosen = await ui.select({
    message: `Several compete for nonce ${nonce}. Which?`,
    choices: all.map(({ safeTxHash, tx }) => ({ value: safeTxHash, label: safeTxHash, hint: `to ${tx.to}` })),
  })
  return all.find(({ safeTxHash }) => safeTxHash === chosen) ?? first
}
