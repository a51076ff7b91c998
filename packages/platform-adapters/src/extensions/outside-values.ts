// Whatever a wallet hands over may have any shape and size. These make bounded, plain data of it.
import type { WalletReply } from '@safe-cli/core'
import { brief, unlessThrows } from '@safe-cli/core/adapter'

const LONGEST_MESSAGE = 500
const LONGEST_RESULT = 64 * 1024
const DEEPEST_CAUSE = 4
/** JSON-RPC's "internal error", in which wallets wrap the true one. */
const WRAPPER_CODE = -32603

/** A field of something that may not be an object, or may have a getter that throws. */
export const fieldOf = (value: unknown, name: string): unknown =>
  unlessThrows(() => (value as Record<string, unknown>)[name])

export const textOf = (value: unknown, longest: number): string | undefined =>
  (typeof value === 'string' && brief(value, longest)) || undefined

function codeOf(error: unknown): number | undefined {
  const code = fieldOf(error, 'code')
  const number = typeof code === 'string' && /^-?\d+$/.test(code) ? Number(code) : code
  return typeof number === 'number' && Number.isSafeInteger(number) ? number : undefined
}

function causeOf(error: unknown): unknown {
  const data = fieldOf(error, 'data')
  return fieldOf(data, 'originalError') ?? fieldOf(data, 'cause') ?? fieldOf(error, 'error') ?? fieldOf(error, 'cause')
}

/** Looks inside wrappers only: an error with a code of its own is the wallet's last word. */
export function errorReply(thrown: unknown): WalletReply {
  let code: number | undefined
  let message = 'The wallet gave no reason.'
  let error = thrown
  for (let depth = 0; error && depth <= DEEPEST_CAUSE; depth++) {
    code = codeOf(error) ?? code
    message = textOf(fieldOf(error, 'message') ?? error, LONGEST_MESSAGE) ?? message
    if (code !== undefined && code !== WRAPPER_CODE) break
    error = causeOf(error)
  }
  return { error: code === undefined ? { message } : { code, message } }
}

const bigintAsHex = (_: string, value: unknown): unknown =>
  typeof value === 'bigint' ? `0x${value.toString(16)}` : value

/** What cannot be read is `null`, and not an error, which would say that the wallet had refused. */
export function resultReply(result: unknown): WalletReply {
  const json = unlessThrows(() => JSON.stringify(result, bigintAsHex))
  return { result: json === undefined || json.length > LONGEST_RESULT ? null : JSON.parse(json) }
}
