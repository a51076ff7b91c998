import * as z from 'zod/mini'
import { addressSchema, decimalSchema, singleRecord } from './records.js'

export const chainSchema = z.object({
  chainId: decimalSchema,
  name: z.string(),
  shortName: z.string(),
  currency: z.string(),
  /** Tried in order. */
  rpcUrls: z.array(z.string()),
  explorer: z.optional(z.string()),
  serviceUrl: z.optional(z.string()),
  /** Safe contracts that the user has named, by `version:role`. */
  contracts: z.optional(z.record(z.string(), addressSchema)),
})

export const configSchema = z.object({
  settings: z.record(z.string(), z.string()),
  /** Only what differs from the built-in chains. `null` hides a built-in one. */
  chains: z.record(z.string(), z.nullable(chainSchema)),
})

export type Config = z.infer<typeof configSchema>

export const configRecord = singleRecord('config', configSchema, { settings: {}, chains: {} })
