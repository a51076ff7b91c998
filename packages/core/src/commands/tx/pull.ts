import type { CommandResult, Input } from '../../command-line/declare.js'
import type { Context } from '../../context.js'
import { hasCode, SafeError } from '../../errors.js'
import { QuotaUsedUp, ServiceClient } from '../../network/service-client.js'
import { prefixed } from '../../store/chains.js'
import { done, nextStep, plural } from '../../view/layout.js'
import { openLiveAccount } from '../../workflows/propose/propose.js'
import type { Account } from '../../workflows/resolve/accounts.js'
import { pullQueue } from '../../workflows/sync/exchange.js'
import { servedAccounts, warnIfNotIndexed } from '../../workflows/sync/fetch.js'
import { pushQueue } from '../../workflows/sync/push-queue.js'
import type { pull } from './index.js'

async function exchangeAll(
  context: Context,
  accounts: readonly Account[],
  message: string,
  push?: typeof pushQueue,
): Promise<CommandResult> {
  const totals = {
    added: [] as string[],
    updated: [] as string[],
    pushed: [] as string[],
    leftOut: [] as object[],
    withdrawn: [] as string[],
    notProposed: [] as string[],
  }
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
      if (!push) continue
      const { pushed, notProposed } = await push(context, service, account, pulled.remote, failures)
      totals.pushed.push(...pushed)
      totals.notProposed.push(...notProposed)
    } catch (error) {
      // One Safe's service being down does not keep the others' transactions away.
      if (accounts.length === 1 || !hasCode(error, 'network') || error instanceof QuotaUsedUp) throw error
      failures.push(error)
    }
  }
  const [first, ...others] = failures
  const { added, updated, pushed } = totals
  const summary = `${plural(added.length, 'new transaction')}, ${updated.length} with new signatures${push ? `, ${pushed.length} pushed` : ''}`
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

export const run = async (context: Context, input: Input<typeof pull>): Promise<CommandResult> =>
  exchangeAll(context, await servedAccounts(context, input.account), 'Transactions pulled successfully')

export const sync = async (context: Context, input: Input<typeof pull>): Promise<CommandResult> =>
  exchangeAll(context, await servedAccounts(context, input.account), 'Transactions synchronised', pushQueue)
