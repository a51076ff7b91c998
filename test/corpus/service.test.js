import { expect, test } from 'vitest'
import {
  readHistoryEntry,
  readIndexedNonce,
  readItems,
  readServiceMessage,
  readServiceTransaction,
} from '../../packages/core/src/formats/service.ts'
import { corpusFiles, corpusJson } from '../support/corpus.js'

// Their keepers edited two of the replies, so that one hash in each does not recompute.
const REPLIES = {
  'all-transactions-paged-mainnet.json': [readHistoryEntry, '1', 2, 0],
  'messages-list-sepolia.json': [readServiceMessage, '11155111', 1, 0],
  'multisig-list-mainnet.json': [readServiceTransaction, '1', 14, 0],
  'multisig-list-paged-goerli.json': [readServiceTransaction, '5', 7, 1],
  'multisig-list-paged-rinkeby.json': [readServiceTransaction, '4', 0, 1],
  'multisig-tx-multisend-v1.1.1.json': [readServiceTransaction, '1', 1, 0],
  'multisig-tx-sepolia.json': [readServiceTransaction, '11155111', 1, 0],
}

test.each(corpusFiles('service', '.json'))('%s', (name) => {
  const reply = corpusJson('service', name)
  if (name.startsWith('safe-info')) return expect(readIndexedNonce(reply)).toBe(BigInt(reply.nonce))
  const [read, chainId, sound, edited] = REPLIES[name]
  const { found, leftOut } = readItems(reply.results ?? [reply], (item) => read(item, chainId, item.safe))
  expect([found.length, leftOut.map(({ reason }) => reason)]).toEqual([
    sound,
    Array(edited).fill(expect.stringContaining('claims the hash')),
  ])
})
