import type { Context } from '../../context.js'
import { hasCode, SafeError } from '../../errors.js'
import { QuotaUsedUp, ServiceClient, ServiceRefusal } from '../../network/service-client.js'
import { assessAll, isOpen } from '../../review/standing.js'
import { prefixed } from '../../store/chains.js'
import { listQueue, readTransactions } from '../../store/transactions.js'
import { done, nextStep, plural } from '../../view/layout.js'
import type { Input, Outcome } from '../declare.js'
import type { Account } from '../shared/accounts.js'
import { type LiveTarget, liveTarget } from '../shared/propose.js'
import { servedAccounts, warnIfNotIndexed } from '../shared/service.js'
import { type Pulled, pullQueue, pushSignatures } from './exchange.js'
import type { pull } from './index.js'

type Then = (service: ServiceClient, target: LiveTarget, pulled: Pulled, failures: SafeError[]) => Promise<string[]>

async function exchangeAll(
  context: Context,
  accounts: readonly Account[],
  message: string,
  then?: Then,
): Promise<Outcome> {
  const totals = { added: [] as string[], updated: [] as string[], pushed: [] as string[], leftOut: [] as object[] }
  const failures: SafeError[] = []
  for (const { chain, address } of accounts) {
    try {
      const service = await ServiceClient.open(context, chain)
      const target = await liveTarget(context, prefixed(chain, address))
      const pulled = await context.ui.progress(`Asking the service for ${chain.name}`, () =>
        pullQueue(context, service, target),
      )
      if (pulled.remote.length + pulled.leftOut.length === 0)
        await warnIfNotIndexed(context, service, address, target.live.safe.nonce)
      totals.added.push(...pulled.added)
      totals.updated.push(...pulled.updated)
      totals.leftOut.push(...pulled.leftOut)
      totals.pushed.push(...((await then?.(service, target, pulled, failures)) ?? []))
    } catch (error) {
      // One Safe's service being down does not keep the others' transactions away.
      if (accounts.length === 1 || !hasCode(error, 'network') || error instanceof QuotaUsedUp) throw error
      failures.push(error)
    }
  }
  const [first, ...others] = failures
  const { added, updated, pushed } = totals
  const summary = `${plural(added.length, 'new transaction')}, ${updated.length} with new signatures${then ? `, ${pushed.length} pushed` : ''}`
  return {
    message,
    data: totals,
    view: [
      first ? `Incomplete: ${summary}` : done(summary),
      ...(added.length + updated.length > 0 ? [nextStep('tx list')] : []),
    ],
    failure:
      first &&
      new SafeError(
        first.code,
        first.message,
        first.hint,
        others.map((other) => other.message),
      ),
  }
}

export const run = async (context: Context, input: Input<typeof pull>): Promise<Outcome> =>
  exchangeAll(context, await servedAccounts(context, input.account), 'Transactions pulled successfully')

/** Pulls, and then pushes each open transaction that has a signature which the service lacks. */
export const sync = async (context: Context, input: Input<typeof pull>): Promise<Outcome> =>
  exchangeAll(
    context,
    await servedAccounts(context, input.account),
    'Transactions synchronised',
    async (service, target, { remote }, failures) => {
      const { storage } = context
      const local = await readTransactions(
        storage,
        await listQueue(storage, target.chain.chainId, target.address, target.live.safe.nonce),
      )
      const pushed: string[] = []
      for (const standing of (await assessAll(context, target, local)).filter(({ status }) => isOpen(status))) {
        const hash = standing.transaction.safeTxHash
        try {
          if (
            (await pushSignatures(
              service,
              standing,
              remote.find(({ safeTxHash }) => safeTxHash === hash),
            )) > 0
          )
            pushed.push(hash)
        } catch (error) {
          if (!(error instanceof ServiceRefusal)) throw error
          failures.push(new SafeError('network', `${hash}: ${error.message}`, error.hint))
        }
      }
      return pushed
    },
  )
