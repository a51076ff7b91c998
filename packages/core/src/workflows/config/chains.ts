import type { Context } from '../../context.js'
import { badInput, quote } from '../../errors.js'
import { parseAddress, parseName, parseSafeVersion, parseUrl } from '../../formats/values.js'
import { maskUrl } from '../../network/http.js'
import { oncePerOperator, sharesOperator } from '../../network/witness/operators.js'
import { CONTRACT_ROLES } from '../../safe/roles.js'
import { CHAIN_FIELDS, type ChainField, changedFields, isAddedChain, keepsPrefix } from '../../store/chain-changes.js'
import { type Chain, chainsIn, matchChain } from '../../store/chains.js'
import { configRecord } from '../../store/config.js'
import { isSandbox } from '../../store/sandbox.js'

/** What is left out stays as it is. */
export interface ChainChanges extends Partial<Record<Exclude<ChainField, 'rpcUrls'>, string>> {
  rpcUrl: readonly string[]
  /** Replaces the list. An empty value clears it. */
  witnessUrl: readonly string[]
  contract: readonly string[]
}

function withContracts(held: Chain['contracts'], entries: readonly string[]): Chain['contracts'] {
  const contracts = { ...held }
  for (const entry of entries) {
    const [, version, role, address] = /^([^:]*):(\w+)=(.*)$/.exec(entry) ?? []
    if (!CONTRACT_ROLES.some((known) => known === role)) {
      throw badInput(
        `--contract is not version:role=address: ${quote(entry)}.`,
        `The roles are ${CONTRACT_ROLES.join(', ')}.`,
      )
    }
    const key = `${parseSafeVersion(version, '--contract')}:${role}`
    if (address) contracts[key] = parseAddress(address, '--contract')
    else delete contracts[key]
  }
  return Object.keys(contracts).length > 0 ? contracts : undefined
}

const parseUrls = (given: readonly string[], flag: string): string[] =>
  given.flatMap((urls) => urls.split(/,\s*(?=https?:)/)).map((url) => parseUrl(url, flag))

function witnessesAfter(chain: Chain, given: readonly string[], rpcUrls: readonly string[]): string[] | undefined {
  const named = given.filter((url) => url !== '')
  const urls = given.length > 0 ? oncePerOperator(parseUrls(named, '--witness-url')) : (chain.witnessUrls ?? [])
  const dependent = urls.find((url) => sharesOperator(url, rpcUrls))
  if (dependent)
    throw badInput(
      `${maskUrl(dependent)} would be both an RPC of this chain and its witness, and so confirm nothing.`,
      "Give --witness-url another operator's RPC, or leave this one out of --rpc-url.",
    )
  return urls.length > 0 ? urls : undefined
}

export function parseShortName(text: string, what: string): string {
  const shortName = text.trim()
  if (/^(?!\d+$)[\w-]{1,32}$/.test(shortName)) return shortName
  throw badInput(`${what} cannot be ${quote(shortName)}.`, 'Use letters, digits and hyphens, as in arb1.')
}

/** Returns the built-in chain that would lose the name, if there is one. */
export function assertShortNameFree(
  config: Parameters<typeof chainsIn>[0],
  { chainId, shortName }: Pick<Chain, 'chainId' | 'shortName'>,
): Chain | undefined {
  const holder = matchChain(chainsIn(config), shortName)
  const displaced = holder?.chainId === chainId ? undefined : holder
  if (displaced && keepsPrefix(config.chains, displaced))
    throw badInput(`The short name ${quote(shortName)} belongs to ${displaced.name}.`, 'Choose another.')
  return displaced
}

export function applyChanges(chain: Chain, changes: ChainChanges): Chain {
  const optionalUrl = (given: string | undefined, held: string | undefined, flag: string): string | undefined =>
    given === undefined ? held : given === '' ? undefined : parseUrl(given, flag)
  const shortName =
    changes.shortName === undefined ? chain.shortName : parseShortName(changes.shortName, '--short-name')
  const rpcUrls = changes.rpcUrl.length > 0 ? parseUrls(changes.rpcUrl, '--rpc-url') : chain.rpcUrls
  return {
    chainId: chain.chainId,
    name: parseName(changes.name ?? chain.name, '--name'),
    shortName,
    currency: parseName(changes.currency ?? chain.currency, '--currency'),
    rpcUrls,
    witnessUrls: witnessesAfter(chain, changes.witnessUrl, rpcUrls),
    explorer: optionalUrl(changes.explorer, chain.explorer, '--explorer'),
    serviceUrl: optionalUrl(changes.serviceUrl, chain.serviceUrl, '--service-url'),
    contracts: withContracts(chain.contracts, changes.contract),
  }
}

export function assertNotSandbox(chain: Chain): void {
  if (isSandbox(chain))
    throw badInput('The sandbox is built in, and cannot be changed.', 'To empty it, run `safe sandbox reset`.')
}

export const givenFields = (changes: ChainChanges): ChainField[] =>
  CHAIN_FIELDS.filter((field) => (field === 'rpcUrls' ? changes.rpcUrl.length > 0 : changes[field] !== undefined))

/** On a built-in chain, what the user has never given goes on following the program's updates. */
export async function saveChain({ storage, ui }: Context, chain: Chain, given: readonly ChainField[]): Promise<void> {
  assertNotSandbox(chain)
  const { chainId, shortName } = chain
  let displaced: Chain | undefined
  await configRecord.update(storage, (config) => {
    const { chains } = config
    displaced = assertShortNameFree(config, chain)
    const changed = isAddedChain(chains, chainId)
      ? undefined
      : [...new Set([...changedFields(chains, chainId), ...given])]
    return { ...config, chains: { ...chains, [chainId]: { ...chain, changed } } }
  })
  if (displaced)
    ui.warn(
      `Elsewhere ${quote(shortName)} means ${displaced.name} (${displaced.chainId}). Here it now means ${chain.name}, in links too.`,
    )
}
