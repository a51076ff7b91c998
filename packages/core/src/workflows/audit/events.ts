import { type Abi, type DecodeEventLogReturnType, decodeEventLog, type Hex } from 'viem'
import { unlessThrows } from '../../errors.js'
import type { Log } from '../../safe/events.js'
import type { Call } from '../../safe/transaction.js'

/** `undefined` for a log that is none of these events, or is malformed. */
export const eventIn = <const A extends Abi>(abi: A, { topics, data }: Log): DecodeEventLogReturnType<A> | undefined =>
  unlessThrows(() => decodeEventLog({ abi, data, topics: topics as [Hex, ...Hex[]] }) as DecodeEventLogReturnType<A>)

export const callOf = ({ to, value, data, operation }: Omit<Call, 'operation'> & { operation: number }): Call => ({
  to,
  value,
  data,
  operation: operation === 0 ? 0 : 1,
})
