import * as z from 'zod/mini'
import { addressSchema, decimalSchema, hexSchema, recordKind } from './records.js'

export const SUBMISSIONS_FOLDER = 'submissions'

const submissionSchema = z.object({
  sender: addressSchema,
  nonce: decimalSchema,
  /** Signed Ethereum transactions with that one nonce, so at most one is ever mined. The last pays the most. */
  attempts: z.array(hexSchema).check(z.minLength(1)),
})

/** An Ethereum transaction that was signed and may have been sent, kept until its fate is known. */
export type Submission = z.infer<typeof submissionSchema>

export const submissions = recordKind(submissionSchema)

export const submissionKey = (
  chainId: string,
  action: 'deploy' | 'approve' | 'execute' | 'fund',
  ...subject: string[]
): string => `${SUBMISSIONS_FOLDER}/${[chainId, action, ...subject].join('-').toLowerCase()}`
