import { badInput } from '../../errors.js'
import { writeBuilderFile } from '../../formats/call-files.js'
import { contractsByAddress, decodeTransaction, isBatch } from '../../review/decode/calls.js'
import type { Proposal } from '../../safe/proposal.js'
import type { Chain } from '../../store/chains.js'

/** The Builder has only plain calls, and would drop without a word whatever else a transaction holds. */
export function asBuilderFile(chain: Chain, proposal: Proposal): object {
  const { safe, tx, createdAt } = proposal
  const root = decodeTransaction(safe, tx, { contracts: contractsByAddress(chain) })
  const calls = tx.operation === 1 && isBatch(root) && !root.problem ? root.children : [tx]
  if (calls.some(({ operation }) => operation === 1) || tx.gasPrice + tx.safeTxGas + tx.baseGas > 0n) {
    throw badInput(
      'A Transaction Builder file cannot hold a delegatecall or gas settings, and this transaction has one.',
      'Leave out --format.',
    )
  }
  return writeBuilderFile(proposal, calls, `Nonce ${tx.nonce}`, createdAt)
}
