import { isObject } from '../is-object.js'
import type { JsonObject, StoragePort } from '../ports/storage.js'
import { ABIS_FOLDER } from './abis.js'
import { LIST_FOLDERS } from './address-lists.js'
import { CHECKPOINTS_FOLDER } from './checkpoints.js'
import { memoryOverlay } from './overlay.js'
import { PENDING_SENDS_FOLDER } from './pending-sends.js'

// A fork has its chain's id, so nothing tells the two apart. What the user makes beside an RPC that may be one is
// stored; what that RPC says has happened is not.

/** What holds only things learnt from a chain; and the configuration, which must not get the RPC's URL. */
const IN_MEMORY: readonly string[] = ['config', CHECKPOINTS_FOLDER, ABIS_FOLDER, ...LIST_FOLDERS]

/** A stored document, or its absence. */
type Held = JsonObject | undefined

const folderOf = (key: string): string => key.replace(/\/.*/s, '')
const objectIn = (value: unknown): Held => (isObject(value) ? (value as JsonObject) : undefined)
const objectsIn = (list: unknown): JsonObject[] => (Array.isArray(list) ? (list.filter(isObject) as JsonObject[]) : [])

/** `next`, with these fields as `held` has them, or lacks them. */
const keeping = (fields: readonly string[], held: Held, next: JsonObject): JsonObject =>
  Object.fromEntries([
    ...Object.entries(next).filter(([field]) => !fields.includes(field)),
    ...Object.entries(held ?? {}).filter(([field]) => fields.includes(field)),
  ])

/** A contract's signature that is false on a fork may be good on the chain. */
function withoutLosingSignatures(held: Held, next: JsonObject): JsonObject {
  const signatures = objectsIn(next.signatures)
  const lost = objectsIn(held?.signatures).filter((old) => !signatures.some((kept) => kept.signature === old.signature))
  return { ...next, signatures: [...lost, ...signatures] }
}

/** It keeps its outcome, and the owners that it was stored with. */
const transactionToStore = (held: Held, next: JsonObject): JsonObject =>
  keeping(held?.snapshot ? ['outcome', 'snapshot'] : ['outcome'], held, withoutLosingSignatures(held, next))

/** A message is stored as its export, and keeps the owners that it was stored with. */
function messageToStore(held: Held, next: JsonObject): JsonObject {
  const [before, after] = [objectIn(held?.exported), objectIn(next.exported)]
  if (!before || !after) return next
  return {
    ...next,
    exported: keeping(before.safeInfo ? ['safeInfo'] : [], before, withoutLosingSignatures(before, after)),
  }
}

/** A saved Safe keeps its version, and how to deploy it: that may be the only way to its address on the real chain. */
function safesToStore(held: Held, next: JsonObject): JsonObject {
  const safes = objectsIn(next.safes).map((safe) => {
    const old = objectsIn(held?.safes).find((each) => each.chainId === safe.chainId && each.address === safe.address)
    return old ? keeping(['creation', 'deployedWith', 'version', 'singleton'], old, safe) : safe
  })
  return { ...next, safes }
}

const firstAttemptIn = ({ askedAt, attempts }: JsonObject): unknown => (Array.isArray(attempts) ? attempts[0] : askedAt)

/** The same store, for a command whose RPC may be a fork. */
export function forkProof(storage: StoragePort): StoragePort {
  const overlay = memoryOverlay(storage)
  const storeOf = (key: string): StoragePort => (IN_MEMORY.includes(folderOf(key)) ? overlay : storage)
  /** Sends that are over for this command, and stay on record. */
  const over = new Map<string, string>()
  const visible = (key: string, held: Held): Held => (held && over.get(key) === JSON.stringify(held) ? undefined : held)

  /** Every send is recorded. One that went through a configured RPC may still be on its way, so only those end it. */
  function sendToStore(key: string, held: Held, next: Held): Held {
    const isOfConfiguredRpc = held !== undefined && held.viaGivenRpc !== true
    if (!isOfConfiguredRpc) return next && { ...next, viaGivenRpc: true }
    if (next)
      return visible(key, held) && firstAttemptIn(held) === firstAttemptIn(next) ? next : { ...next, viaGivenRpc: true }
    over.set(key, JSON.stringify(held))
    return held
  }

  function toStore(key: string, held: Held, next: Held): Held {
    switch (folderOf(key)) {
      case PENDING_SENDS_FOLDER:
        return sendToStore(key, held, next)
      case 'transactions':
        return next && transactionToStore(held, next)
      case 'messages':
        return next && messageToStore(held, next)
      case 'safes':
        return next && safesToStore(held, next)
      default:
        return next
    }
  }

  return {
    locate: (key) => storage.locate(key),
    list: (folder) => storeOf(folder).list(folder),
    get: async (key) => visible(key, await storeOf(key).get(key)),
    update: (key, change) => storeOf(key).update(key, (held) => toStore(key, held, change(visible(key, held)))),
  }
}
