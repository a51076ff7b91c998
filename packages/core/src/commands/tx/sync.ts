import type { Run } from '../../command-line/declare.js'
import { synced } from '../../command-line/results/synced.js'
import { syncQueues } from '../../workflows/sync/sync.js'
import type { sync } from './index.js'

export const run: Run<typeof sync> = async (context, input) => {
  const { totals, failure } = await syncQueues(context, input.account, { pushes: true })
  return synced('Transactions synchronised', totals, failure, `, ${totals.pushed.length} pushed`)
}
