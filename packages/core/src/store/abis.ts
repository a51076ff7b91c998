import * as z from 'zod/mini'
import { hexSchema, recordKind } from './records.js'

export const ABIS_FOLDER = 'abis'

export const cachedAbis = recordKind(z.object({ source: z.string(), codeHash: hexSchema, abi: z.array(z.unknown()) }))
