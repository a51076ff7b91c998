import { type Hex, zeroAddress } from 'viem'
import { expect, test } from 'vitest'
import { hashesOfMessage } from '../formats/message.js'
import { forkProof } from './fork-proof.js'
import { createMemoryStorage } from './memory.js'
import { listMessages, saveMessage } from './messages.js'
import { pendingSendKey, pendingSends } from './pending-sends.js'

test('a signature that a fork calls false is not lost', async () => {
  const domain = { chainId: '1', safe: zeroAddress, signsChainId: true }
  const createdAt = new Date(0).toISOString()
  const signatures = [{ signer: zeroAddress, signature: `0x${'11'.repeat(64)}1b` as Hex, signedAt: createdAt }]
  const { safeMessageHash } = hashesOfMessage(domain, 'Hello')
  const message = { ...domain, safeMessageHash, content: 'Hello', createdAt, signatures }
  const storage = createMemoryStorage()
  await saveMessage(storage, message)

  await saveMessage(forkProof(storage), message, (merged) => ({ ...merged, signatures: [] }))
  expect(await listMessages(storage)).toMatchObject([{ signatures }])
  await saveMessage(storage, message, (merged) => ({ ...merged, signatures: [] }))
  expect(await listMessages(storage)).toMatchObject([{ signatures: [] }])
})

test('a send through the configured RPC outlasts its end on a fork, and one made there does not', async () => {
  const key = pendingSendKey('1', 'deploy', zeroAddress)
  const send = (attempt: Hex) => ({ sender: zeroAddress, nonce: '0', attempts: [attempt] })
  const storage = createMemoryStorage()
  const fork = forkProof(storage)
  await pendingSends.update(storage, key, () => send('0x01'))

  await pendingSends.update(fork, key, () => undefined)
  expect(await pendingSends.read(fork, key)).toBeUndefined()
  expect(await pendingSends.read(storage, key)).toEqual(send('0x01'))

  await pendingSends.update(fork, key, () => send('0x02'))
  expect(await pendingSends.read(storage, key)).toEqual({ ...send('0x02'), viaGivenRpc: true })
  await pendingSends.update(fork, key, () => undefined)
  expect(await pendingSends.read(storage, key)).toBeUndefined()
})
