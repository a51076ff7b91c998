import { browserCrypto } from '@safe-cli/platform-adapters/crypto/browser'
import { cryptoConformance } from '@safe-cli/platform-adapters/crypto/conformance'
import { openDatabase } from '@safe-cli/platform-adapters/database'
import { browserExtensions } from '@safe-cli/platform-adapters/extensions/browser'
import { addWallet, extensionsConformance } from '@safe-cli/platform-adapters/extensions/conformance'
import { browserFetch } from '@safe-cli/platform-adapters/fetch/browser'
import { fetchConformance } from '@safe-cli/platform-adapters/fetch/conformance'
import { createWorkspace } from '@safe-cli/platform-adapters/files/browser'
import { filesConformance } from '@safe-cli/platform-adapters/files/conformance'
import { createMemoryWorkspace } from '@safe-cli/platform-adapters/files/memory'
import { browserImages } from '@safe-cli/platform-adapters/images/browser'
import { imagesConformance } from '@safe-cli/platform-adapters/images/conformance'
import { browserPrompts } from '@safe-cli/platform-adapters/prompts/browser'
import { promptsConformance } from '@safe-cli/platform-adapters/prompts/conformance'
import { createBrowserStorage } from '@safe-cli/platform-adapters/storage/browser'
import { storageConformance } from '@safe-cli/platform-adapters/storage/conformance'
import { createXtermTerminal } from '@safe-cli/platform-adapters/terminal/browser'
import { terminalConformance } from '@safe-cli/platform-adapters/terminal/conformance'
import { Terminal } from '@xterm/xterm'
import { screenOf } from '../../support/screen.js'

function terminalRig() {
  const xterm = new Terminal({ convertEol: true })
  xterm.open(document.body.appendChild(document.createElement('div')))
  return {
    terminal: createXtermTerminal(xterm),
    type: (keys) => xterm.input(keys),
    resize: (columns, rows) => xterm.resize(columns, rows),
    screen: () => screenOf(xterm),
  }
}

function openExtensions(setUp, signal = new AbortController().signal) {
  setUp(addWallet)
  return browserExtensions.open(signal, () => {})
}

const storageNamed = (name) => createBrowserStorage(openDatabase(name))

const suites = {
  storage: [storageConformance, () => storageNamed.bind(undefined, crypto.randomUUID())],
  crypto: [cryptoConformance, () => browserCrypto],
  files: [filesConformance, () => createWorkspace(openDatabase(crypto.randomUUID()))],
  filesInMemory: [filesConformance, createMemoryWorkspace],
  images: [imagesConformance, () => browserImages],
  terminal: [terminalConformance, terminalRig],
  prompts: [promptsConformance, () => ({ ...terminalRig(), prompts: browserPrompts })],
  extensions: [extensionsConformance, () => openExtensions],
  fetch: [fetchConformance, (url) => ({ fetch: browserFetch, url })],
}

window.check = (port, name, peerUrl) => suites[port][0][name](suites[port][1](peerUrl))
window.storageNamed = storageNamed
