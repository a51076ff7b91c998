import type { CryptoPort } from './crypto.js'
import type { ExtensionsPort } from './extensions.js'
import type { Fetch } from './fetch.js'
import type { FilesPort } from './files.js'
import type { HostPort } from './host.js'
import type { ImagesPort } from './images.js'
import type { LedgerPort } from './ledger.js'
import type { NotificationsPort } from './notifications.js'
import type { PanelPort } from './panel.js'
import type { PromptsPort } from './prompts.js'
import type { StoragePort } from './storage.js'
import type { TerminalPort } from './terminal.js'
import type { TrezorPort } from './trezor.js'

/** Everything that a command may touch. */
export interface Platform {
  storage: StoragePort
  crypto: CryptoPort
  prompts: PromptsPort
  terminal: TerminalPort
  files: FilesPort
  /** May reject with a `SafeError` whose hint explains a failure that is particular to the platform. */
  fetch: Fetch
  ledger?: LedgerPort
  trezor?: TrezorPort
  extensions?: ExtensionsPort
  images?: ImagesPort
  host?: HostPort
  notifications?: NotificationsPort
  panel?: PanelPort
  /** Code that is not ours can read its memory, so every command that would handle a private key is refused. */
  refusesKeys?: boolean
  /** The address of the page that this runs in. Share links name it, unless the `pageUrl` setting is set. */
  pageUrl?: string
  env: Readonly<Record<string, string | undefined>>
}
