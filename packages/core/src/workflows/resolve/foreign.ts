import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import {
  assertIsFor,
  domainOfClaim,
  type ForeignTransaction,
  formOf,
  type NamedSafe,
  proposalOf,
  readForeignFile,
} from '../../formats/foreign-transaction.js'
import { parseSafeVersion } from '../../formats/values.js'
import type { Proposal } from '../../safe/proposal.js'
import type { SafeDomain } from '../../safe/transaction.js'
import { signsChainId } from '../../safe/versions.js'
import { chainLookup } from '../../store/chain-names.js'
import { listChains } from '../../store/chains.js'
import { listSafes } from '../../store/safes.js'
import { askUntilValid } from '../../view/questions.js'
import { openSafe } from '../status/status.js'
import { resolveAccount } from './accounts.js'
import { resolveChain } from './chains.js'

/** What is said of a transaction's Safe from outside its file. */
export interface SafeFlags {
  account?: string
  safeVersion?: string
  /** What an earlier command of this shell settled for the same file. */
  settled?: SafeDomain
}

type SafeAddress = Pick<SafeDomain, 'chainId' | 'safe'>

async function safeAddressOf(context: Context, text: string): Promise<SafeAddress> {
  const { chain, address } = await resolveAccount(context, text)
  return { chainId: chain.chainId, safe: address }
}

async function namedSafe(context: Context, { account, safeVersion }: SafeFlags): Promise<NamedSafe> {
  return {
    ...(account !== undefined && (await safeAddressOf(context, account))),
    version: safeVersion === undefined ? undefined : parseSafeVersion(safeVersion, '--safe-version'),
  }
}

/** Holds a transaction, wherever it came from, to `--account` and `--safe-version`. */
export async function assertFitsFlags(
  context: Context,
  flags: SafeFlags,
  transaction: Proposal,
  source: string,
): Promise<void> {
  assertIsFor(await namedSafe(context, flags), { ...transaction, version: transaction.snapshot?.version }, source)
}

/** The service's replies name no chain. From Safe 1.3.0 their hash holds it, so only the right one can give that hash. */
async function safeInFile({ storage }: Context, foreign: ForeignTransaction): Promise<SafeAddress | undefined> {
  const { chainId, safe } = foreign
  if (!safe || chainId) return safe && chainId ? { chainId, safe } : undefined
  const domains = (await listChains(storage)).map((chain) => ({ chainId: chain.chainId, safe, signsChainId: true }))
  return domainOfClaim(foreign, domains)
}

async function askForSafe(context: Context, { source, safe, claimed }: ForeignTransaction): Promise<SafeAddress> {
  if (context.session.account) return safeAddressOf(context, context.session.account)
  const unproven = safe && claimed.safeTxHash ? ', and its hash does not prove it to be a configured one' : ''
  const problem = `${source} does not say which ${safe ? 'chain it is for' : 'Safe it is for'}${unproven}.`
  if (!context.ui.canAsk) throw badInput(problem, `Give --account: a saved name, or <chain>:${safe ?? '<address>'}.`)
  context.ui.warn(problem)
  const question = { message: 'The Safe: a saved name, or eth:0x…' }
  return askUntilValid(context.ui, question, (answer) => safeAddressOf(context, answer))
}

async function versionAt(
  context: Context,
  located: SafeAddress,
  given: string | undefined,
  source: string,
): Promise<string> {
  await resolveChain(context, located.chainId)
  const actual = (await openSafe(context, located)).live?.safe.version
  if (actual && given && actual !== given)
    throw badInput(`The Safe is version ${actual}, not ${given}.`, 'Leave out --safe-version.')
  const saved = (await listSafes(context.storage)).find(
    ({ chainId, address }) => chainId === located.chainId && address === located.safe,
  )
  const version = actual ?? given ?? saved?.version ?? saved?.creation?.version
  if (version) return version
  throw badInput(
    `${source} does not give the Safe's version, on which its hash depends, and offline that cannot be read.`,
    'Give --safe-version, or save the Safe online with `safe account open`.',
  )
}

/** The transactions in another tool's file. What it does not say of their Safe comes from the user or the chain. */
export async function readForeign(
  context: Context,
  json: unknown,
  label: string,
  flags: SafeFlags,
): Promise<Proposal[]> {
  const { transactions, warnings } = readForeignFile(json, label, await chainLookup(context.storage))
  for (const warning of warnings) context.ui.warn(warning)
  const named = await namedSafe(context, flags)
  const given = named.safe && named.chainId ? { safe: named.safe, chainId: named.chainId } : undefined
  let asked: SafeAddress | undefined = flags.settled
  const proposals: Proposal[] = []
  for (const foreign of transactions) {
    const known = given ?? (await safeInFile(context, foreign))
    if (!known) asked ??= await askForSafe(context, foreign)
    const { chainId, safe } = (known ?? asked) as SafeAddress
    assertIsFor({ ...named, chainId, safe }, foreign, foreign.source)
    const form =
      formOf(foreign, chainId, safe) ??
      flags.settled?.signsChainId ??
      signsChainId(await versionAt(context, { chainId, safe }, named.version, label))
    proposals.push(proposalOf(foreign, { chainId, safe, signsChainId: form }))
  }
  return proposals
}
