import type { Context } from '../../context.js'
import { hasCode, joinErrors, networkError, type SafeError } from '../../errors.js'
import { QuotaUsedUp, ServiceClient, ServiceRefusal } from '../../network/service-client.js'
import type { Proposal } from '../../safe/proposal.js'
import { prefixed } from '../../store/chains.js'
import { listQueue, readTransactions, type StoredTransaction, wasOnService } from '../../store/transactions.js'
import { allWallets } from '../../store/wallets.js'
import { warnOfRivals } from '../propose/nonces.js'
import type { LiveAccount } from '../propose/propose.js'
import { openLiveAccount } from '../propose/propose.js'
import { isOpen, readStatuses } from '../status/status.js'
import { type PullResult, pullQueue, pushable, pushSignatures } from './exchange.js'
import { servedAccounts, warnIfNotIndexed } from './fetch.js'

/** A record with no memory of the service may have been pulled from it, unless one of this user's wallets made it. */
async function mayBeWithdrawn({ storage }: Context, { provenance, createdBy }: StoredTransaction): Promise<boolean> {
  if (provenance) return provenance === 'restored'
  return !(await allWallets(storage)).some(({ address }) => address === createdBy)
}

/** Pushes each open transaction that has a signature which the service lacks. Refusals are added to `failures`. */
async function pushQueue(
  context: Context,
  service: ServiceClient,
  account: LiveAccount,
  remoteQueue: readonly Proposal[],
  failures: SafeError[],
): Promise<{ pushed: string[]; notProposed: string[] }> {
  const { storage, ui } = context
  const queue = await listQueue(storage, account.chain.chainId, account.address, account.live.safe.nonce)
  const stored = await readTransactions(storage, queue)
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
      failures.push(networkError(`${hash}: ${error.message}`, error.hint))
    }
  }
  return { pushed, notProposed }
}

export interface SyncResult extends Omit<PullResult, 'remote'> {
  pushed: string[]
  notProposed: string[]
}

/** Pulls the queue of one Safe or of all and, if it `pushes`, sends the signatures that the service lacks. */
export async function syncQueues(
  context: Context,
  named: string | undefined,
  { pushes }: { pushes: boolean },
): Promise<{ totals: SyncResult; failure?: SafeError }> {
  const accounts = await servedAccounts(context, named)
  const totals: SyncResult = { added: [], updated: [], pushed: [], leftOut: [], withdrawn: [], notProposed: [] }
  const failures: SafeError[] = []
  for (const { chain, address } of accounts) {
    try {
      const service = await ServiceClient.open(context, chain)
      const account = await openLiveAccount(context, prefixed(chain, address))
      const pulled = await context.ui.progress(`Asking the service for ${chain.name}`, () =>
        pullQueue(context, service, account),
      )
      if (pulled.remote.length + pulled.leftOut.length === 0)
        await warnIfNotIndexed(context, service, address, account.live.safe.nonce)
      totals.added.push(...pulled.added)
      totals.updated.push(...pulled.updated)
      totals.leftOut.push(...pulled.leftOut)
      totals.withdrawn.push(...pulled.withdrawn)
      if (!pushes) continue
      const { pushed, notProposed } = await pushQueue(context, service, account, pulled.remote, failures)
      totals.pushed.push(...pushed)
      totals.notProposed.push(...notProposed)
    } catch (error) {
      // One Safe's service being down does not keep the others' transactions away.
      if (accounts.length === 1 || !hasCode(error, 'network') || error instanceof QuotaUsedUp) throw error
      failures.push(error)
    }
  }
  return { totals, failure: failures.length > 0 ? joinErrors(failures) : undefined }
}
