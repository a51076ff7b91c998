import type { Context } from '../../context.js'
import { SafeError } from '../../errors.js'
import { type ServiceClient, ServiceRefusal } from '../../network/service-client.js'
import { assessAll, isOpen, type Standing } from '../../review/standing.js'
import type { Proposal } from '../../safe/proposal.js'
import { listQueue, readTransactions, wasOnService } from '../../store/transactions.js'
import { warnOfRivals } from '../shared/nonces.js'
import type { LiveTarget } from '../shared/propose.js'
import { ownSignatures, pushable, pushSignatures } from './exchange.js'

/** The service keeps no trace of what is deleted, so only what the user is known to want there is proposed unasked. */
async function whyNotPropose(context: Context, standing: Standing): Promise<string | undefined> {
  const { provenance } = standing.transaction
  if (provenance === 'made-here') return undefined
  if (provenance !== 'imported') return 'it was restored, or stored by an earlier version'
  const own = await ownSignatures(context, pushable(standing))
  return own.length > 0 ? undefined : 'only others have signed it'
}

/** Pushes each open transaction that has a signature which the service lacks. Refusals are added to `failures`. */
export async function pushQueue(
  context: Context,
  service: ServiceClient,
  target: LiveTarget,
  remoteQueue: readonly Proposal[],
  failures: SafeError[],
): Promise<{ pushed: string[]; notProposed: string[] }> {
  const { storage, ui } = context
  const stored = await readTransactions(
    storage,
    await listQueue(storage, target.chain.chainId, target.address, target.live.safe.nonce),
  )
  const pushed: string[] = []
  const notProposed: string[] = []
  for (const standing of await assessAll(context, target, stored)) {
    const { transaction, status } = standing
    const hash = transaction.safeTxHash
    if (!isOpen(status) || pushable(standing).length === 0) continue
    const remote = remoteQueue.find(({ safeTxHash }) => safeTxHash === hash)
    if (!remote) {
      if (wasOnService(transaction)) continue
      const doubt = await whyNotPropose(context, standing)
      if (doubt) {
        ui.warn(`${hash} is not proposed: ${doubt}, and it may have been withdrawn. \`safe tx push\` proposes it.`)
        notProposed.push(hash)
        continue
      }
      warnOfRivals(context, transaction, remoteQueue)
    }
    try {
      if ((await pushSignatures(context, service, standing, remote)) > 0) pushed.push(hash)
    } catch (error) {
      if (!(error instanceof ServiceRefusal)) throw error
      failures.push(new SafeError('network', `${hash}: ${error.message}`, error.hint))
    }
  }
  return { pushed, notProposed }
}
