import type { Platform } from '../ports/platform.js'
import type { Choice } from '../ports/prompts.js'
import { chainOrStandIn, listChains, listOfferedChains, prefixed } from '../store/chains.js'
import { listSafes } from '../store/safes.js'
import { listEntries, readTransactions } from '../store/transactions.js'
import { walletsRecord } from '../store/wallets.js'
import type { ValueKind } from './declare.js'

const MOST_TRANSACTIONS = 200

async function openTransactions({ storage }: Pick<Platform, 'storage'>): Promise<Choice[]> {
  const [entries, safes] = await Promise.all([listEntries(storage), listSafes(storage)])
  const newest = entries.toSorted((a, b) => Number(b.nonce - a.nonce)).slice(0, MOST_TRANSACTIONS)
  const open = (await readTransactions(storage, newest)).filter(({ outcome }) => !outcome).reverse()
  return open.map(({ safeTxHash, chainId, safe, tx }) => ({
    value: safeTxHash,
    label: `${safeTxHash.slice(0, 10)}  ${safes.find((saved) => saved.chainId === chainId && saved.address === safe)?.name ?? safe}, nonce ${tx.nonce}`,
    hint: `to ${tx.to}`,
  }))
}

/** The stored things that a value of this kind can name, for pickers. */
export async function candidatesFor(platform: Pick<Platform, 'storage'>, kind: ValueKind): Promise<Choice[]> {
  const { storage } = platform
  switch (kind) {
    case 'account': {
      const [safes, chains] = await Promise.all([listSafes(storage), listChains(storage)])
      return safes.map(({ name, chainId, address }) => ({
        value: name,
        label: name,
        hint: prefixed(chainOrStandIn(chains, chainId), address),
      }))
    }
    case 'wallet':
      return (await walletsRecord.read(storage)).wallets.map(({ name, address }) => ({
        value: name,
        label: name,
        hint: address,
      }))
    case 'chain':
      return (await listOfferedChains(storage)).map(({ shortName, name, chainId }) => ({
        value: shortName,
        label: name,
        hint: `${shortName}, ${chainId}`,
      }))
    case 'transaction':
      return openTransactions(platform)
    case 'message':
      return (await (await import('../store/messages.js')).listMessages(storage)).map(
        ({ safeMessageHash, content }) => ({
          value: safeMessageHash,
          label: `${safeMessageHash.slice(0, 10)}  ${(typeof content === 'string' ? content : content.primaryType).slice(0, 50)}`,
        }),
      )
    default:
      return []
  }
}
