import { encodeFunctionData, type Hex, numberToHex, parseAbi } from 'viem'
import { withChecksum } from '../abi/checksum.js'
import type { Call } from './transaction.js'

export const MAX_CALLS = 50_000

/** Operation, address, value and length, in hex digits. */
const HEAD = 2 * (1 + 20 + 32 + 32)
const multiSendAbi = parseAbi(['function multiSend(bytes transactions)'])

const digits = (value: bigint | number, size: number): string => numberToHex(value, { size }).slice(2)

export function encodeMultiSend(calls: readonly Call[]): Hex {
  const packed = calls.map(
    ({ operation, to, value, data }) =>
      digits(operation, 1) +
      to.slice(2).toLowerCase() +
      digits(value, 32) +
      digits(data.length / 2 - 1, 32) +
      data.slice(2),
  )
  return encodeFunctionData({ abi: multiSendAbi, args: [`0x${packed.join('')}`] })
}

/**
 * Reads a batch as the library does, which checks nothing: a call that is cut short still runs, filled up with zeros.
 * It stops after `limit` calls.
 */
export function unpackCalls(packed: Hex, limit: number): { calls: Call[]; problem?: 'malformed' | 'too-many' } {
  const calls: Call[] = []
  let isMalformed = false
  let offset = 2
  // The library's loop ignores the last 32 bytes.
  while (offset + 64 < packed.length) {
    if (calls.length >= limit) return { calls, problem: 'too-many' }
    const head = packed.slice(offset, offset + HEAD).padEnd(HEAD, '0')
    const end = offset + HEAD + 2 * Number(BigInt(`0x${head.slice(106)}`))
    isMalformed ||= !/^0[01]/.test(head)
    calls.push({
      operation: head.startsWith('00') ? 0 : 1,
      to: withChecksum(`0x${head.slice(2, 42)}`),
      value: BigInt(`0x${head.slice(42, 106)}`),
      data: `0x${packed.slice(offset + HEAD, end)}`,
    })
    offset = end
  }
  return { calls, problem: isMalformed || offset !== packed.length ? 'malformed' : undefined }
}
