import type { Run } from '../../command-line/declare.js'
import { synced } from '../../command-line/results/synced.js'
import { syncQueues } from '../../workflows/sync/sync.js'
import type { pull } from './index.js'

export const run: Run<typeof pull> = async (context, input) => {
  const { totals, failure } = await syncQueues(context, input.account, { pushes: false })
  return synced('Transactions pulled successfully', totals, failure)
}
