import { badInput } from '../../errors.js'
import { parseChainId, parseName, parseUrl, textOf } from '../../formats/values.js'
import { builtInChain, matchChain } from '../../store/built-in-chains.js'
import {
  CHAIN_FIELDS,
  type ChainField,
  chainsIn,
  differingFields,
  keepsPrefix,
  overBuiltIn,
} from '../../store/chain-changes.js'
import type { Chain, Config, StoredChain } from '../../store/config.js'
import { officialCliChain } from '../../store/former-defaults.js'
import { isSandbox } from '../../store/sandbox.js'
import { type Entry, nameIn, readEach } from './official-data.js'

/** These hosts are superseded by the one that is built in. */
const SUPERSEDED_SERVICE = /^https:\/\/safe-transaction-[\w-]+\.safe\.global(\/|$)/

function readChain(entry: Entry, prefixHolders: readonly Chain[]): Chain {
  const chainId = parseChainId(entry.chainId, 'Its id')
  const shortName = textOf(entry.shortName, 'Its short name')
  const holder = matchChain(prefixHolders, shortName)
  if (isSandbox({ chainId }) || !/^(?!\d+$)[\w-]{1,32}$/.test(shortName) || (holder && holder.chainId !== chainId))
    throw badInput('Its id or short name is taken or unusable.', '')
  const url = (value: unknown, what: string): string | undefined =>
    value ? parseUrl(textOf(value, what), what) : undefined
  return {
    chainId,
    name: nameIn(entry),
    shortName,
    currency: parseName(textOf(entry.currency, 'Its currency'), 'Its currency'),
    rpcUrls: [parseUrl(textOf(entry.rpcUrl, 'Its RPC'), 'Its RPC')],
    explorer: url(entry.explorer, 'Its explorer'),
    serviceUrl: url(entry.transactionServiceUrl, 'Its service'),
  }
}

/** The fields that the user set in the official CLI, as opposed to those that came with it. */
function chosenFields(chain: Chain): ChainField[] {
  const defaults = officialCliChain(chain.chainId)
  const fields = defaults ? differingFields(chain, defaults) : CHAIN_FIELDS
  return fields.filter((field) => field !== 'serviceUrl' || !SUPERSEDED_SERVICE.test(chain.serviceUrl ?? ''))
}

function toStored(chain: Chain): StoredChain {
  if (!builtInChain(chain.chainId)) return chain
  const changed = chosenFields(chain)
  return { ...overBuiltIn(chain, changed), changed }
}

/** The official CLI's chains that its user added or changed, and that are not already so here. */
export async function readChains(entries: unknown, config: Config, leftOut: string[]): Promise<Config['chains']> {
  const known = chainsIn(config)
  const prefixHolders = known.filter((chain) => keepsPrefix(config.chains, chain))
  const isHeld = (chain: Chain): boolean =>
    chain.chainId in config.chains &&
    known.some((held) => held.chainId === chain.chainId && differingFields(held, chain).length === 0)
  const chains = await readEach(entries, 'chain', leftOut, (entry) => toStored(readChain(entry, prefixHolders)))
  const news = chains.filter((chain) => chain.changed?.length !== 0 && !isHeld(chain))
  return Object.fromEntries(news.map((chain) => [chain.chainId, chain]))
}
