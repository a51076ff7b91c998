import * as z from 'zod/mini'
import { addressSchema, decimalSchema, singleRecord } from './records.js'

const chainSchema = z.object({
  chainId: decimalSchema,
  name: z.string(),
  shortName: z.string(),
  currency: z.string(),
  /** Tried in order. */
  rpcUrls: z.array(z.string()),
  /** Other operators' RPCs, which only repeat reads. */
  witnessUrls: z.optional(z.array(z.string())),
  explorer: z.optional(z.string()),
  serviceUrl: z.optional(z.string()),
  /** Safe contracts that the user has named, by `version:role`. */
  contracts: z.optional(z.record(z.string(), addressSchema)),
})

export type Chain = z.infer<typeof chainSchema>

const storedChainSchema = z.extend(chainSchema, {
  /** On a built-in chain, the fields that the user has set. The others are there only for older versions to read. */
  changed: z.optional(z.array(z.string())),
})

export type StoredChain = z.infer<typeof storedChainSchema>

const configSchema = z.object({
  settings: z.record(z.string(), z.string()),
  /** The chains that were added or changed. `null` hides a built-in one. */
  chains: z.record(z.string(), z.nullable(storedChainSchema)),
})

export type Config = z.infer<typeof configSchema>

export const configRecord = singleRecord('config', configSchema, { settings: {}, chains: {} })
