import { storageError } from '@safe-cli/core/adapter'
import { type IDBPDatabase, type IDBPObjectStore, openDB } from 'idb'

const STORES = ['documents', 'files'] as const
type StoreName = (typeof STORES)[number]
type WritableStore = IDBPObjectStore<unknown, [StoreName], StoreName, 'readwrite'>

export interface Database {
  read<T>(work: (database: IDBPDatabase) => Promise<T>): Promise<T>
  /** One transaction, which other tabs wait for. If `work` throws, nothing is written. */
  write<T>(name: StoreName, work: (store: WritableStore) => Promise<T>): Promise<T>
}

function explain(error: unknown): unknown {
  if (!(error instanceof DOMException)) return error
  if (error.name === 'QuotaExceededError') {
    return storageError(
      "The browser's storage for this page is full.",
      'What was stored is unchanged. Delete files with `rm`, or free some disk space.',
    )
  }
  if (error.name === 'VersionError') {
    return storageError(
      "This page's data was written by a newer version of safe.",
      'It was left untouched. Update the page to open it.',
    )
  }
  return storageError(
    `The browser has blocked this page's storage (${error.name}).`,
    'Allow site data for this page, or leave private browsing.',
  )
}

/** The page's IndexedDB database, opened on first use and again if the browser closes it. */
export function openDatabase(name: string): Database {
  let opening: Promise<IDBPDatabase> | undefined
  let askedToPersist = false

  async function open(): Promise<IDBPDatabase> {
    if (typeof indexedDB === 'undefined' || !indexedDB) throw new DOMException('No IndexedDB', 'NotSupportedError')
    const database = await openDB(name, 1, {
      upgrade(created) {
        for (const store of STORES) created.createObjectStore(store)
      },
      blocking() {
        database.close()
        opening = undefined
      },
      terminated() {
        opening = undefined
      },
    })
    return database
  }

  async function read<T>(work: (database: IDBPDatabase) => Promise<T>): Promise<T> {
    try {
      opening ??= open()
      return await work(await opening)
    } catch (error) {
      throw explain(error)
    }
  }

  return {
    read,
    write: (store, work) =>
      read(async (database) => {
        // Otherwise the browser may delete the keys here when it is short of space.
        if (!askedToPersist) void navigator.storage?.persist?.().catch(() => {})
        askedToPersist = true
        const transaction = database.transaction(store, 'readwrite', { durability: 'strict' })
        const [result] = await Promise.all([work(transaction.store), transaction.done])
        return result
      }),
  }
}
