import type { Platform } from '@safe-cli/core'
import { openDatabase } from '@safe-cli/platform-adapters/database'
import { browserFetch } from '@safe-cli/platform-adapters/fetch/browser'
import { createWorkspace } from '@safe-cli/platform-adapters/files/browser'
import { lazyPort } from '@safe-cli/platform-adapters/lazy'
import { createBrowserStorage } from '@safe-cli/platform-adapters/storage/browser'

const database = openDatabase('safe-cli')

/** The ports that all of the page's tabs share. */
export const pagePlatform = {
  storage: createBrowserStorage(database),
  files: createWorkspace(database),
  crypto: lazyPort(async () => (await import('@safe-cli/platform-adapters/crypto/browser')).browserCrypto),
  prompts: lazyPort(async () => (await import('@safe-cli/platform-adapters/prompts/browser')).browserPrompts),
  ledger: lazyPort(async () => (await import('@safe-cli/platform-adapters/ledger/browser')).browserLedger),
  trezor: lazyPort(async () => (await import('@safe-cli/platform-adapters/trezor/browser')).browserTrezor),
  extensions: lazyPort(async () => (await import('@safe-cli/platform-adapters/extensions/browser')).browserExtensions),
  images: lazyPort(async () => (await import('@safe-cli/platform-adapters/images/browser')).browserImages),
  notifications: lazyPort(
    async () => (await import('@safe-cli/platform-adapters/notifications/browser')).browserNotifications,
  ),
  fetch: browserFetch,
  pageUrl: location.origin + location.pathname,
  env: {},
} satisfies Omit<Platform, 'terminal'>
