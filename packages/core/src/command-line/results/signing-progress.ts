import { type Hex, keccak256 } from 'viem'
import type { Context } from '../../context.js'
import { submissionKey, submissions } from '../../store/pending-sends.js'
import { nextStep, plural } from '../../view/layout.js'
import type { Line } from '../../view/text.js'
import { shortHash } from '../../workflows/propose/propose.js'
import { isOpen, type Standing } from '../../workflows/status/status.js'

/** How far signing has come, in the fields of the official CLI's `tx sign`. */
export const progressFields = ({ transaction, tally, live, ready, status }: Standing): object => ({
  safeTxHash: transaction.safeTxHash,
  currentSignatures: tally.counted.length,
  uncheckedSignatures: tally.unchecked.length,
  requiredSignatures: live?.safe.threshold ?? transaction.snapshot?.threshold ?? null,
  readyToExecute: ready,
  status,
})

export const progressWords = ({ tally, live }: Pick<Standing, 'tally' | 'live'>): string =>
  live
    ? `${tally.counted.length} of ${live.safe.threshold} signatures`
    : `${plural(tally.unchecked.length, 'signature')}, unchecked offline`

export function whatNext({ transaction, chain, live, ready, status }: Standing, justSigned: boolean): Line[] {
  const hash = shortHash(transaction.safeTxHash)
  if (!isOpen(status)) return []
  if (ready) return [nextStep(`tx execute ${hash}`)]
  if (!justSigned) return [nextStep(`tx sign ${hash}`)]
  return [
    nextStep(`tx ${live && chain.serviceUrl ? 'push' : 'share'} ${hash}`, 'For co-signers'),
    nextStep(`tx export ${hash} -o tx.json`, 'Or as a file'),
  ]
}

/** The Ethereum transaction that executed this one, or that was sent to. */
export async function sentHash({ storage }: Context, { transaction, status }: Standing): Promise<Hex | undefined> {
  if (status === 'executed' || status === 'failed') return transaction.outcome?.txHash
  const key = submissionKey(transaction.chainId, 'execute', transaction.safeTxHash)
  const signed = status === 'submitted' ? (await submissions.read(storage, key))?.attempts.at(-1) : undefined
  return signed && keccak256(signed)
}
