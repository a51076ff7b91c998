import type { Address, Hex } from 'viem'
import * as z from 'zod/mini'
import { withChecksum } from '../abi/checksum.js'
import { badInput } from '../errors.js'
import { isObject } from '../is-object.js'
import type { StoragePort } from '../ports/storage.js'
import type { Call } from '../safe/transaction.js'
import type { MergeReport } from './merge.js'
import { addressSchema, damaged, decimalSchema, hexSchema, recordKind } from './records.js'
import { listEntries } from './transactions.js'

const FOLDER = 'drafts'
const DRAFT_LIMITS = { calls: 2000, bytes: 2 * 2 ** 20 }

const callSchema = z.object({
  id: z.string(),
  to: addressSchema,
  value: decimalSchema,
  data: hexSchema,
  operation: z.literal([0, 1]),
  methods: z.optional(z.array(z.string())),
  signedMessage: z.optional(z.custom<string | object>((value) => typeof value === 'string' || isObject(value))),
  seen: z.optional(hexSchema),
})

const draftSchema = z.object({
  calls: z.array(callSchema),
  /** Those that were lately removed or proposed, which an older backup must not bring back. */
  goneIds: z.array(z.string()),
  /** Written before the transaction is stored. Once that is stored, these calls are no longer the draft's. */
  proposing: z.optional(z.object({ safeTxHash: hexSchema, ids: z.array(z.string()) })),
})

type Document = z.infer<typeof draftSchema>
const documents = recordKind(draftSchema)
const EMPTY: Document = { calls: [], goneIds: [] }

export interface DraftOwner {
  chainId: string
  safe: Address
}

export interface DraftCall extends Call {
  id: string
  /** These two travel with its transaction. */
  methods?: string[]
  signedMessage?: string | object
  /** A digest of the result that a script was given for it. */
  seen?: Hex
}

export interface Draft extends DraftOwner {
  calls: DraftCall[]
  /** The transaction that an interrupted `draft propose` had stored. */
  proposedAs?: Hex
}

const keyOf = ({ chainId, safe }: DraftOwner): string => `${FOLDER}/${chainId}-${safe.toLowerCase()}`

function without({ calls, goneIds, proposing }: Document, ids: readonly string[]): Document {
  const removed = new Set(ids)
  return {
    calls: calls.filter(({ id }) => !removed.has(id)),
    goneIds: [...new Set([...goneIds, ...ids])].slice(-DRAFT_LIMITS.calls),
    proposing,
  }
}

/** The hash that is being proposed, if its transaction is stored. */
async function storedProposal(storage: StoragePort, { chainId, safe }: DraftOwner, { proposing }: Document) {
  const stored = proposing && (await listEntries(storage, { chainId, safe, hashPrefix: proposing.safeTxHash }))
  return stored?.[0]?.safeTxHash
}

function settled(document: Document, proposedAs: Hex | undefined): Document {
  const { proposing } = document
  if (!proposing || proposing.safeTxHash !== proposedAs) return document
  return { ...without(document, proposing.ids), proposing: undefined }
}

export async function readDraft(storage: StoragePort, owner: DraftOwner): Promise<Draft> {
  const document = (await documents.read(storage, keyOf(owner))) ?? EMPTY
  const proposedAs = await storedProposal(storage, owner, document)
  const calls = settled(document, proposedAs).calls.map((call) => ({ ...call, value: BigInt(call.value) }))
  return { chainId: owner.chainId, safe: owner.safe, calls, proposedAs }
}

/** Calls are only added at the end and never change, so this tells whether two readings are of the same draft. */
export const revisionOf = (calls: readonly { id: string }[]): string => `${calls.length} ${calls.at(-1)?.id}`

/** Quick enough to ask before every request of a script: a draft that looks unchanged is not checked again. */
export async function isAtRevision(storage: StoragePort, owner: DraftOwner, revision: string): Promise<boolean> {
  const { calls, proposing } = (await storage.get(keyOf(owner))) ?? {}
  if (!proposing && Array.isArray(calls) && revisionOf(calls as Document['calls']) === revision) return true
  return revisionOf((await readDraft(storage, owner)).calls) === revision
}

async function change(storage: StoragePort, owner: DraftOwner, next: (held: Document) => Document): Promise<void> {
  const key = keyOf(owner)
  const isProposing = (await storage.get(key))?.proposing !== undefined
  const proposedAs = isProposing ? (await readDraft(storage, owner)).proposedAs : undefined
  await documents.update(storage, key, (held) => next(settled(held ?? EMPTY, proposedAs)))
}

function withCalls(held: Document, added: readonly DraftCall[]): Document {
  const stored = added.map((call) => ({ ...call, value: `${call.value}` }))
  return { ...held, calls: [...held.calls, ...stored] }
}

function assertWithinLimits({ calls }: Document): void {
  if (calls.filter(({ signedMessage }) => signedMessage !== undefined).length > 1)
    throw badInput('The draft signs a message already, and a transaction carries only one.', 'Propose it first.')
  const bytes = calls.reduce((sum, { data }) => sum + data.length / 2 - 1, 0)
  if (calls.length <= DRAFT_LIMITS.calls && bytes <= DRAFT_LIMITS.bytes) return
  throw badInput(
    `A draft holds at most ${DRAFT_LIMITS.calls} calls and ${DRAFT_LIMITS.bytes / 2 ** 20} MB of calldata.`,
    'Run `safe draft propose`, and start another.',
  )
}

/** Returns how many calls it then has; or `undefined`, adding none, if it is not at the `expected` revision. */
export async function appendToDraft(
  storage: StoragePort,
  owner: DraftOwner,
  added: readonly DraftCall[],
  expected?: string,
): Promise<number | undefined> {
  let count: number | undefined
  await change(storage, owner, (held) => {
    if (expected !== undefined && revisionOf(held.calls) !== expected) return held
    const next = withCalls(held, added)
    assertWithinLimits(next)
    count = next.calls.length
    return next
  })
  return count
}

export const removeFromDraft = (storage: StoragePort, owner: DraftOwner, ids: readonly string[]): Promise<void> =>
  change(storage, owner, (held) => without(held, ids))

/**
 * Moves calls from the draft into a transaction. Wherever this is interrupted, they are in just one of the two: the
 * step that stores the transaction is also the one that takes them out of the draft.
 */
export async function moveOutOfDraft(
  storage: StoragePort,
  draft: Draft,
  safeTxHash: Hex,
  storeTransaction: () => Promise<unknown>,
): Promise<void> {
  const ids = draft.calls.map(({ id }) => id)
  await change(storage, draft, (held) => {
    if (revisionOf(held.calls) !== revisionOf(draft.calls))
      throw badInput('The draft changed while it was being proposed.', 'See `safe draft show`, and try again.')
    return { ...held, proposing: { safeTxHash, ids } }
  })
  await storeTransaction()
  await removeFromDraft(storage, draft, ids)
}

export async function listDrafts(storage: StoragePort): Promise<Draft[]> {
  const owners = (await storage.list(FOLDER)).map((name): DraftOwner => {
    const [, chainId, safe] = /^(\d+)-(0x[0-9a-f]{40})$/.exec(name) ?? []
    if (!chainId || !safe) throw damaged(storage, `${FOLDER}/${name}`, "its name is not a Safe's")
    return { chainId, safe: withChecksum(safe as Hex) }
  })
  return Promise.all(owners.map((owner) => readDraft(storage, owner)))
}

/** Adds the calls that are not here, and never were. */
export async function mergeDrafts(storage: StoragePort, incoming: readonly Draft[]): Promise<MergeReport> {
  const report: MergeReport = { added: 0, conflicts: [] }
  for (const draft of incoming.filter(({ calls }) => calls.length > 0)) {
    await change(storage, draft, (held) => {
      const known = new Set([...held.goneIds, ...held.calls.map(({ id }) => id)])
      const added = draft.calls.filter(({ id }) => !known.has(id))
      if (added.length > 0) report.added++
      if (added.length > 0 && held.calls.length > 0)
        report.conflicts.push(`The draft of ${draft.safe} differs. The backup's calls now follow those that were here.`)
      return withCalls(held, added)
    })
  }
  return report
}
