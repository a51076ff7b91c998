import type { Input, Outcome } from '../../command-line/declare.js'
import type { Context } from '../../context.js'
import { saveTransaction } from '../../store/transactions.js'
import { givenNonce } from '../../workflows/propose/nonces.js'
import {
  draftAtNonce,
  type ProposalInput,
  proposed,
  type Target,
  targetOf,
  versionOf,
} from '../../workflows/propose/propose.js'
import { resolveAccount } from '../../workflows/resolve/accounts.js'
import { resolveTransaction } from '../../workflows/resolve/transactions.js'
import { assertOpen, assess, locateSafe } from '../../workflows/status/status.js'
import type { reject } from './index.js'

async function whatToReject(
  context: Context,
  { tx, nonce }: Input<typeof reject>,
): Promise<[Target, ProposalInput & { nonce: string }]> {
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
  const [target, { nonce, safeVersion }] = await whatToReject(context, input)
  // The service is not asked for rivals: a rejection is meant to have one.
  const draft = await draftAtNonce(
    context,
    target,
    versionOf(target, safeVersion),
    { to: target.address, value: 0n, data: '0x', operation: 0 },
    givenNonce(target.live, nonce),
  )
  const transaction = await saveTransaction(context.storage, draft)
  return proposed(target, transaction, 'Rejection transaction created', {}, [
    ['Effect', 'None until it is signed and executed; then nothing else can use this nonce'],
  ])
}
