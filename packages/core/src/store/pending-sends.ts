import * as z from 'zod/mini'
import { addressSchema, decimalSchema, hexSchema, recordKind } from './records.js'

export const PENDING_SENDS_FOLDER = 'submissions'

const pendingSendSchema = z.object({
  sender: addressSchema,
  nonce: decimalSchema,
  /** Signed Ethereum transactions with that one nonce, so at most one is ever mined. The last pays the most. */
  attempts: z.array(hexSchema).check(z.minLength(1)),
})

/** An Ethereum transaction that was signed and may have been sent, kept until its fate is known. */
export type PendingSend = z.infer<typeof pendingSendSchema>

export const pendingSends = recordKind(pendingSendSchema)

export const pendingSendKey = (
  chainId: string,
  action: 'deploy' | 'approve' | 'execute' | 'fund',
  ...ids: string[]
): string => `${PENDING_SENDS_FOLDER}/${[chainId, action, ...ids].join('-').toLowerCase()}`
