import { type Hex, keccak256 } from 'viem'
import * as z from 'zod/mini'
import { addressSchema, decimalSchema, hexSchema, recordKind } from './records.js'

export const PENDING_SENDS_FOLDER = 'submissions'

const signedSendSchema = z.object({
  sender: addressSchema,
  nonce: decimalSchema,
  /** Signed Ethereum transactions with that one nonce, so at most one is ever mined. The last pays the most. */
  attempts: z.array(hexSchema).check(z.minLength(1)),
  /** Set by `forkProof`. */
  viaGivenRpc: z.optional(z.boolean()),
})

const askedSendSchema = z.object({
  sender: addressSchema,
  /** Tells one request from another. */
  askedAt: z.string(),
  to: addressSchema,
  data: hexSchema,
  /** Once the wallet has answered. */
  txHash: z.optional(hexSchema),
  /** Once a node has shown the transaction. */
  nonce: z.optional(decimalSchema),
})

/** An Ethereum transaction that was signed here, and may have been sent. */
export type SignedSend = z.infer<typeof signedSendSchema>

/** A call that a wallet was asked to send by itself. */
export type AskedSend = z.infer<typeof askedSendSchema>

/** It is kept until what came of it is known. */
export type PendingSend = SignedSend | AskedSend

export const pendingSends = recordKind<PendingSend>(z.union([signedSendSchema, askedSendSchema]))

export const isAsked = (pending: PendingSend): pending is AskedSend => 'askedAt' in pending

/** The Ethereum transactions that it is known to have led to, the newest last. */
export function txHashesOf(pending: PendingSend | undefined): Hex[] {
  if (pending && isAsked(pending)) return pending.txHash ? [pending.txHash] : []
  return pending?.attempts.map((signed) => keccak256(signed)) ?? []
}

/** Differs between any two attempts. */
export const attemptOf = (pending: PendingSend | undefined): string | undefined =>
  pending && (isAsked(pending) ? pending.askedAt : pending.attempts.at(-1))

export const pendingSendKey = (
  chainId: string,
  action: 'deploy' | 'approve' | 'execute' | 'fund',
  ...ids: string[]
): string => `${PENDING_SENDS_FOLDER}/${[chainId, action, ...ids].join('-').toLowerCase()}`
