import type { Hex } from 'viem'
import type { SafeError } from '../errors.js'
import type { ContractCall, GasFields } from '../network/fees.js'
import type { TypedRequest } from '../safe/transaction.js'
import type { Reviewed } from './reviewed.js'

/** A source of signatures. Both methods give `r ‖ s ‖ v`, with v as 27 or 28. */
export interface Signer {
  signTyped(request: Reviewed<TypedRequest>): Promise<Hex>
  signTransaction(call: Reviewed<ContractCall>, gasFields: GasFields): Promise<Hex>
}

export type WalletSend =
  | { status: 'sent'; txHash: Hex }
  /** The wallet has no such method, and may sign the transaction instead. */
  | { status: 'unsupported' }
  /** Its answer proves that nothing was or will be broadcast. */
  | { status: 'refused'; error: SafeError }
  | { status: 'unknown'; error: SafeError }

/** A wallet that chooses the nonce and the fees, and broadcasts by itself. */
export interface Broadcaster {
  /** Asks once. It never rejects: Ctrl-C too gives `unknown`. */
  send(call: Reviewed<ContractCall>, gas: bigint): Promise<WalletSend>
}
