import { badInput, SafeError, unlessCode } from '../../errors.js'
import { normalisePath } from '../../formats/derivation-path.js'
import { readDate, readExport } from '../../formats/export.js'
import { OFFICIAL_KEY } from '../../formats/official-key.js'
import { parseAddress, parseChainId, parseHash, parseName, parseUint, textOf } from '../../formats/values.js'
import { asObject } from '../../is-object.js'
import { addressPredictor, creationContracts } from '../../network/prediction.js'
import { countSignatures, withoutLeftOut } from '../../network/signature-count.js'
import { signedPayloadOf } from '../../safe/proposal.js'
import { chainOrStandIn } from '../../store/chains.js'
import type { SavedSafe } from '../../store/safes.js'
import type { StoredTransaction } from '../../store/transactions.js'
import type { StoredWallet } from '../../store/wallets.js'
import { brief } from '../../view/harmless.js'

const SEPOLIA = '11155111'

export type Entry = Record<string, unknown>

export const nameIn = ({ name }: Entry): string => parseName(brief(textOf(name, 'Its name'), 63), 'Its name')

/** Reads each entry of a map. One that is unsound is named in `leftOut`, and the rest still come over. */
export async function readEach<T>(
  map: unknown,
  noun: string,
  leftOut: string[],
  read: (entry: Entry, key: string) => T | Promise<T>,
): Promise<T[]> {
  const results: T[] = []
  for (const [key, entry] of Object.entries(asObject(map))) {
    try {
      results.push(await read(asObject(entry), key))
    } catch (error) {
      if (!(error instanceof SafeError)) throw error
      leftOut.push(`The ${noun} ${brief(String(asObject(entry).name ?? key), 70)}: ${error.message}`)
    }
  }
  return results
}

export function readWallet(entry: Entry, blob: unknown): StoredWallet {
  const identity = {
    name: nameIn(entry),
    address: parseAddress(entry.address, 'Its address'),
    createdAt: readDate(entry.createdAt),
  }
  if (entry.type === 'ledger')
    return { ...identity, type: 'ledger', path: normalisePath(textOf(entry.derivationPath, 'Its path')) }
  if (typeof blob !== 'string' || !OFFICIAL_KEY.test(blob))
    throw badInput('Its key is missing from wallets-secure.json, or damaged.', '')
  return { ...identity, type: 'private-key', envelope: { official: blob } }
}

export async function readSafe(entry: Entry): Promise<SavedSafe> {
  const safe = {
    name: nameIn(entry),
    chainId: parseChainId(entry.chainId, 'Its chain'),
    address: parseAddress(entry.address, 'Its address'),
    createdAt: readDate(entry.createdAt),
  }
  const { owners, threshold, saltNonce } = asObject(entry.predictedConfig)
  if (entry.deployed || !Array.isArray(owners)) return safe
  const setup = {
    owners: owners.map((owner: unknown) => parseAddress(owner, 'An owner')),
    threshold: Number(parseUint(threshold, 'Its threshold')),
  }
  const salt = parseUint(saltNonce, 'Its salt')
  // The official CLI makes only 1.4.1. A chain that has no list of its own has the same addresses as Sepolia.
  for (const chainId of setup.threshold > owners.length ? [] : [safe.chainId, SEPOLIA]) {
    const chain = chainOrStandIn([], chainId)
    const contracts = await creationContracts(undefined, chain, '1.4.1').catch(unlessCode('config'))
    if (!contracts) continue
    const predict = await addressPredictor(undefined, chain, contracts)
    if (predict({ ...setup, ...contracts, saltNonce: salt }) === safe.address)
      return { ...safe, creation: { ...setup, ...contracts, saltNonce: salt.toString() } }
  }
  throw badInput('Its owners, threshold and salt do not give its address.', '')
}

export async function readTransaction(entry: Entry, leftOut: string[]): Promise<StoredTransaction> {
  const proposal = readExport(entry, 'It')
  const signatureCount = await countSignatures(signedPayloadOf(proposal), proposal.signatures, undefined)
  for (const { signer, reason } of signatureCount.leftOut)
    leftOut.push(`The signature of ${signer} on ${proposal.safeTxHash}: ${reason}.`)
  const isExecuted = entry.status === 'executed' && entry.txHash
  return {
    ...proposal,
    signatures: withoutLeftOut(proposal.signatures, signatureCount.leftOut),
    outcome: isExecuted
      ? { state: 'executed', txHash: parseHash(entry.txHash, 'Its txHash'), at: readDate(entry.executedAt) }
      : undefined,
  }
}
