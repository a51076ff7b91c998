import { expect, test } from 'vitest'
import { kindOf, signerOf } from '../../packages/core/src/safe/signatures.ts'
import { corpusJson } from '../support/corpus.js'
import { createMachine } from '../support/machine.js'

const machine = createMachine()
const KINDS = { EOA: 'ecdsa', ETH_SIGN: 'eth_sign', APPROVED_HASH: 'approval' }

test.each(corpusJson('hashes.json'))(
  '$id',
  async ({ chainId, safe, version, tx, safeTxHash, domainHash, messageHash, confirmations = [] }) => {
    const flags = Object.entries(tx).flatMap(([key, value]) => [
      `--${key.replace(/[A-Z]/g, '-$&').toLowerCase()}`,
      value,
    ])
    const hashes = await machine.json([
      'tx',
      'hash',
      '--chain-id',
      chainId,
      '--safe',
      safe,
      '--safe-version',
      version,
      ...flags,
    ])
    expect(hashes).toMatchObject({ safeTxHash, ...(domainHash && { domainHash }), ...(messageHash && { messageHash }) })
    for (const { owner, signature, signatureType } of confirmations) {
      // The one contract signature is a placeholder, and must not pass for a signature.
      expect(kindOf(signature)).toBe(KINDS[signatureType])
      expect(await signerOf(safeTxHash, signature)).toBe(KINDS[signatureType] && owner)
    }
  },
)
