import { badInput, type SafeError } from '../errors.js'
import { writeFields } from '../formats/transaction-fields.js'
import { isObject } from '../is-object.js'
import { hashTransaction } from '../safe/transaction.js'
import { toJson } from '../view/harmless.js'
import { readTransactionFields } from './fields.js'

/** JSON, the frames of a QR code, a link, or a link's fragment. */
const TRANSACTION_TEXT = /^(\{|safe1:|<?(https?:\/\/|#))/

export const notATransaction = (): SafeError =>
  badInput(
    "That is not a transaction's fields, an export or a link.",
    'No file is read here. For a file, pass its content.',
  )

function exportAsText(exported: object): string {
  try {
    return toJson(exported)
  } catch {
    throw badInput('The export cannot be written as JSON.', 'Pass it as `JSON.parse` gave it, or as text.')
  }
}

/** Any source as text that `tx review` takes, so that it meets the same checks. */
export function textOfTransaction(source: unknown): string {
  if (typeof source === 'string' && TRANSACTION_TEXT.test(source.trim())) return source.trim()
  if (!isObject(source) || ArrayBuffer.isView(source)) throw notATransaction()
  if ('metadata' in source) return exportAsText(source)
  const { domain, tx } = readTransactionFields(source)
  const { safeTxHash } = hashTransaction(domain, tx)
  return toJson({ safeTxHash, chainId: domain.chainId, safeAddress: domain.safe, metadata: writeFields(tx) })
}
