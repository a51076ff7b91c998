import type { Run } from '../../command-line/declare.js'
import { selectChain } from '../../command-line/select.js'
import { configRecord } from '../../store/config.js'
import type { chainsRemove } from './index.js'

export const run: Run<typeof chainsRemove> = async (context, input) => {
  const { chainId, name } = await selectChain(context, input)
  await context.ui.confirm(`Remove ${name}?`)
  // Hidden, not reset: falling back on a built-in public RPC would send requests to a host that the user had replaced.
  await configRecord.update(context.storage, (config) => ({ ...config, chains: { ...config.chains, [chainId]: null } }))
  return { message: `Chain ${name} removed`, data: { chainId, name } }
}
