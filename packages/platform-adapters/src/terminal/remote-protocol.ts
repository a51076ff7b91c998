import type { Panel, Role } from '@safe-cli/core'

/** What `safe serve` and its page say to each other, as JSON in WebSocket text frames. */

export interface Size {
  columns: number
  rows: number
}

export type ClientMessage =
  | { type: 'pair'; token: string }
  | { type: 'resume'; credential: string }
  | ({ type: 'open' } & Size)
  | { type: 'close' | 'take'; shell: number }
  | { type: 'input'; shell: number; data: string }
  | ({ type: 'resize'; shell: number } & Size)
  | { type: 'hand-over'; shell: number; to: string }

export interface Roster {
  people: { name: string; role: Role; online: boolean }[]
  shells: { id: number; holder: string }[]
}

export type ServerMessage =
  | { type: 'welcome'; name: string; role: Role; credential?: string }
  | ({ type: 'roster' } & Roster)
  /** The whole screen, in place of what the client has. */
  | ({ type: 'screen'; shell: number; data: string } & Size)
  | { type: 'output'; shell: number; data: string }
  | ({ type: 'size'; shell: number } & Size)
  /** Without a panel, the one that is shown goes. */
  | { type: 'panel'; shell: number; panel?: Panel }
  | { type: 'refused'; reason: string }
  | { type: 'alive' }

export const SOCKET_PATH = '/shell'
export const MAX_MESSAGE_BYTES = 64 * 1024
export const HEARTBEAT_MS = 10_000
export const SIZE_LIMITS = { columns: [20, 400], rows: [5, 200] } as const

/** After this close code, trying again is pointless. */
export const ACCESS_DENIED = 4401
