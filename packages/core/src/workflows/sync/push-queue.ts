import type { Context } from '../../context.js'
import { SafeError } from '../../errors.js'
import { type ServiceClient, ServiceRefusal } from '../../network/service-client.js'
import type { Proposal } from '../../safe/proposal.js'
import { listQueue, readTransactions, type StoredTransaction, wasOnService } from '../../store/transactions.js'
import { allWallets } from '../../store/wallets.js'
import { warnOfRivals } from '../propose/nonces.js'
import type { LiveAccount } from '../propose/propose.js'
import { isOpen, readStatuses } from '../status/status.js'
import { pushable, pushSignatures } from './exchange.js'

/** A record with no memory of the service may have been pulled from it, unless one of this user's wallets made it. */
async function mayBeWithdrawn({ storage }: Context, { provenance, createdBy }: StoredTransaction): Promise<boolean> {
  if (provenance) return provenance === 'restored'
  return !(await allWallets(storage)).some(({ address }) => address === createdBy)
}

/** Pushes each open transaction that has a signature which the service lacks. Refusals are added to `failures`. */
export async function pushQueue(
  context: Context,
  service: ServiceClient,
  account: LiveAccount,
  remoteQueue: readonly Proposal[],
  failures: SafeError[],
): Promise<{ pushed: string[]; notProposed: string[] }> {
  const { storage, ui } = context
  const stored = await readTransactions(
    storage,
    await listQueue(storage, account.chain.chainId, account.address, account.live.safe.nonce),
  )
  const pushed: string[] = []
  const notProposed: string[] = []
  for (const status of await readStatuses(context, account, stored)) {
    const { transaction, state } = status
    const hash = transaction.safeTxHash
    if (!isOpen(state) || pushable(status).length === 0) continue
    const remote = remoteQueue.find(({ safeTxHash }) => safeTxHash === hash)
    if (!remote) {
      if (wasOnService(transaction)) continue
      if (await mayBeWithdrawn(context, transaction)) {
        ui.warn(
          `${hash} is not proposed: it was restored, or stored by an earlier version, and may have been withdrawn. \`safe tx push\` proposes it.`,
        )
        notProposed.push(hash)
        continue
      }
      warnOfRivals(context, transaction, remoteQueue)
    }
    try {
      if ((await pushSignatures(context, service, status, remote)) > 0) pushed.push(hash)
    } catch (error) {
      if (!(error instanceof ServiceRefusal)) throw error
      failures.push(new SafeError('network', `${hash}: ${error.message}`, error.hint))
    }
  }
  return { pushed, notProposed }
}
