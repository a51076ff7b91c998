import { loadSignatureTable } from '../../abi/signature-table.js'
import { badInput } from '../../errors.js'
import { writeBuilderFile } from '../../formats/call-files.js'
import { contractsByAddress, decodeTransaction, isBatch } from '../../review/decode/calls.js'
import { parseMethods } from '../../safe/carried-methods.js'
import type { Proposal } from '../../safe/proposal.js'
import type { Chain } from '../../store/chains.js'

/** The Builder has only plain calls, and would drop without a word whatever else a transaction holds. */
export async function asBuilderFile(chain: Chain, proposal: Proposal): Promise<object> {
  const { safe, tx, createdAt, methods } = proposal
  const table = methods && (await loadSignatureTable())
  const root = decodeTransaction(safe, tx, { contracts: contractsByAddress(chain), methods, table })
  const calls = tx.operation === 1 && isBatch(root) && !root.problem ? root.children : [root]
  if (calls.some(({ operation }) => operation === 1) || tx.gasPrice + tx.safeTxGas + tx.baseGas > 0n) {
    throw badInput(
      'A Transaction Builder file cannot hold a delegatecall or gas settings, and this transaction has one.',
      'Leave out --format.',
    )
  }
  // A method that a review would not show is not handed to a tool that might.
  const carried = parseMethods(methods)
  const named = calls.map(({ to, value, data, operation, decoding }) => {
    const entry = carried.find(({ signature }) => signature === decoding?.entry.signature)
    return { to, value, data, operation, method: entry && decoding?.exact ? { ...decoding, entry } : undefined }
  })
  return writeBuilderFile(proposal, named, `Nonce ${tx.nonce}`, createdAt)
}
