import type { CommandResult, Input } from '../../command-line/declare.js'
import { proposed } from '../../command-line/results/proposed.js'
import type { Context } from '../../context.js'
import { saveTransaction } from '../../store/transactions.js'
import { givenNonce } from '../../workflows/propose/nonces.js'
import {
  newProposal,
  type OpenAccount,
  openAccount,
  type ProposalInput,
  versionOf,
} from '../../workflows/propose/propose.js'
import { resolveAccount } from '../../workflows/resolve/accounts.js'
import { resolveTransaction } from '../../workflows/resolve/transactions.js'
import { assertOpen, openSafe, readStatus } from '../../workflows/status/status.js'
import type { reject } from './index.js'

async function whatToReject(
  context: Context,
  { tx, nonce }: Input<typeof reject>,
): Promise<[OpenAccount, ProposalInput & { nonce: string }]> {
  if (nonce !== undefined) return [await openAccount(context, await resolveAccount(context, tx)), { nonce }]
  const rejected = await resolveTransaction(context, tx)
  const onChain = await openSafe(context, rejected)
  assertOpen(await readStatus(context, onChain, rejected))
  // Offline, only the form of the domain matters, and the rejected transaction has it.
  const safeVersion = onChain.live ? undefined : rejected.signsChainId ? '1.3.0' : '1.1.1'
  return [
    { ...onChain, address: rejected.safe },
    { nonce: rejected.tx.nonce.toString(), safeVersion },
  ]
}

export async function run(context: Context, input: Input<typeof reject>): Promise<CommandResult> {
  const [account, { nonce, safeVersion }] = await whatToReject(context, input)
  // The service is not asked for rivals: a rejection is meant to have one.
  const proposal = await newProposal(
    context,
    account,
    versionOf(account, safeVersion),
    { to: account.address, value: 0n, data: '0x', operation: 0 },
    givenNonce(account.live, nonce),
  )
  const transaction = await saveTransaction(context.storage, proposal)
  return proposed(account, transaction, 'Rejection transaction created', {}, [
    ['Effect', 'None until it is signed and executed; then nothing else can use this nonce'],
  ])
}
