import type { CommandResult, Input } from '../../command-line/declare.js'
import { asSafeError } from '../../command-line/run.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { done, plural } from '../../view/layout.js'
import { type Executed, executeAll } from '../../workflows/execute/execute-all.js'
import { resolveAccount } from '../../workflows/resolve/accounts.js'
import type { execute } from './index.js'

export async function runAll(context: Context, input: Input<typeof execute>): Promise<CommandResult> {
  if (input.nonce !== undefined || input.expectHash !== undefined)
    throw badInput('--all cannot be used with --nonce or --expect-hash.', 'Those name one transaction.')
  const account = await resolveAccount(context, input.tx)
  const executed: Executed[] = []
  function record(each: Executed): void {
    executed.push(each)
    context.ui.alert([done(`Executed nonce ${each.nonce}${each.txHash ? `, in ${each.txHash}` : ''}`)])
  }
  const tally = (): string => `Executed ${plural(executed.length, 'transaction')}`
  const data = { executed, safeAddress: account.address, chainId: account.chain.chainId }
  try {
    const stopped = await executeAll(context, account, input, record)
    return { message: tally(), data: { ...data, stopped }, view: [`${tally()}. ${stopped}`] }
  } catch (error) {
    // A script must learn what was executed before the failure.
    return { message: tally(), data, view: [`${tally()}.`], failure: asSafeError(error, context.signal) }
  }
}
