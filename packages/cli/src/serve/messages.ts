import { unlessThrows } from '@safe-cli/core/adapter'
import { type ClientMessage, SIZE_LIMITS } from '@safe-cli/platform-adapters/terminal/remote-protocol'
import * as z from 'zod/mini'

const within = ([least, most]: readonly [number, number]) => z.int().check(z.gte(least), z.lte(most))
const size = { columns: within(SIZE_LIMITS.columns), rows: within(SIZE_LIMITS.rows) }
const shell = z.int()
const id = z.int()

const schema: z.ZodMiniType<ClientMessage> = z.discriminatedUnion('type', [
  z.object({ type: z.literal('pair'), token: z.string() }),
  z.object({ type: z.literal('resume'), credential: z.string() }),
  z.object({ type: z.literal('open'), ...size }),
  z.object({ type: z.literal(['close', 'take', 'laid-out']), shell }),
  z.object({ type: z.literal('input'), shell, data: z.string() }),
  z.object({ type: z.literal('resize'), shell, ...size }),
  z.object({ type: z.literal('hand-over'), shell, to: z.string() }),
  z.object({ type: z.literal('leave') }),
  z.object({ type: z.literal('alive') }),
  z.object({ type: z.literal('chosen'), problem: z.optional(z.string()) }),
  z.object({ type: z.literal('file'), id, name: z.string(), size: z.int().check(z.gte(0)), sha256: z.string() }),
  z.object({ type: z.literal('file-piece'), id, data: z.string() }),
  z.object({ type: z.literal(['file-cancel', 'file-more']), id }),
  z.object({ type: z.literal('file-saved'), id, name: z.string() }),
  z.object({ type: z.literal('file-refused'), id, reason: z.string() }),
])

export const readClientMessage = (text: string): ClientMessage | undefined =>
  unlessThrows(() => schema.safeParse(JSON.parse(text)).data)
