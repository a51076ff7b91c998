import { type Address, bytesToHex, type Hex, keccak256, stringToHex } from 'viem'
import type { Context } from '../../context.js'
import { hasCode } from '../../errors.js'
import { TooMuchWork, type Trace } from '../../evm/trace.js'
import type { LocalChain, Run } from '../../review/simulate/local-chain.js'
import type { Log } from '../../safe/events.js'
import type { Call } from '../../safe/transaction.js'
import { appendToDraft, type DraftCall, type DraftOwner, isAtRevision, revisionOf } from '../../store/drafts.js'
import { newDraftCall, ownerOf } from '../draft/add.js'
import { seenDigest } from '../draft/fork.js'
import type { Account } from '../resolve/accounts.js'
import { failureOf } from './failure.js'
import { hasDroppedBlock, type OpenFork, openFork } from './open-fork.js'
import { RpcFault } from './rpc-fault.js'

/** A call that has run, as the one transaction of its block. */
export interface Sent {
  call: DraftCall
  hash: Hex
  nonce: bigint
  block: bigint
  gasUsed: bigint
  logs: Log[]
}

export interface ForkEvents {
  /** `draft` now ends with the `count` new calls. */
  added(draft: readonly DraftCall[], count: number): void
  reopened(open: OpenFork, why: string): void
}

const MOST_REOPENINGS = 3
/** How many empty blocks may follow a call, and how often one comes. */
const EMPTY_BLOCKS = { most: 64n, everyMs: 1000 }

/** Returns the trace of a run that succeeds, and otherwise throws what a node would say. */
export async function succeeding(running: Promise<Run>): Promise<Run & { trace: Trace & { returned: Hex } }> {
  const run = await running.catch((error: unknown) => {
    throw error instanceof TooMuchWork ? new RpcFault('over-limit', `The call was given up: ${error.message}.`) : error
  })
  const { returned, unsupported } = run.trace
  if (returned === undefined || unsupported) throw failureOf(run.trace)
  return { ...run, trace: { ...run.trace, returned } }
}

/** A chain of its own that goes on from a real block. Its first block holds the queue and the draft, and each later one a call or none. */
export class ForkNode {
  readonly sent: Sent[] = []
  readonly owner: DraftOwner
  head: bigint
  private first: bigint
  private firstVersion: number
  /** Its blocks from before it was opened again. The real chain may have others of the same numbers. */
  private readonly earlier: { first: bigint; last: bigint }[] = []
  /** Its blocks from this one up to `first` have the same draft as `first`, which stands in for them. */
  private sameDraftSince: bigint
  private headMadeAt = 0
  private hashesMade = 0
  private turn: Promise<unknown> = Promise.resolve()

  private constructor(
    private readonly context: Context,
    private readonly account: Account,
    private readonly events: ForkEvents,
    public open: OpenFork,
    private readonly firstNonce: bigint,
    /** Makes its hashes its own. */
    readonly id: Hex,
  ) {
    this.owner = ownerOf(account)
    this.first = open.fork.block.number
    this.head = this.first
    this.sameDraftSince = this.first
    this.firstVersion = open.fork.history.version
  }

  static async start(context: Context, account: Account, events: ForkEvents): Promise<ForkNode> {
    const open = await openFork(context, account)
    const { nonce } = await open.fork.history.at().account(account.address.toLowerCase() as Address)
    return new ForkNode(context, account, events, open, nonce, bytesToHex(await context.crypto.randomBytes(32)))
  }

  newHash(): Hex {
    return keccak256(stringToHex(`${this.id} ${this.hashesMade++}`))
  }

  /** Tools expect it to rise by one with each transaction, which a Safe's own account nonce does not. */
  nonceAt(block = this.head): bigint {
    return this.firstNonce + BigInt(this.sent.findLastIndex((each) => each.block <= block) + 1)
  }

  isOwn(block: bigint): boolean {
    const spans = [...this.earlier, { first: this.first, last: this.head }]
    return spans.some(({ first, last }) => block >= first && block <= last)
  }

  /** Whether the call is still the draft's. One that was proposed may have been executed, and so be the real chain's. */
  isDrafted({ call, block }: Sent): boolean {
    return block > this.first || this.open.draft.some(({ id }) => id === call.id)
  }

  /** For one of its own blocks. `undefined` if that state is gone. */
  chainAt(block: bigint): LocalChain | undefined {
    if (block < this.sameDraftSince) return undefined
    const calls = block > this.first ? this.nonceAt(block) - this.nonceAt(this.first) : 0n
    return this.open.fork.chainAt(this.firstVersion + Number(calls))
  }

  /** A script that waits for more than one confirmation would otherwise wait for ever. */
  addEmptyBlocks(): void {
    const last = this.sent.at(-1)
    const due = BigInt(Math.floor((Date.now() - this.headMadeAt) / EMPTY_BLOCKS.everyMs))
    const room = last ? last.block + EMPTY_BLOCKS.most - this.head : 0n
    if (due <= 0n || room <= 0n) return
    this.head += due < room ? due : room
    this.headMadeAt = Date.now()
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.turn.then(work)
    this.turn = done.catch(() => {})
    return done
  }

  /** Block numbers and nonces go on from where they were, since tools keep count of both. */
  private async reopen(why: string): Promise<void> {
    const open = await openFork(this.context, this.account)
    const { block, history } = open.fork
    const isSameDraft = revisionOf(open.draft) === revisionOf(this.open.draft)
    const lastCall = this.sent.at(-1)?.block ?? 0n
    this.earlier.push({ first: this.first, last: this.head })
    this.open = open
    this.first = block.number > this.head ? block.number : this.head + 1n
    if (!isSameDraft) this.sameDraftSince = this.first
    else if (lastCall > this.sameDraftSince) this.sameDraftSince = lastCall
    this.head = this.first
    this.firstVersion = history.version
    this.events.reopened(open, why)
  }

  /** Another command may have edited or proposed the draft. */
  followDraft(): Promise<void> {
    return this.inTurn(async () => {
      if (!(await isAtRevision(this.context.storage, this.owner, revisionOf(this.open.draft))))
        await this.reopen('The draft was changed')
    })
  }

  /** Most nodes keep a block's state for minutes only. Once it is gone, `work` is done on a newer one. */
  async withState<T>(work: () => Promise<T>): Promise<T> {
    const { open } = this
    try {
      return await work()
    } catch (error) {
      if (!hasCode(error, 'network')) throw error
      if (this.open === open && !(await hasDroppedBlock(open, error, this.newHash()))) throw error
      await this.inTurn(async () => this.open === open && this.reopen('The RPC refused to read the old block'))
      return work()
    }
  }

  /** Whether they were added, which they are not if the draft has changed meanwhile. */
  private async tryToAdd(calls: readonly Call[]): Promise<boolean> {
    const { fork, draft } = this.open
    const runs: Run[] = []
    const added: DraftCall[] = []
    let chain = fork.chainAt()
    for (const call of calls) {
      const run = await succeeding(fork.callAsSafe(call, chain))
      chain = chain.after(run)
      runs.push(run)
      added.push({ ...newDraftCall(call), seen: seenDigest(run) })
    }
    // Stored first: no tool is told of a call that the draft lacks.
    if ((await appendToDraft(this.context.storage, this.owner, added, revisionOf(draft))) === undefined) return false
    for (const [index, { overlay, trace }] of runs.entries()) {
      fork.history.add(overlay)
      const place = { hash: this.newHash(), nonce: this.nonceAt(), block: ++this.head }
      this.sent.push({ ...place, call: added[index] as DraftCall, gasUsed: trace.gasUsed, logs: trace.logs })
    }
    this.headMadeAt = Date.now()
    draft.push(...added)
    this.events.added(draft, added.length)
    return true
  }

  /** Runs the calls and adds them to the draft: all of them, or none. */
  send(calls: readonly Call[]): Promise<Hex[]> {
    return this.withState(() =>
      this.inTurn(async () => {
        for (let tries = 0; tries < MOST_REOPENINGS; tries++) {
          if (await this.tryToAdd(calls)) return this.sent.slice(-calls.length).map(({ hash }) => hash)
          await this.reopen('The draft was changed')
        }
        throw new RpcFault('refused', 'Another program keeps changing the draft.')
      }),
    )
  }
}
