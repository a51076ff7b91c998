import type { CommandResult, Input } from '../../command-line/declare.js'
import { synced } from '../../command-line/results/synced.js'
import type { Context } from '../../context.js'
import { syncQueues } from '../../workflows/sync/sync.js'
import type { sync } from './index.js'

export async function run(context: Context, input: Input<typeof sync>): Promise<CommandResult> {
  const { totals, failure } = await syncQueues(context, input.account, { pushes: true })
  return synced('Transactions synchronised', totals, failure, `, ${totals.pushed.length} pushed`)
}
