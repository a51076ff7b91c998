import type { Address } from 'viem'
import type { Context } from '../../context.js'
import { unlessNetworkFails } from '../../errors.js'
import { connect, connectWitnessed, witnessedChain } from '../../network/connect.js'
import { recognise } from '../../network/contracts.js'
import { getCode } from '../../network/eth.js'
import { delegationIn } from '../../network/proxies.js'
import { requireSafe, type SafeState } from '../../network/safe-state.js'
import type { Confirmation } from '../../network/witness/witnessed-chain.js'
import type { Control } from '../../review/checks/copy.js'
import { TokenFinder } from '../../review/decode/tokens.js'
import { Wording } from '../../review/wording.js'
import type { Chain } from '../../store/chains.js'
import { readKnownAddresses } from '../../store/known-addresses.js'
import { isSafeProxy } from '../accounts/safe-code.js'
import type { Account } from '../resolve/accounts.js'
import { type AccountKind, AccountReader } from './accounts.js'
import { findLeads, unloggedLeads } from './approval-leads.js'
import { type LiveApproval, readApprovals } from './approvals.js'
import { findDelayedCalls } from './delayed-calls.js'
import { type Past, readPast } from './delegatecalls.js'
import { searchHistory } from './history-logs.js'
import { type AuditedModule, readModules } from './modules.js'
import { type Elsewhere, readOtherChains } from './other-chains.js'
import type { AuditSource, Gap } from './source.js'

/** All that the checks and the screen draw on. They read nothing themselves. */
export interface AuditFacts extends Past {
  chain: Chain
  safe: SafeState
  /** False if the code at its address is not that of Safe's proxy. */
  isProxy: boolean
  /** Set if the address is an EIP-7702 account. */
  delegate?: Address
  firstControl?: Control
  words: Wording
  accounts: ReadonlyMap<Address, AccountKind>
  modules: AuditedModule[]
  approvals: LiveApproval[]
  otherChains: Elsewhere[]
  gaps: Gap[]
  confirmation?: Confirmation
}

/** Shows how far a search of logs has come. */
function searching<T>(
  { ui }: Context,
  sought: string,
  search: (onProgress: (share: number) => void) => Promise<T>,
): Promise<T> {
  let done = ''
  const onProgress = (share: number): void => {
    done = `: ${Math.floor(share * 100)}% of the blocks`
  }
  return ui.progress(
    () => `Searching for ${sought}${done}`,
    () => search(onProgress),
  )
}

/** Readers that run side by side share their round trips. */
export async function gatherFacts(context: Context, { chain, address }: Account): Promise<AuditFacts> {
  const { ui, storage } = context
  const rpc = await connectWitnessed(context, chain)
  const [safe, code] = await ui.progress(`Reading the Safe on ${chain.name}`, () =>
    Promise.all([requireSafe(rpc, chain, address), getCode(rpc, address)]),
  )
  const stored = await readKnownAddresses(storage, { chainId: chain.chainId, safe: address })
  const source: AuditSource = { rpc, chain, address, safe, gaps: [] }
  // A spam token can answer each node differently, which would pass for a lying RPC.
  const unwitnessed = { ...source, rpc: await connect(context, chain) }

  const { activities, firstBlock, firstControl } = await searching(context, "the Safe's past", (onProgress) =>
    searchHistory(source, onProgress),
  )
  const ownTransactions = new Set(activities.map(({ txHash }) => txHash))
  const leads = await searching(context, 'approvals', (onProgress) =>
    findLeads(source, { from: firstBlock, ownTransactions, knownTokens: stored.tokens, onProgress }),
  )

  const accounts = new AccountReader(source)
  const installed = [safe.singleton, safe.fallbackHandler].filter((contract) => contract !== undefined)
  const [official, modules, logged, { calls, ...past }, otherChains] = await ui.progress(
    'Reading what stands today',
    () =>
      Promise.all([
        Promise.all(installed.map((contract) => recognise(rpc, chain, contract))),
        readModules(source, accounts),
        readApprovals(unwitnessed, leads),
        readPast(source, activities),
        readOtherChains(context, unwitnessed),
        accounts.learn(safe.owners),
      ]),
  )
  const unlogged = await ui.progress('Reading approvals', () => readApprovals(unwitnessed, unloggedLeads(calls, leads)))
  const approvals = [...unlogged, ...logged]
  if (unlogged.length > 0) {
    const message = 'The Safe gave an approval of which no log was found, so others may have been missed.'
    source.gaps.push({ part: 'approvals', message })
  }
  await searching(context, 'delayed calls', (onProgress) => findDelayedCalls(source, modules, onProgress))

  const tokens = new TokenFinder({ chain, live: unwitnessed })
  const named = [
    ...modules.flatMap(({ limits = [] }) => limits.map(({ token }) => token)),
    ...modules
      .flatMap(({ delay }) => delay?.waiting ?? [])
      .flatMap(({ call }) => (call?.data === '0x' ? [] : call?.to)),
    ...approvals.map(({ token }) => token),
  ]
  // Without them, amounts are shown in base units.
  await ui.progress('Reading the tokens', () => tokens.learn(named).catch(unlessNetworkFails))
  const witnessed = witnessedChain(context, chain)
  const confirmation = witnessed && (await ui.progress('Asking the witnesses', () => witnessed.confirm(context)))

  const contractAt = (at: Address) => official.find((contract) => contract?.address === at)
  const known = new Map(modules.flatMap(({ address, known }) => (known ? [[address, known] as const] : [])))
  const words = new Wording(chain, address, stored.labels, tokens.found, contractAt, known)
  const { gaps } = source
  return {
    chain,
    safe,
    isProxy: isSafeProxy(chain, code, safe),
    delegate: delegationIn(code),
    firstControl,
    words,
    accounts: accounts.found,
    modules,
    approvals,
    ...past,
    otherChains,
    gaps,
    confirmation,
  }
}
