import type { Address } from 'viem'
import type { Finding } from '../../../review/findings.js'
import { shellWord } from '../../../view/layout.js'
import type { AuditFacts } from '../gather.js'

export interface AuditFinding extends Finding {
  /** A command that makes the transaction which ends what was found. */
  revoke?: string
}

export interface CheckFacts extends AuditFacts {
  /** How a command names the Safe. */
  account: string
}

export type Check = (facts: CheckFacts) => AuditFinding[]

export const callCommand = (account: string, to: Address, signature: string, ...args: unknown[]): string =>
  [`safe tx call ${account} --to ${to} --function ${shellWord(signature)}`, ...args.map((arg) => `--arg ${arg}`)].join(
    ' ',
  )

export const namesOf = ({ words }: AuditFacts, addresses: readonly Address[]): string =>
  addresses.map((address) => words.name(address)).join(', ')
