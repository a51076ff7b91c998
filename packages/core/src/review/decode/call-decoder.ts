import type { Address, Hex } from 'viem'
import type { AbiEntry } from '../../abi/entries.js'
import { loadSignatureTable, type SignatureTable } from '../../abi/signature-table.js'
import type { Context } from '../../context.js'
import type { FetchedAbis } from '../../network/abi-sources.js'
import { recognise } from '../../network/contracts.js'
import { getCode } from '../../network/eth.js'
import type { SafeOnChain } from '../../network/safe-state.js'
import { type Action, creationsIn, tokenOf } from '../../protocols/actions.js'
import { tokensIn } from '../../protocols/phrase.js'
import type { KnownContract } from '../../safe/deployments.js'
import { moduleBehind } from '../../safe/modules.js'
import type { Proposal } from '../../safe/proposal.js'
import type { QueueBefore } from '../../safe/queue.js'
import { listEntries, readTransactions } from '../../store/transactions.js'
import { contractsByAddress, type DecodedCall, decodeTransaction, flatten, type NamedAbi } from './calls.js'
import { actionsIn, type ExplainedCall, explain } from './explain.js'
import { extensionsOf, ModuleFinder, modulesEnabledBy } from './modules.js'
import { TokenFinder } from './tokens.js'

/** Bounds on what one review asks about. Past them, calls are shown as undecoded. */
const MOST = { targets: 2000, lookups: 12, selectors: 40, approvals: 50 }

export interface DecodeOptions {
  /** From `--abi`. They are tried on every contract. */
  abis?: readonly NamedAbi[]
  lookUp?: boolean
  /** Transactions that are not stored yet, which an `approveHash` may name. */
  related?: readonly Proposal[]
  queue?: QueueBefore
}

/** Gathers from the store, the chain and ABI sources what decoding needs, and decodes again as it learns more. */
export class CallDecoder {
  readonly contracts: Map<Address, KnownContract>
  readonly tokens: TokenFinder
  readonly modules: ModuleFinder
  /** What the transactions queued before this one do. */
  private readonly queued: Action[]
  private readonly hasCode = new Map<Address, boolean>()
  private readonly fetched = new Map<Address, FetchedAbis>()
  private readonly approved = new Map<string, Proposal | undefined>()
  private table?: SignatureTable
  calls: DecodedCall[] = []

  constructor(
    private readonly context: Context,
    private readonly onChain: SafeOnChain,
    private readonly proposal: Proposal,
    private readonly options: DecodeOptions,
  ) {
    this.contracts = contractsByAddress(onChain.chain)
    this.tokens = new TokenFinder(onChain)
    this.modules = new ModuleFinder(onChain.live?.rpc)
    this.queued = actionsIn(onChain.chain, proposal.safe, options.queue?.transactions.map(({ tx }) => tx) ?? [])
    for (const proposal of options.related ?? []) this.approved.set(proposal.safe + proposal.safeTxHash, proposal)
    this.decode()
  }

  private decode(): void {
    const root = decodeTransaction(this.proposal.safe, this.proposal.tx, {
      contracts: this.contracts,
      modules: this.modules.found,
      abisFor: (address) => [
        ...(this.options.abis ?? []),
        ...(this.fetched.get(address)?.abis ?? []).map((abi) => ({ ...abi, isLookedUp: true })),
      ],
      methods: this.proposal.methods,
      table: this.table,
      transactionFor: (safe, hash) => this.approved.get(safe + hash),
    })
    this.calls = flatten(root)
  }

  /** The calls, with all that has been learnt so far. */
  explained(): ExplainedCall[] {
    const { chain, live } = this.onChain
    const calls = this.calls.map((call) => explain(call, chain, this.tokens.found))
    const actions = [...this.queued, ...calls.flatMap((call) => call.actions)]
    const extensions = extensionsOf(this.proposal.safe, live?.safe, actions)
    const created = new Set(creationsIn([{ actions: this.queued }]).map(({ address }) => address))
    return calls.map((call) => {
      const hasCode = created.has(call.to) ? undefined : this.hasCode.get(call.to)
      if (!call.deferred && !call.claimed) for (const { address } of creationsIn([call])) created.add(address)
      const extension = call.data === '0x' ? undefined : extensions.get(call.to)
      return { ...call, extension, hasCode, lookupFailure: this.fetched.get(call.to)?.failure }
    })
  }

  /** The custom errors in the ABIs that were given or fetched. */
  errors(): AbiEntry[] {
    const abis = [...(this.options.abis ?? []), ...[...this.fetched.values()].flatMap((fetched) => fetched.abis)]
    return abis.flatMap(({ entries }) => entries).filter(({ kind }) => kind === 'error')
  }

  /** Finds the transactions behind approved hashes. Each stored one has had its hash recomputed. */
  async followApprovals(): Promise<void> {
    const { storage } = this.context
    while (this.approved.size < MOST.approvals) {
      const call = this.calls.find(({ to, approvedHash }) => approvedHash && !this.approved.has(to + approvedHash))
      if (!call) return
      const hashPrefix = call.approvedHash
      const [found] = await readTransactions(
        storage,
        await listEntries(storage, { chainId: this.onChain.chain.chainId, safe: call.to, hashPrefix }),
      )
      this.approved.set(call.to + hashPrefix, found)
      if (found) this.decode()
    }
  }

  /** Drops from the known contracts any of these that does not have the official code. Says whether one was dropped. */
  async verifyContracts(addresses: readonly (Address | undefined)[]): Promise<boolean> {
    const { chain, live } = this.onChain
    const claimed = [...new Set(addresses)]
      .filter((address) => address !== undefined)
      .filter((address) => this.contracts.has(address))
    const genuine = await Promise.all(claimed.map((address) => recognise(live?.rpc, chain, address)))
    return claimed.filter((address, index) => !genuine[index] && this.contracts.delete(address)).length > 0
  }

  private async learnCode(address: Address): Promise<void> {
    if (!this.onChain.live) return
    const code = await getCode(this.onChain.live.rpc, address)
    this.hasCode.set(address, code !== '0x')
    this.modules.learn(address, moduleBehind(code))
  }

  /** One round trip for code and tokens, and more only for Zodiac's modules and calls that no built-in ABI fits. */
  async consultSources(): Promise<void> {
    const { chain, live } = this.onChain
    const explained = this.calls.map((call) => explain(call, chain))
    const actions = explained.flatMap((call) => call.actions)
    const sentences = [
      ...explained.map(({ heading }) => heading),
      ...actions.map((action) => ('sentence' in action ? action.sentence : undefined)),
    ]
    const enabled = modulesEnabledBy(actions)
    this.modules.learnDeployments([...this.queued, ...actions])
    const targets = [...new Set(this.calls.filter(({ data }) => data !== '0x').map(({ to }) => to))].slice(
      0,
      MOST.targets,
    )
    const [hadImpostor] = await Promise.all([
      this.verifyContracts([
        ...[live?.safe.singleton, live?.safe.fallbackHandler],
        ...this.calls.map(({ to }) => to),
        ...actions.map((action) => (action.kind === 'slot' ? action.address : undefined)),
      ]),
      this.tokens.learn([
        ...actions.map(tokenOf),
        ...sentences.flatMap((sentence) => tokensIn(sentence)),
        ...this.calls.map(({ refund }) => refund?.gasToken),
      ]),
      this.modules.recognise([...enabled, ...(live?.safe.modules ?? [])]),
      ...targets.map((to) => this.learnCode(to)),
    ])
    await this.modules.readSettings([...targets, ...enabled])
    if (hadImpostor || this.modules.found.size > 0) this.decode()
    await this.lookUpAbis()
    await this.consultTable()
  }

  /** The proposer's word must not spare a call a look-up, or hide what the table says. */
  private unnamed(): DecodedCall[] {
    return this.calls.filter(
      ({ data, operation, decoding, namedBy }) => (!decoding || namedBy) && operation === 0 && data.length >= 10,
    )
  }

  private async consultTable(): Promise<void> {
    if (this.unnamed().length === 0) return
    this.table = await loadSignatureTable()
    this.decode()
  }

  private async lookUpAbis(): Promise<void> {
    const { chain, live } = this.onChain
    const unknown = this.unnamed().filter(({ to }) => this.hasCode.get(to) !== false)
    const selectorsAt = new Map<Address, Set<Hex>>()
    for (const { to, data } of unknown)
      selectorsAt.set(to, (selectorsAt.get(to) ?? new Set<Hex>()).add(data.slice(0, 10) as Hex))
    if (selectorsAt.size === 0) return
    const { createAbiFetcher } = await import('../../network/abi-sources.js')
    const fetchAbis = await createAbiFetcher(this.context, chain, live?.rpc, this.options.lookUp ?? true)
    await Promise.all(
      [...selectorsAt]
        .slice(0, MOST.lookups)
        .map(async ([to, selectors]) =>
          this.fetched.set(to, await fetchAbis(to, [...selectors].slice(0, MOST.selectors))),
        ),
    )
    this.decode()
  }
}
