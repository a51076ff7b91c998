import type { AbiEntry } from '../../abi/entries.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { parseSafeVersion } from '../../formats/values.js'
import { connectWitnessed } from '../../network/connect.js'
import { type LiveSafe, requireSafe, snapshotOf } from '../../network/safe-state.js'
import { fittingMethods } from '../../safe/carried-methods.js'
import type { Proposal } from '../../safe/proposal.js'
import { type Call, hashTransaction, NO_REFUND, type SafeTransaction } from '../../safe/transaction.js'
import { signsChainId } from '../../safe/versions.js'
import { type StoredTransaction, saveTransaction } from '../../store/transactions.js'
import { walletsRecord } from '../../store/wallets.js'
import type { Drafted } from '../draft/add.js'
import { type Account, resolveAccount } from '../resolve/accounts.js'
import { assertCoinExists } from '../resolve/coin.js'
import { confirmReads } from '../resolve/confirm-reads.js'
import { openSafe } from '../status/status.js'
import { chooseNonce, type NonceChoice, warnOfRivals } from './nonces.js'

/** The Safe that a transaction is being made for. `live` is absent offline. */
export interface OpenAccount extends Account {
  live?: LiveSafe
}

export type LiveAccount = Required<Pick<OpenAccount, 'live'>> & Account

export const openAccount = async (context: Context, account: Account): Promise<OpenAccount> => ({
  ...account,
  ...(await openSafe(context, { chainId: account.chain.chainId, safe: account.address })),
})

export async function openLiveAccount(context: Context, text: string): Promise<LiveAccount> {
  const account = await resolveAccount(context, text)
  const rpc = await connectWitnessed(context, account.chain)
  const safe = await context.ui.progress(`Reading the Safe on ${account.chain.name}`, () =>
    requireSafe(rpc, account.chain, account.address),
  )
  return { ...account, live: { rpc, safe } }
}

export interface ProposalInput {
  nonce?: string
  safeVersion?: string
  draft?: boolean
}

export function versionOf({ live, saved }: OpenAccount, given: string | undefined): string {
  const claimed = given === undefined ? undefined : parseSafeVersion(given, '--safe-version')
  if (live && claimed && claimed !== live.safe.version)
    throw badInput(`The Safe is version ${live.safe.version}, not ${claimed}.`, 'Leave out --safe-version.')
  const version = live?.safe.version ?? claimed ?? saved?.version ?? saved?.creation?.version
  if (!version)
    throw badInput(
      "The Safe's version is not known offline.",
      'Give --safe-version, or save the Safe online with `safe account open`.',
    )
  return version
}

/** Of the `methods`, those that fit its data are stored with it. */
type NewCall = Call & Partial<SafeTransaction> & { methods?: readonly AbiEntry[] } & Pick<Proposal, 'signedMessage'>

/** A new transaction with its hash, not yet stored. A witness that contradicts what it was made from is an error. */
export async function newProposal(
  context: Context,
  account: OpenAccount,
  version: string,
  { methods = [], signedMessage, ...call }: NewCall,
  nonce: bigint,
): Promise<StoredTransaction> {
  assertCoinExists(account.chain, call)
  await confirmReads(context)
  const domain = { chainId: account.chain.chainId, safe: account.address, signsChainId: signsChainId(version) }
  const tx = { ...NO_REFUND, ...call, nonce }
  return {
    ...domain,
    safeTxHash: hashTransaction(domain, tx).safeTxHash,
    tx,
    signatures: [],
    createdAt: new Date().toISOString(),
    createdBy: (await walletsRecord.read(context.storage)).active,
    snapshot: account.live && snapshotOf(account.live.safe),
    methods: fittingMethods(methods, tx.data),
    signedMessage,
    provenance: 'made-here',
  }
}

export const findSameCall = (proposals: readonly StoredTransaction[], call: Call): StoredTransaction | undefined =>
  proposals.find(({ tx }) => tx.to === call.to && tx.value === call.value && tx.data === call.data)

/** Two people who make the same payment get two nonces, and nothing else would tell them. */
function warnOfTwin({ ui }: Context, { tx }: StoredTransaction, atService: readonly StoredTransaction[]): void {
  const twin = findSameCall(atService, tx)
  if (twin)
    ui.warn(
      `The service already has the same call at nonce ${twin.tx.nonce}, as ${twin.safeTxHash}. Executing both would make it twice.`,
    )
}

/** Points out what the service holds that competes with a new transaction, or repeats it. */
export function warnOfService(context: Context, proposal: StoredTransaction, choice: NonceChoice): void {
  warnOfRivals(context, proposal, choice.atService)
  if (!choice.isGiven) warnOfTwin(context, proposal, choice.atService)
}

/** New transactions at consecutive nonces, not yet stored. */
export async function newProposals(
  context: Context,
  account: OpenAccount,
  calls: readonly NewCall[],
  input: ProposalInput,
): Promise<StoredTransaction[]> {
  const version = versionOf(account, input.safeVersion)
  const choice = await chooseNonce(context, account, input.nonce, calls.length)
  const proposals = await Promise.all(
    calls.map((call, index) => newProposal(context, account, version, call, choice.nonce + BigInt(index))),
  )
  for (const proposal of proposals) warnOfService(context, proposal, choice)
  return proposals
}

/** The transaction that makes exactly this call, if a co-signer has proposed it to the service, or else a new one. */
export async function existingOrNewProposal(
  context: Context,
  account: OpenAccount,
  call: Call,
): Promise<StoredTransaction> {
  const { nonce, atService } = await chooseNonce(context, account, undefined, 1)
  const proposal = atService.find(
    (other) => other.safeTxHash === hashTransaction(other, { ...NO_REFUND, ...call, nonce: other.tx.nonce }).safeTxHash,
  )
  return proposal ?? newProposal(context, account, versionOf(account, undefined), call, nonce)
}

export async function storeProposal(
  context: Context,
  account: OpenAccount,
  call: NewCall,
  input: ProposalInput,
): Promise<StoredTransaction | Drafted> {
  if (input.draft) return (await import('../draft/add.js')).addToDraft(context, account, [call], call)
  const [proposal] = (await newProposals(context, account, [call], input)) as [StoredTransaction]
  return saveTransaction(context.storage, proposal)
}
