import type { Input, Run } from '../../command-line/declare.js'
import { proposed } from '../../command-line/results/proposed.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { saveTransaction } from '../../store/transactions.js'
import { givenNonce, warnOfGap } from '../../workflows/propose/nonces.js'
import { newProposal, type OpenAccount, openAccount, versionOf } from '../../workflows/propose/propose.js'
import { resolveAccount } from '../../workflows/resolve/accounts.js'
import { resolveTransaction } from '../../workflows/resolve/transactions.js'
import { readQueueBefore } from '../../workflows/status/queue.js'
import { assertOpen, openSafe, readStatus } from '../../workflows/status/status.js'
import type { reject } from './index.js'

async function whatToReject(
  context: Context,
  { tx, nonce, ...flags }: Input<typeof reject>,
): Promise<{ account: OpenAccount; nonce: string; safeVersion?: string }> {
  if (nonce !== undefined) {
    if (flags.account !== undefined)
      throw badInput('With --nonce, the argument names the Safe.', 'Leave out --account.')
    return {
      account: await openAccount(context, await resolveAccount(context, tx)),
      nonce,
      safeVersion: flags.safeVersion,
    }
  }
  const rejected = await resolveTransaction(context, tx, flags)
  const account = { ...(await openSafe(context, rejected)), address: rejected.safe }
  assertOpen(await readStatus(context, account, rejected))
  // Offline, only the form of the domain matters, and the rejected transaction has it.
  const safeVersion = account.live ? undefined : rejected.signsChainId ? '1.3.0' : '1.1.1'
  return { account, nonce: rejected.tx.nonce.toString(), safeVersion }
}

export const run: Run<typeof reject> = async (context, input) => {
  const { account, nonce, safeVersion } = await whatToReject(context, input)
  const version = versionOf(account, safeVersion)
  const emptyCall = { to: account.address, value: 0n, data: '0x', operation: 0 } as const
  // The service is not asked for rivals: a rejection is meant to have one.
  const proposal = await newProposal(context, account, version, emptyCall, givenNonce(account.live, nonce))
  if (account.live && input.nonce !== undefined)
    warnOfGap(context, account.live, (await readQueueBefore(context, account, proposal.tx.nonce)).missing)
  const transaction = await saveTransaction(context.storage, proposal)
  return proposed(account, transaction, 'Rejection transaction created', {}, [
    ['Effect', 'None until it is signed and executed; then nothing else can use this nonce'],
  ])
}
