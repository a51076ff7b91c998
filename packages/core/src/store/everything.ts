import type { StoragePort } from '../ports/storage.js'
import { configRecord } from './config.js'
import { contactsRecord } from './contacts.js'
import { listSafes } from './safes.js'
import { sandboxRecord } from './sandbox-state.js'
import { SUBMISSIONS_FOLDER, submissions } from './submissions.js'
import { listEntries, readTransactions } from './transactions.js'
import { walletsRecord } from './wallets.js'

/** Reads a whole store as the commands would, and so fails on the first document that is damaged. */
export const readEverything = async (storage: StoragePort) => ({
  config: await configRecord.read(storage),
  wallets: await walletsRecord.read(storage),
  safes: await listSafes(storage),
  contacts: (await contactsRecord.read(storage)).contacts,
  sandbox: await sandboxRecord.read(storage),
  transactions: await readTransactions(storage, await listEntries(storage)),
  sent: await Promise.all(
    (await storage.list(SUBMISSIONS_FOLDER)).map(async (name) => {
      const key = `${SUBMISSIONS_FOLDER}/${name}`
      return { key, submission: await submissions.read(storage, key) }
    }),
  ),
})
