import type { Hex } from 'viem'

/** Those of JSON-RPC, EIP-1474, EIP-1193 and EIP-5792. */
const CODES = {
  reverted: 3,
  parse: -32700,
  'invalid-request': -32600,
  'no-method': -32601,
  'invalid-params': -32602,
  refused: -32000,
  'over-limit': -32005,
  'other-account': 4100,
  unsupported: 4200,
  'unsupported-capability': 5700,
  'other-chain': 5710,
  'duplicate-id': 5720,
  'unknown-id': 5730,
  'too-large': 5740,
} as const

/** An error as the endpoint returns it. */
export class RpcFault extends Error {
  readonly code: number

  constructor(
    readonly kind: keyof typeof CODES,
    message: string,
    readonly data?: Hex,
  ) {
    super(message)
    this.code = CODES[kind]
  }
}
