import type { Address } from 'viem'
import type { Run } from '../../command-line/declare.js'
import { addressOnChain, domainFromFlags, readFieldFlags } from '../../command-line/safe-flags.js'
import { parseSafeVersion, parseUint } from '../../formats/values.js'
import { hashTransaction, type Operation } from '../../safe/transaction.js'
import { digestLines } from '../../view/digests.js'
import type { hash } from './index.js'

export const run: Run<typeof hash> = async (_, input) => {
  const domain = domainFromFlags(input)
  const address = (text: string, what: string): Address => addressOnChain(domain.chainId, text, what)
  // Safe 1.0.0 had a third operation, which created a contract. It can be hashed here, but not made or signed.
  const creates = input.operation === '2' && parseSafeVersion(input.safeVersion, '--safe-version') === '1.0.0'
  const tx = {
    ...(await readFieldFlags(creates ? { ...input, operation: '0' } : input, address)),
    nonce: parseUint(input.nonce, '--nonce'),
  }
  const hashes = hashTransaction(domain, creates ? { ...tx, operation: 2 as Operation } : tx)
  return {
    message: 'Hashes computed',
    data: hashes,
    view: digestLines(hashes, 'Safe tx hash', hashes.safeTxHash),
  }
}
