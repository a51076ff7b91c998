import type { StoragePort } from '../ports/storage.js'
import { ABIS_FOLDER, cachedAbis } from './abis.js'
import { addressLists, LIST_FOLDERS } from './address-lists.js'
import { CHECKPOINTS_FOLDER, checkpointLists } from './checkpoints.js'
import { configRecord } from './config.js'
import { contactsRecord } from './contacts.js'
import { listDrafts } from './drafts.js'
import { historyRecord } from './history.js'
import { listMessages } from './messages.js'
import { PENDING_SENDS_FOLDER, pendingSends } from './pending-sends.js'
import type { RecordKind } from './records.js'
import { listSafes } from './safes.js'
import { sandboxRecord } from './sandbox-state.js'
import { findTransactions } from './transactions.js'
import { walletsRecord } from './wallets.js'

async function readFolder<T>(
  storage: StoragePort,
  folder: string,
  kind: RecordKind<T>,
): Promise<{ key: string; value: T | undefined }[]> {
  const keys = (await storage.list(folder)).map((name) => `${folder}/${name}`)
  return Promise.all(keys.map(async (key) => ({ key, value: await kind.read(storage, key) })))
}

/** Reads a whole store as the commands would, and so fails on the first document that is damaged. */
export const readEverything = async (storage: StoragePort) => ({
  config: await configRecord.read(storage),
  wallets: await walletsRecord.read(storage),
  safes: await listSafes(storage),
  contacts: (await contactsRecord.read(storage)).contacts,
  sandbox: await sandboxRecord.read(storage),
  transactions: await findTransactions(storage),
  messages: await listMessages(storage),
  drafts: await listDrafts(storage),
  sent: await readFolder(storage, PENDING_SENDS_FOLDER, pendingSends),
  lists: (await Promise.all(LIST_FOLDERS.map((folder) => readFolder(storage, folder, addressLists)))).flat(),
})

/** The same check for what no backup holds. */
export async function checkCaches(storage: StoragePort): Promise<void> {
  await historyRecord.read(storage)
  await readFolder(storage, ABIS_FOLDER, cachedAbis)
  await readFolder(storage, CHECKPOINTS_FOLDER, checkpointLists)
}
