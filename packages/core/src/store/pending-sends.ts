import { type Hex, keccak256 } from 'viem'
import * as z from 'zod/mini'
import { addressSchema, decimalSchema, hexSchema, recordKind } from './records.js'

export const PENDING_SENDS_FOLDER = 'submissions'

/** A spending limit's nonce at a block, before a payment out of it was sent. */
const baselineSchema = z.object({ module: addressSchema, nonce: decimalSchema, block: decimalSchema })

export type Baseline = z.infer<typeof baselineSchema>

/** Of a payment that the chain would make again. Its record stays once it is `paid`, since nothing else prevents that. */
const paymentFields = {
  baseline: z.optional(baselineSchema),
  paid: z.optional(z.object({ txHash: hexSchema, at: z.string() })),
}

const signedSendSchema = z.object({
  ...paymentFields,
  sender: addressSchema,
  nonce: decimalSchema,
  /** Signed Ethereum transactions with that one nonce, so at most one is ever mined. The last pays the most. */
  attempts: z.array(hexSchema).check(z.minLength(1)),
  /** Set by `forkProof`. */
  viaGivenRpc: z.optional(z.boolean()),
})

const askedSendSchema = z.object({
  ...paymentFields,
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
  action: 'deploy' | 'approve' | 'execute' | 'fund' | 'spend',
  ...ids: string[]
): string => `${PENDING_SENDS_FOLDER}/${[chainId, action, ...ids].join('-').toLowerCase()}`
