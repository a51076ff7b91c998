import * as z from 'zod/mini'
import { addressSchema, decimalSchema, hexSchema, singleRecord } from './records.js'
import { SANDBOX_STATE_KEY } from './sandbox.js'

/** The sandbox mines a block for each transaction. */
const blockSchema = z.object({
  txHash: hexSchema,
  timestamp: z.int(),
  ok: z.boolean(),
  gasUsed: decimalSchema,
  logs: z.array(z.object({ address: addressSchema, topics: z.readonly(z.array(hexSchema)), data: hexSchema })),
})

const sandboxSchema = z.object({
  /** What differs from the genesis state. */
  accounts: z.record(
    z.string(),
    z.object({
      nonce: decimalSchema,
      balance: decimalSchema,
      code: z.optional(hexSchema),
      storage: z.record(z.string(), hexSchema),
    }),
  ),
  blocks: z.array(blockSchema),
})

export type SandboxState = z.infer<typeof sandboxSchema>

export const sandboxRecord = singleRecord(SANDBOX_STATE_KEY, sandboxSchema, { accounts: {}, blocks: [] })
