import type { Context } from '../../context.js'
import type { Chain } from '../../store/chains.js'
import { maskUrl } from '../http.js'
import type { Rpc } from '../rpc.js'
import { askWitness } from './ask.js'
import type { Claim } from './claims.js'
import { oncePerOperator } from './operators.js'
import { PinnedRpc } from './pinned-rpc.js'
import { type Verdict, WITNESS_STATUSES } from './verdict.js'

/** Whether what the RPC has said in this command was confirmed. */
export interface Confirmation {
  status: 'confirmed' | 'unconfirmed' | 'contradicted'
  /** How many witnesses gave the same answer to every read. */
  confirmedBy: number
  /** With their URLs masked. Empty when the chain has none. */
  witnesses: (Verdict & { url: string })[]
}

const worseOf = (one: Verdict, other: Verdict): Verdict =>
  WITNESS_STATUSES.indexOf(other.status) > WITNESS_STATUSES.indexOf(one.status) ? other : one

function statusOf(verdicts: readonly Verdict[]): Confirmation['status'] {
  const has = (status: Verdict['status']): boolean => verdicts.some((verdict) => verdict.status === status)
  if (has('contradicts')) return 'contradicted'
  return has('agrees') && !has('ahead') ? 'confirmed' : 'unconfirmed'
}

/** A chain that has witnesses, for one command. Witnesses are no endpoints of its client: they get only repeated reads. */
export class WitnessedChain {
  readonly rpc: PinnedRpc
  /** The reasons that the user has been given, so that none is given twice. */
  readonly warned = new Set<string>()
  private readonly verdicts = new Map<string, Verdict>()
  private readonly asked = new Set<string>()
  private lastRound: Promise<void> = Promise.resolve()

  constructor(
    readonly chain: Chain,
    unpinned: Rpc,
  ) {
    this.rpc = new PinnedRpc(unpinned)
  }

  /** Covers every read so far. It takes one round trip, or none if nothing was read since the last time. */
  async confirm(context: Context): Promise<Confirmation> {
    this.lastRound = this.lastRound.then(() => this.askAll(context))
    await this.lastRound
    const witnesses = [...this.verdicts].map(([url, verdict]) => ({ url: maskUrl(url), ...verdict }))
    const confirmedBy = witnesses.filter(({ status }) => status === 'agrees').length
    return { status: statusOf(witnesses), confirmedBy, witnesses }
  }

  /** The headers go with every round, since they tell a fork from a lie. */
  private takeClaims(): Claim[] {
    const distinct = new Map<string, Claim>()
    for (const claim of this.rpc.claims) distinct.set(JSON.stringify([claim.method, claim.params, claim.answer]), claim)
    if ([...distinct.keys()].every((key) => this.asked.has(key))) return []
    const taken = [...distinct].filter(([key, { method }]) => !this.asked.has(key) || method === 'eth_getBlockByNumber')
    for (const [key] of taken) this.asked.add(key)
    return taken.map(([, claim]) => claim)
  }

  private async askAll(context: Context): Promise<void> {
    const said = { claims: this.takeClaims(), pins: [...this.rpc.pins] }
    if (said.claims.length === 0) return
    const asking = oncePerOperator(this.chain.witnessUrls ?? []).map(async (url) => {
      const verdict = await askWitness(context, this.chain, url, said)
      return [url, worseOf(this.verdicts.get(url) ?? verdict, verdict)] as const
    })
    for (const [url, verdict] of await Promise.all(asking)) this.verdicts.set(url, verdict)
  }
}
