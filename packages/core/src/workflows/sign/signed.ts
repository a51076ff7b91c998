import type { Address } from 'viem'
import type { CollectedSignature } from '../../safe/proposal.js'

/** What came of asking for an owner's signature. */
export interface Signed {
  signer: Address
  words: string
  /** Empty if that owner had signed already. */
  added: CollectedSignature[]
}
