import { expect, test } from 'vitest'
import { signerOf } from '../../packages/core/src/safe/signatures.ts'
import { corpusJson } from '../support/corpus.js'
import { createMachine } from '../support/machine.js'

test.each(corpusJson('messages.json'))(
  '$id',
  async ({ chainId, safe, version, type, message, confirmations = [], ...published }) => {
    const machine = createMachine()
    const content = [type === 'eip191' ? '--file' : '--typed-data', machine.write('message', message)]
    const hashes = await machine.json([
      'message',
      'hash',
      '--chain-id',
      chainId,
      '--safe',
      safe,
      '--safe-version',
      version,
      ...content,
    ])
    expect(hashes.safeMessageHash).toBe(published.safeMessageHash)
    for (const name of ['rawMessageHash', 'domainHash', 'messageHash'].filter((key) => key in published))
      expect(hashes[name]).toBe(published[name])
    for (const { owner, signature } of confirmations)
      expect(await signerOf(hashes.safeMessageHash, signature)).toBe(owner)
  },
)
