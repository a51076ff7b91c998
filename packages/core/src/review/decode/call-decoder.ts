import { type Address, type Hex, zeroAddress } from 'viem'
import type { Context } from '../../context.js'
import type { FetchedAbis } from '../../network/abi-sources.js'
import { recognise } from '../../network/contracts.js'
import { getCode } from '../../network/eth.js'
import type { SafeOnChain } from '../../network/safe-state.js'
import { readTokens, type TokenClaims } from '../../network/tokens.js'
import { tokenOf } from '../../protocols/actions.js'
import type { KnownContract } from '../../safe/deployments.js'
import type { Proposal } from '../../safe/proposal.js'
import type { Call } from '../../safe/transaction.js'
import { listEntries, readTransactions } from '../../store/transactions.js'
import { actionsOf, circumstancesOn, contractsByAddress } from '../circumstances.js'
import { type DecodedCall, decodeSteps, flatten, type NamedAbi, type Refund } from './calls.js'

/** Bounds on what one review asks about. Past them, amounts are shown in base units and calls as undecoded. */
const MOST = { tokens: 200, targets: 2000, lookups: 12, selectors: 40, approvals: 50 }

export interface DecodeOptions {
  /** From `--abi`. They are tried on every contract. */
  abis?: readonly NamedAbi[]
  lookUp?: boolean
  /** Transactions that are not stored yet, which an `approveHash` may name. */
  related?: readonly Proposal[]
}

/** Gathers from the store, the chain and ABI sources what decoding needs, and decodes again as it learns more. */
export class CallDecoder {
  readonly contracts: Map<Address, KnownContract>
  readonly tokens = new Map<Address, TokenClaims>()
  readonly hasCode = new Map<Address, boolean>()
  readonly fetched = new Map<Address, FetchedAbis>()
  private readonly approved = new Map<string, Proposal | undefined>()
  steps: DecodedCall[] = []

  constructor(
    private readonly context: Context,
    private readonly onChain: SafeOnChain,
    private readonly safe: Address,
    private readonly call: Call & Partial<Refund>,
    private readonly options: DecodeOptions,
  ) {
    this.contracts = contractsByAddress(onChain.chain)
    for (const proposal of options.related ?? []) this.approved.set(proposal.safe + proposal.safeTxHash, proposal)
    this.decode()
  }

  private decode(): void {
    const knowledge = {
      contractAt: (address: Address) => this.contracts.get(address),
      abisFor: (address: Address) => [...(this.options.abis ?? []), ...(this.fetched.get(address)?.abis ?? [])],
      transactionFor: (safe: Address, hash: Hex) => this.approved.get(safe + hash),
    }
    this.steps = flatten(decodeSteps(this.safe, this.call, knowledge))
  }

  /** Finds the transactions behind approved hashes. Each stored one has had its hash recomputed. */
  async followApprovals(): Promise<void> {
    const { storage } = this.context
    while (this.approved.size < MOST.approvals) {
      const step = this.steps.find(
        ({ to, decoding }) => decoding?.entry.name === 'approveHash' && !this.approved.has(to + decoding.args[0]),
      )
      if (!step) return
      const hashPrefix = String(step.decoding?.args[0])
      const [found] = await readTransactions(
        storage,
        await listEntries(storage, { chainId: this.onChain.chain.chainId, safe: step.to, hashPrefix }),
      )
      this.approved.set(step.to + hashPrefix, found)
      if (found) this.decode()
    }
  }

  async learnTokens(tokens: readonly (Address | undefined)[]): Promise<void> {
    const fresh = [...new Set(tokens)]
      .filter((token) => token !== undefined)
      .filter((token) => token !== zeroAddress && !this.tokens.has(token))
    if (!this.onChain.live) return
    for (const [token, claims] of await readTokens(
      this.onChain.live.rpc,
      fresh.slice(0, MOST.tokens - this.tokens.size),
    ))
      this.tokens.set(token, claims)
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

  /** One round trip for code and tokens, and more only for calls that no built-in ABI fits. */
  async consultSources(): Promise<void> {
    const { chain, live } = this.onChain
    const circumstances = circumstancesOn(chain)
    const actions = this.steps.flatMap((step) => actionsOf(step, circumstances))
    const targets = [...new Set(this.steps.filter(({ data }) => data !== '0x').map(({ to }) => to))].slice(
      0,
      MOST.targets,
    )
    const [hadImpostor] = await Promise.all([
      this.verifyContracts([
        ...this.steps.map(({ to }) => to),
        ...actions.map((action) => (action.kind === 'slot' ? action.address : undefined)),
      ]),
      this.learnTokens([...actions.map(tokenOf), ...this.steps.map(({ refund }) => refund?.gasToken)]),
      ...targets.map(async (to) => live && this.hasCode.set(to, (await getCode(live.rpc, to)) !== '0x')),
    ])
    if (hadImpostor) this.decode()

    const unknown = this.steps.filter(
      ({ to, data, operation, decoding }) =>
        !decoding && operation === 0 && data.length >= 10 && this.hasCode.get(to) !== false,
    )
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
