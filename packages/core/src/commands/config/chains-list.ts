import type { Run } from '../../command-line/declare.js'
import { listOfferedChains } from '../../store/chains.js'
import { table } from '../../view/layout.js'
import { maskedChain } from '../../workflows/config/masked.js'

export const run: Run = async ({ storage }) => {
  const chains = (await listOfferedChains(storage)).map(maskedChain)
  const rows = chains.map(({ chainId, shortName, name, rpcUrls, witnessUrls }) => [
    chainId,
    shortName,
    name,
    `${rpcUrls.join(', ') || 'built in'}${witnessUrls ? `; witnessed by ${witnessUrls.join(', ')}` : ''}`,
  ])
  return { message: 'Chains retrieved', data: { chains }, view: table(['Id', 'Prefix', 'Name', 'RPC'], rows) }
}
