import { configError, quote } from '../errors.js'
import type { StoragePort } from '../ports/storage.js'
import { matchChain } from './built-in-chains.js'
import { chainsIn, offeredChains } from './chain-changes.js'
import { type Chain, configRecord } from './config.js'

export { BUILT_IN_CHAINS } from './built-in-chains.js'
export { type Chain, chainsIn, matchChain }

/** Every chain that can be named, a retired one too. */
export const listChains = async (storage: StoragePort): Promise<Chain[]> => chainsIn(await configRecord.read(storage))

export const listOfferedChains = async (storage: StoragePort): Promise<Chain[]> =>
  offeredChains(storage, await configRecord.read(storage))

export async function getChain(storage: StoragePort, idOrPrefix: string): Promise<Chain> {
  const chain = matchChain(await listChains(storage), idOrPrefix)
  if (chain) return chain
  throw configError(
    `No chain is configured as ${quote(idOrPrefix)}.`,
    'See `safe config chains list`, or add it with `safe config chains add`.',
  )
}

/** A transaction can be shown and signed offline on a chain that is known only by its id. */
export const chainOrStandIn = (chains: readonly Chain[], chainId: string): Chain =>
  chains.find((chain) => chain.chainId === chainId) ?? {
    chainId,
    name: `Chain ${chainId}`,
    shortName: '',
    currency: 'native coin',
    rpcUrls: [],
  }

export const prefixed = ({ shortName }: Chain, address: string): string =>
  shortName ? `${shortName}:${address}` : address

export const explorerLink = (
  { explorer }: Chain,
  kind: 'tx' | 'address',
  id: string | undefined,
): string | undefined => (explorer && id ? `${explorer.replace(/\/+$/, '')}/${kind}/${id}` : undefined)
