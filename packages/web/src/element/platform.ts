import { type CryptoPort, createMemoryStorage, type Platform } from '@safe-cli/core'
import { badInput, walletError } from '@safe-cli/core/adapter'
import { browserFetch } from '@safe-cli/platform-adapters/fetch/browser'
import { createMemoryWorkspace } from '@safe-cli/platform-adapters/files/memory'
import type { Workspace } from '@safe-cli/platform-adapters/files/workspace'
import { lazyPort } from '@safe-cli/platform-adapters/lazy'

export type KeylessPlatform = Omit<Platform, 'terminal'> & { files: Workspace }

const refuse = (): Promise<never> => Promise.reject(walletError('No key is kept here.', 'Run `safe wallet connect`.'))

/** Core refuses the commands that need these. One that it missed could still neither make, seal nor open a key. */
const noCrypto: CryptoPort = {
  randomBytes: refuse,
  scrypt: refuse,
  pbkdf2Sha256: refuse,
  seal: refuse,
  open: refuse,
  aes128Ctr: refuse,
}

const images = lazyPort(async () => (await import('@safe-cli/platform-adapters/images/browser')).browserImages)

/** All that it stores is in memory, and one element's alone. The build sees that no code for IndexedDB is in reach. */
export const createKeylessPlatform = (): KeylessPlatform => ({
  refusesKeys: true,
  storage: createMemoryStorage({}, "this element's memory"),
  files: createMemoryWorkspace(),
  crypto: noCrypto,
  prompts: lazyPort(async () => (await import('@safe-cli/platform-adapters/prompts/browser')).browserPrompts),
  extensions: lazyPort(async () => (await import('@safe-cli/platform-adapters/extensions/browser')).browserExtensions),
  images: {
    decode: images.decode,
    encodePng: images.encodePng,
    // Its picture would go in the host's page.
    watchCamera: () => Promise.reject(badInput('There is no camera here.', 'Drop a picture of the code instead.')),
  },
  fetch: browserFetch,
  // Share links open the page that is hosted beside this file's folder.
  pageUrl: import.meta.url.replace(/assets\/[^/]*$/, ''),
  env: {},
})
