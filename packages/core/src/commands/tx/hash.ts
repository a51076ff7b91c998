import type { Address } from 'viem'
import { completeInput } from '../../command-line/complete-input.js'
import type { Input, RawInput, Run } from '../../command-line/declare.js'
import { addressOnChain, domainFromFlags, readFieldFlags } from '../../command-line/safe-flags.js'
import { parseSafeVersion, parseUint } from '../../formats/values.js'
import { hashTransaction, type Operation, type TransactionHashes } from '../../safe/transaction.js'
import { digestLines } from '../../view/digests.js'
import { type hash, hashOfFlags } from './index.js'

async function hashesOfFlags(input: Input<typeof hashOfFlags>): Promise<TransactionHashes> {
  const domain = domainFromFlags(input)
  const address = (text: string, what: string): Address => addressOnChain(domain.chainId, text, what)
  // Safe 1.0.0 had a third operation, which created a contract. It can be hashed here, but not made or signed.
  const creates = input.operation === '2' && parseSafeVersion(input.safeVersion, '--safe-version') === '1.0.0'
  const tx = {
    ...(await readFieldFlags(creates ? { ...input, operation: '0' } : input, address)),
    nonce: parseUint(input.nonce, '--nonce'),
  }
  return hashTransaction(domain, creates ? { ...tx, operation: 2 as Operation } : tx)
}

export const run: Run<typeof hash> = async (context, { file, ...flags }) => {
  const hashes =
    file === undefined
      ? await hashesOfFlags((await completeInput(context, hashOfFlags, flags as RawInput)) as Input<typeof hashOfFlags>)
      : await (await import('./hash-file.js')).hashesOfFile(context, file, flags as RawInput)
  return {
    message: 'Hashes computed',
    data: hashes,
    view: digestLines(hashes, 'Safe tx hash', hashes.safeTxHash),
  }
}
