import { SafeError, walletError } from '../../errors.js'
import type { WalletReply } from '../../ports/extensions.js'
import { brief } from '../../view/harmless.js'
import type { Provider } from './provider.js'

export type ProviderError = Extract<WalletReply, { error: unknown }>['error']

/** From EIP-1193, EIP-1474 and EIP-3326. */
export const CODES = {
  rejected: 4001,
  unauthorized: 4100,
  unsupported: 4200,
  unknownChain: 4902,
  pending: -32002,
  invalidParams: -32602,
} as const

/** JSON-RPC's "method not found", EIP-1474's "method not supported", and Besu's "method not enabled". */
const NO_SUCH_METHOD: readonly unknown[] = [-32601, -32004, -32604]

export const codeOf = (reply: WalletReply): number | undefined => ('error' in reply ? reply.error.code : undefined)

export const lacksMethod = (reply: WalletReply): boolean => NO_SUCH_METHOD.includes(codeOf(reply))

/** It lacks the method, or has it and does not offer it. */
export const cannotDo = (reply: WalletReply): boolean => lacksMethod(reply) || codeOf(reply) === CODES.unsupported

/** `action` completes "Asked to", as "sign" does. */
export function errorFrom({ label }: Provider, { code, message }: ProviderError, action: string): SafeError {
  const words = [`It said: ${brief(message)}`]
  if (code === CODES.rejected)
    return new SafeError('cancelled', `The request was rejected in ${label}.`, 'Nothing more was done.', words)
  if (code === CODES.unauthorized) {
    const hint = 'Unlock it, select the account and let safe use it. Then run the command again.'
    return walletError(`There is no access to the account in ${label}.`, hint, words)
  }
  // MetaMask also gives this code when its own RPC is down.
  if (code === CODES.pending && /already|pending/i.test(message)) {
    const hint = 'Open the wallet, and answer or reject that one. Then run the command again.'
    return walletError(`An earlier request is still waiting in ${label}.`, hint, words)
  }
  return walletError(`Asked to ${action}, ${label} gave an error.`, 'Look in the wallet for the cause.', words)
}

export function resultOf(provider: Provider, reply: WalletReply, action: string): unknown {
  if ('error' in reply) throw errorFrom(provider, reply.error, action)
  return reply.result
}

export const unreadable = ({ label }: Provider, what: string): SafeError =>
  walletError(`What ${label} gave is not ${what}.`, 'Check that it is an Ethereum wallet, and up to date.')
