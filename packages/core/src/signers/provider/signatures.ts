// What a wallet returns, as `r ‖ s ‖ v`. Whose signature it is, `signers/sign.ts` checks.
import { type Hex, parseTransaction, serializeSignature, serializeTransaction } from 'viem'
import { falseSignature, unlessThrows } from '../../errors.js'
import { isObject } from '../../is-object.js'
import type { EthereumTransaction } from '../../network/fees.js'
import { isHex } from '../../network/rpc-errors.js'

/** To a Safe, a v of 0 or 1 would mean another kind of signature. */
const V_BYTES: Record<string, string> = { '00': '1b', '01': '1c', '1b': '1b', '1c': '1c' }

export function readTypedSignature(label: string, result: unknown): Hex {
  const digits = isHex(result) ? result.slice(2).toLowerCase() : ''
  const v = digits.length === 130 ? V_BYTES[digits.slice(128)] : undefined
  if (v) return `0x${digits.slice(0, 128)}${v}`
  throw falseSignature(
    `What ${label} returned is not the signature of a key.`,
    'It was thrown away. Use an ordinary account of the wallet, and not a smart account.',
  )
}

export function readTransactionSignature(label: string, result: unknown, asked: EthereumTransaction): Hex {
  // geth and its kin give the bytes beside the fields.
  const raw = isObject(result) ? result.raw : result
  const signature = unlessThrows(() => {
    const { r, s, v, yParity, ...fields } = parseTransaction(raw as Hex)
    if (!r || !s || yParity === undefined) return undefined
    const isSame = serializeTransaction(fields) === serializeTransaction(asked)
    return isSame ? serializeSignature({ r, s, yParity }) : undefined
  })
  if (signature) return signature
  throw falseSignature(
    `What ${label} returned is not the transaction that it was asked to sign.`,
    'It was thrown away, and not sent. Check which chain the signer is set up for.',
  )
}
