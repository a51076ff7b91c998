import type { Address } from 'viem'
import type { Context } from '../../context.js'
import { badInput, hasCode, quote, safeNotFound } from '../../errors.js'
import { didYouMean } from '../../formats/nearest.js'
import { parseAddress, sameName } from '../../formats/values.js'
import { readWalletLink } from '../../formats/wallet-link.js'
import { type Chain, chainOrStandIn, getChain, listChains, prefixed } from '../../store/chains.js'
import { listSafes, type SavedSafe } from '../../store/safes.js'
import { shellWord } from '../../view/layout.js'

export interface Account {
  chain: Chain
  address: Address
  saved?: SavedSafe
}

export function accountOf(chains: readonly Chain[], saved: SavedSafe): Required<Account> {
  return { chain: chainOrStandIn(chains, saved.chainId), address: saved.address, saved }
}

export function splitPrefix(text: string): { prefix?: string; rest: string } {
  const [, prefix, rest] = /^([\w-]+):(0x\w*)$/i.exec(text.trim()) ?? []
  return { prefix, rest: rest ?? text.trim() }
}

/** Offline, a chain's id is all that is needed of it. */
async function chainToWorkOn(context: Context, idOrPrefix: string): Promise<Chain> {
  const isId = /^[1-9]\d{0,15}$/.test(idOrPrefix)
  const isEnough = isId && (await (await import('../../network/connect.js')).isOffline(context))
  return isEnough
    ? chainOrStandIn(await listChains(context.storage), idOrPrefix)
    : getChain(context.storage, idOrPrefix)
}

/** Names the Safe of a file for `resolveAccount`. */
export const nameOnChain = async (context: Context, chainId: string, address: string): Promise<string> =>
  `${(await chainToWorkOn(context, chainId)).chainId}:${address}`

export async function resolveAccount(context: Context, text: string): Promise<Account> {
  const { storage } = context
  const safes = await listSafes(storage)
  const { prefix, rest } = splitPrefix(readWalletLink(text)?.account ?? text)
  const named = prefix ? undefined : safes.find(({ name }) => sameName(name, rest))
  if (!named && !/^0x/i.test(rest)) {
    throw safeNotFound(
      `No Safe is saved as ${quote(text)}.`,
      `${didYouMean(
        rest,
        safes.map(({ name }) => name),
      )}See \`safe account list\`, or name it as eth:0x….`,
    )
  }
  const address = named?.address ?? parseAddress(rest, 'The Safe')
  if (prefix) {
    const chain = await chainToWorkOn(context, prefix).catch((error: unknown) => {
      throw hasCode(error, 'config') ? badInput(`No chain has the prefix ${quote(prefix)}.`, error.hint) : error
    })
    return { chain, address, saved: safes.find((safe) => safe.address === address && safe.chainId === chain.chainId) }
  }
  const [saved, another] = named ? [named] : safes.filter((safe) => safe.address === address)
  // An address that is saved on one chain keeps meaning that Safe, so that a wrong --rpc-url is refused.
  const { rpcChainId } = context.options
  if (rpcChainId && (!saved || another)) return resolveAccount(context, `${rpcChainId}:${address}`)
  if (!saved || another) {
    throw badInput(
      `${address} ${another ? 'is saved on several chains' : 'does not say which chain it is on'}.`,
      `Add a prefix, as in eth:${address}.`,
    )
  }
  return accountOf(await listChains(storage), saved)
}

/** The shortest way to name an account in a suggested command. */
export const accountWord = ({ chain, address, saved }: Account): string =>
  saved ? shellWord(saved.name) : prefixed(chain, address)

export const accountFields = ({ chain, address, saved }: Account): object => ({
  name: saved?.name,
  address,
  eip3770: prefixed(chain, address),
  chainId: chain.chainId,
  chainName: chain.name,
})
