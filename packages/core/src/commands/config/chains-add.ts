import type { Run } from '../../command-line/declare.js'
import { parseChainId } from '../../formats/values.js'
import { CHAIN_FIELDS } from '../../store/chain-changes.js'
import { applyChanges, saveChain } from '../../workflows/config/chains.js'
import { maskedChain } from '../../workflows/config/masked.js'
import type { chainsAdd } from './index.js'

export const run: Run<typeof chainsAdd> = async (context, input) => {
  const chainId = parseChainId(input.chainId, '--chain-id')
  const chain = applyChanges({ chainId, name: '', shortName: '', currency: '', rpcUrls: [] }, input)
  await saveChain(context, chain, CHAIN_FIELDS)
  return { message: `Chain ${chain.name} saved`, data: maskedChain(chain) }
}
