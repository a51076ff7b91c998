import * as z from 'zod/mini'
import { unlessThrows } from '../errors.js'
import { newerVersion } from '../formats/json.js'
import { MESSAGE_FORMAT, readMessage, type SafeMessage, writeMessage } from '../formats/message.js'
import type { StoragePort } from '../ports/storage.js'
import { mergeSignatures } from '../safe/proposal.js'
import { damaged, recordKind } from './records.js'

const FOLDER = 'messages'

/** A message is stored as it is exported, and checked in the same way when it is read. */
const documents = recordKind(z.object({ exported: z.record(z.string(), z.unknown()) }), ({ exported }) =>
  newerVersion(exported, 'formatVersion', MESSAGE_FORMAT),
)

const keyOf = ({ chainId, safe, safeMessageHash }: SafeMessage): string =>
  `${FOLDER}/${chainId}-${safe.toLowerCase()}-${safeMessageHash}`

function fromDocument(storage: StoragePort, key: string, { exported }: { exported: unknown }): SafeMessage {
  const message = unlessThrows(() => readMessage(exported, key))
  if (message && keyOf(message) === key) return message
  throw damaged(storage, key, 'its message does not give its hash')
}

export async function listMessages(
  storage: StoragePort,
  { chainId, safe, hashPrefix = '0x' }: { chainId?: string; safe?: string; hashPrefix?: string } = {},
): Promise<SafeMessage[]> {
  const start = chainId ? `${chainId}-${safe?.toLowerCase() ?? ''}` : ''
  const keys = (await storage.list(FOLDER))
    .filter((name) => name.startsWith(start) && name.startsWith(hashPrefix, name.length - 66))
    .map((name) => `${FOLDER}/${name}`)
  const found = await Promise.all(keys.map(async (key) => [key, await documents.read(storage, key)] as const))
  return found
    .flatMap(([key, document]) => (document ? [fromDocument(storage, key, document)] : []))
    .sort((a, b) => (a.createdAt < b.createdAt ? -1 : 1))
}

/** Stores a message, or merges its signatures into the stored copy, and returns the result. */
export async function saveMessage(
  storage: StoragePort,
  message: SafeMessage,
  amend = (merged: SafeMessage): SafeMessage => merged,
): Promise<SafeMessage> {
  let saved = message
  await documents.update(storage, keyOf(message), (document) => {
    const held = document && fromDocument(storage, keyOf(message), document)
    saved = amend({ ...message, ...held, signatures: mergeSignatures(held?.signatures ?? [], message.signatures) })
    return { exported: writeMessage(saved) }
  })
  return saved
}
