// Between the installed program and its one-time page: one WebSocket, which is the whole session.
// The page offers the link's token as the subprotocol, because a browser can set no other header.
import type { Extension, WalletReply } from '@safe-cli/core'

export const SOCKET_PATH = '/relay'

/** Why the program closed the socket. */
export const CLOSE_CODES = { done: 1000, wrongToken: 4001, usedToken: 4002 } as const

export type Question = { type: 'list' } | { type: 'request'; id: string; method: string; params: readonly unknown[] }

export type Answer =
  | { type: 'list'; extensions: Extension[] }
  | { type: 'reply'; reply: WalletReply }
  | { type: 'failure'; message: string }

/** An answer carries the number of its question. */
export type Numbered<T> = { number: number; body: T }
