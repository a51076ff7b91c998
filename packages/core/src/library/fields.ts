import { badInput } from '../errors.js'
import { readFields } from '../formats/transaction-fields.js'
import { parseAddress, parseChainId, parseSafeVersion } from '../formats/values.js'
import { isObject } from '../is-object.js'
import type { SafeDomain, SafeTransaction } from '../safe/transaction.js'
import { signsChainId } from '../safe/versions.js'
import { assertKnownKeys } from './known-keys.js'

const DOMAIN_KEYS = ['chainId', 'safe', 'safeVersion']
const SOURCE = 'the transaction'

/** Checks a caller's fields as those in a file are checked. */
export function readTransactionFields(given: unknown): { domain: SafeDomain; tx: SafeTransaction } {
  if (!isObject(given)) {
    throw badInput('The transaction is not an object.', 'Give at least chainId, safe, safeVersion, to and nonce.')
  }
  const fields = Object.fromEntries(
    Object.entries(given).map(([key, value]) => [key, typeof value === 'bigint' ? value.toString() : value]),
  )
  const domain = {
    chainId: parseChainId(fields.chainId, `"chainId" in ${SOURCE}`),
    safe: parseAddress(fields.safe, `"safe" in ${SOURCE}`),
    signsChainId: signsChainId(parseSafeVersion(fields.safeVersion, `"safeVersion" in ${SOURCE}`)),
  }
  const tx = readFields(fields, SOURCE)
  assertKnownKeys(given, [...DOMAIN_KEYS, ...Object.keys(tx)], 'field')
  return { domain, tx }
}
