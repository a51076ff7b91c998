import type { Fetch, Platform } from '@safe-cli/core'
import { createNodeFiles } from '@safe-cli/platform-adapters/files/node'
import { lazyPort } from '@safe-cli/platform-adapters/lazy'
import { createNodeStorage } from '@safe-cli/platform-adapters/storage/node'
import { createNodeTerminal } from '@safe-cli/platform-adapters/terminal/node'
import { dataDirectory } from './directories.js'

let nodeFetch: Promise<Fetch> | undefined

const lazyFetch: Fetch = async (url, init) => {
  nodeFetch ??= import('@safe-cli/platform-adapters/fetch/node').then((node) => node.createNodeFetch(process.env))
  return (await nodeFetch)(url, init)
}

export const hasUsedNetwork = (): boolean => nodeFetch !== undefined

export const createNodePlatform = (): Platform => ({
  storage: createNodeStorage(dataDirectory()),
  terminal: createNodeTerminal(process),
  crypto: lazyPort(async () => (await import('@safe-cli/platform-adapters/crypto/node')).nodeCrypto),
  prompts: lazyPort(async () => (await import('@safe-cli/platform-adapters/prompts/node')).nodePrompts),
  files: createNodeFiles(process.cwd()),
  ledger: lazyPort(async () => (await import('@safe-cli/platform-adapters/ledger/node')).createNodeLedger(process.env)),
  images: lazyPort(async () => (await import('@safe-cli/platform-adapters/images/node')).nodeImages),
  host: lazyPort(async () => (await import('./host.js')).createNodeHost(createNodePlatform)),
  fetch: lazyFetch,
  env: process.env,
})
