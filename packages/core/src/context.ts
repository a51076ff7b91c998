import type { Hex } from 'viem'
import type { Extension, ExtensionsConnection } from './ports/extensions.js'
import type { Platform } from './ports/platform.js'
import type { Ui, UiOptions } from './view/ui.js'

export interface GlobalOptions extends UiOptions {
  offline: boolean
  wallet?: string
  keystore?: string
  /** With `--rpc-url`, the chain that it serves, which is then the only one that is read. */
  rpcChainId?: string
  ledgerMode?: string
  password?: string
  passwordFile?: string
}

/** What outlives a command inside a shell. A single command gets an empty one. */
export interface Session {
  /** The Safe that commands use when none is named. */
  account?: string
  /** Keys by address. The shell empties it when idle. */
  unlocked?: Map<string, Hex>
  /** The file or link in which each transaction was last seen, by hash, so that its hash can name it unstored. */
  seen?: Map<string, { reference: string; settled: { chainId: string; safe: Hex; signsChainId: boolean } }>
  /** Ends the shell. Only a shell has it. */
  exit?(): void
  /** The user is on another machine, and may neither see secrets nor change where this one connects. */
  remote?: boolean
}

interface Held {
  /** Closed when the command ends. */
  extensions?: Promise<ExtensionsConnection>
  /** The one that signs, of those in `extensions`. */
  extension?: Extension
  /** Spares a second passphrase when one command signs twice. */
  trezorSession?: Uint8Array
  /** A wallet that is not stored. Only `workflows/resolve/wallets.ts` reads it. */
  wallet?: unknown
}

/** A command's whole world. Nothing global holds it, so several commands can run in one process. */
export interface Context extends Platform {
  options: GlobalOptions
  signal: AbortSignal
  ui: Ui
  session: Session
  /** This command's RPC clients, by chain id. Only `network/connect.ts` reads them. */
  connections: Map<string, unknown>
  /** What this command has opened or chosen once, and uses again. */
  held: Held
  /** Handed down from above, since the shell runs commands and one command starts it. */
  runShell?(flags: readonly string[]): Promise<void>
}
