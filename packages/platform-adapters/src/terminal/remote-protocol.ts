import type { Panel, Role } from '@safe-cli/core'

/** What `safe serve` and its page say to each other, as JSON in WebSocket text frames. */

export interface Size {
  columns: number
  rows: number
}

export interface FileOffer {
  type: 'file'
  id: number
  name: string
  size: number
  sha256: string
}

/** From the side that sends a file. Pieces are in base64. */
export type FileMessage =
  FileOffer | { type: 'file-piece'; id: number; data: string } | { type: 'file-cancel'; id: number }

/** From the side that receives it. */
export type FileReply =
  | { type: 'file-more'; id: number }
  | { type: 'file-saved'; id: number; name: string }
  | { type: 'file-refused'; id: number; reason: string }

export type ClientMessage =
  | { type: 'pair'; token: string }
  | { type: 'resume'; credential: string }
  | ({ type: 'open' } & Size)
  | { type: 'close' | 'take'; shell: number }
  /** The page has made room for a panel, and has sent its new size. */
  | { type: 'laid-out'; shell: number }
  | { type: 'input'; shell: number; data: string }
  | ({ type: 'resize'; shell: number } & Size)
  | { type: 'hand-over'; shell: number; to: string }
  /** Ends the sender's own credential. */
  | { type: 'leave' }
  | { type: 'alive' }
  /** The answer to `choose`, once the files have been sent. */
  | { type: 'chosen'; problem?: string }
  | FileMessage
  | FileReply

export interface Roster {
  people: { name: string; role: Role; online: boolean }[]
  shells: { id: number; holder: string }[]
}

export type ServerMessage =
  | { type: 'welcome'; name: string; role: Role; credential?: string; lastsMs: number }
  /** The host has yet to approve this code. Until then the credential only keeps a place. */
  | { type: 'waiting'; code: string; credential?: string }
  | ({ type: 'roster' } & Roster)
  /** The whole screen and its panel, in place of what the client has. Together, so that neither comes without the other. */
  | ({ type: 'screen'; shell: number; data: string; panel?: Panel } & Size)
  | { type: 'output'; shell: number; data: string }
  | ({ type: 'size'; shell: number } & Size)
  /** Without a panel, the one that is shown goes. */
  | { type: 'panel'; shell: number; panel?: Panel }
  | { type: 'refused'; reason: string }
  | { type: 'alive' }
  /** The `upload` command asks for files, or no longer does. */
  | { type: 'choose' | 'stop-choosing' }
  | FileMessage
  | FileReply

export const SOCKET_PATH = '/shell'
export const MAX_MESSAGE_BYTES = 64 * 1024
/** As much as a command reads from one file. */
export const MAX_TRANSFER_BYTES = 20 * 1024 * 1024
export const HEARTBEAT_MS = 10_000
export const SIZE_LIMITS = { columns: [20, 400], rows: [5, 200] } as const

/** After this close code, trying again is pointless. */
export const ACCESS_DENIED = 4401
/** Likewise, for one who was waiting for the host's approval. */
export const NOT_ADMITTED = 4403
