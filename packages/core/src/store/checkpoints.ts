import type { Address } from 'viem'
import * as z from 'zod/mini'
import type { StoragePort } from '../ports/storage.js'
import { addressSchema, decimalSchema, recordKind } from './records.js'

export const CHECKPOINTS_FOLDER = 'checkpoints'

/** Longer than nodes lag. It also bounds the waiting after a development chain is set back. */
const LIFETIME_MS = 10 * 60_000

export interface BlockStamp {
  number: bigint
  timestamp: bigint
}

/** By this block, a Safe or a sender had reached this nonce. It tells a later command that a node is behind. */
export interface Checkpoint extends BlockStamp {
  nonce: bigint
}

/** A later time at a lower number is not lag: the chain was reorganised or started again. */
export const isAtOrPast = (head: BlockStamp, block: BlockStamp): boolean =>
  head.number >= block.number || head.timestamp > block.timestamp

const entrySchema = z.object({
  address: addressSchema,
  block: decimalSchema,
  timestamp: decimalSchema,
  nonce: decimalSchema,
  seenAt: z.string(),
})

export const checkpointLists = recordKind(z.object({ checkpoints: z.array(entrySchema) }))

const isFresh = ({ seenAt }: { seenAt: string }): boolean => Math.abs(Date.now() - Date.parse(seenAt)) < LIFETIME_MS

export async function readCheckpoints(storage: StoragePort, chainId: string): Promise<Map<Address, Checkpoint>> {
  const list = await checkpointLists.read(storage, `${CHECKPOINTS_FOLDER}/${chainId}`)
  const checkpoints = new Map<Address, Checkpoint>()
  for (const { address, block, timestamp, nonce } of list?.checkpoints.filter(isFresh) ?? [])
    checkpoints.set(address, { number: BigInt(block), timestamp: BigInt(timestamp), nonce: BigInt(nonce) })
  return checkpoints
}

export function saveCheckpoints(
  storage: StoragePort,
  chainId: string,
  block: BlockStamp,
  nonces: ReadonlyMap<Address, bigint>,
): Promise<void> {
  const stamp = { block: `${block.number}`, timestamp: `${block.timestamp}`, seenAt: new Date().toISOString() }
  const added = [...nonces].map(([address, nonce]) => ({ address, ...stamp, nonce: `${nonce}` }))
  return checkpointLists.update(storage, `${CHECKPOINTS_FOLDER}/${chainId}`, (held) => {
    const kept = held?.checkpoints.filter((entry) => isFresh(entry) && !nonces.has(entry.address)) ?? []
    return { checkpoints: [...kept, ...added] }
  })
}
