import type { Hex } from 'viem'
import type { ContractCall, GasFields } from '../network/fees.js'
import type { TypedRequest } from '../safe/transaction.js'
import type { Reviewed } from './reviewed.js'

/** A source of signatures. Both methods give `r ‖ s ‖ v`, with v as 27 or 28. */
export interface Signer {
  signTyped(request: Reviewed<TypedRequest>): Promise<Hex>
  signTransaction(call: Reviewed<ContractCall>, gasFields: GasFields): Promise<Hex>
}
