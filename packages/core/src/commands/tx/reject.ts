import type { Context } from '../../context.js'
import { assertOpen, assess, locateSafe } from '../../review/standing.js'
import type { Input, Outcome } from '../declare.js'
import { resolveAccount } from '../shared/accounts.js'
import { type ProposalInput, proposed, storeProposal, type Target, targetOf } from '../shared/propose.js'
import { resolveTransaction } from '../shared/transactions.js'
import type { reject } from './index.js'

async function whatToReject(context: Context, { tx, nonce }: Input<typeof reject>): Promise<[Target, ProposalInput]> {
  if (nonce !== undefined) return [await targetOf(context, await resolveAccount(context, tx)), { nonce }]
  const rejected = await resolveTransaction(context, tx)
  const place = await locateSafe(context, rejected)
  assertOpen(await assess(context, place, rejected))
  // Offline, only the form of the domain matters, and the rejected transaction has it.
  const safeVersion = place.live ? undefined : rejected.signsChainId ? '1.3.0' : '1.1.1'
  return [
    { ...place, address: rejected.safe },
    { nonce: rejected.tx.nonce.toString(), safeVersion },
  ]
}

export async function run(context: Context, input: Input<typeof reject>): Promise<Outcome> {
  const [target, proposal] = await whatToReject(context, input)
  const transaction = await storeProposal(
    context,
    target,
    { to: target.address, value: 0n, data: '0x', operation: 0 },
    proposal,
  )
  return proposed(target, transaction, 'Rejection transaction created', {}, [
    ['Effect', 'None until it is signed and executed; then nothing else can use this nonce'],
  ])
}
