import type { ExtensionsPort, Fetch, Platform } from '@safe-cli/core'
import { createNodeFiles } from '@safe-cli/platform-adapters/files/node'
import { lazyPort } from '@safe-cli/platform-adapters/lazy'
import { createNodeStorage } from '@safe-cli/platform-adapters/storage/node'
import { createNodeTerminal } from '@safe-cli/platform-adapters/terminal/node'
import { dataDirectory } from './directories.js'

let usedNetwork = false

function lazyFetch(env: Platform['env']): Fetch {
  let nodeFetch: Promise<Fetch> | undefined
  return async (url, init) => {
    usedNetwork = true
    nodeFetch ??= import('@safe-cli/platform-adapters/fetch/node').then((node) => node.createNodeFetch(env))
    return (await nodeFetch)(url, init)
  }
}

const extensions: ExtensionsPort = {
  // Only a page can see them, so looking loads no server.
  detect: async () => [],
  open: async (signal, showLink) => (await import('./extensions/open.js')).openWalletPage(signal, showLink),
}

export const hasUsedNetwork = (): boolean => usedNetwork

export const createPlatform = (
  data = dataDirectory(),
  workingDirectory = process.cwd(),
  env: Platform['env'] = process.env,
): Platform => ({
  storage: createNodeStorage(data),
  terminal: createNodeTerminal(process),
  crypto: lazyPort(async () => (await import('@safe-cli/platform-adapters/crypto/node')).nodeCrypto),
  prompts: lazyPort(async () => (await import('@safe-cli/platform-adapters/prompts/node')).nodePrompts),
  files: createNodeFiles(workingDirectory),
  ledger: lazyPort(async () => (await import('@safe-cli/platform-adapters/ledger/node')).createNodeLedger(env)),
  trezor: lazyPort(async () => (await import('@safe-cli/platform-adapters/trezor/node')).createNodeTrezor(env)),
  extensions,
  images: lazyPort(async () => (await import('@safe-cli/platform-adapters/images/node')).nodeImages),
  host: lazyPort(async () => (await import('./host.js')).createNodeHost(createPlatform)),
  fetch: lazyFetch(env),
  env,
})
