import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { PassThrough } from 'node:stream'
import { describe, onTestFinished, test } from 'vitest'
import { cryptoConformance } from './crypto/conformance.js'
import { nodeCrypto } from './crypto/node.js'
import { filesConformance } from './files/conformance.js'
import { createNodeFiles } from './files/node.js'
import { imagesConformance } from './images/conformance.js'
import { nodeImages } from './images/node.js'
import { promptsConformance } from './prompts/conformance.js'
import { nodePrompts } from './prompts/node.js'
import { storageConformance } from './storage/conformance.js'
import { createNodeStorage } from './storage/node.js'
import { terminalConformance } from './terminal/conformance.js'
import { createNodeTerminal } from './terminal/node.js'
import { SharedTerminal } from './terminal/shared.js'

function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'safe-adapter-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  return folder
}

function terminalRig() {
  const stdin = Object.assign(new PassThrough(), { isTTY: true, setRawMode: () => stdin })
  const output = Object.assign(new PassThrough(), { isTTY: true, columns: 80, rows: 24 })
  let screen = ''
  output.on('data', (text) => {
    screen += text
  })
  return {
    terminal: createNodeTerminal({ stdin, stdout: output, stderr: output }),
    type: (keys) => stdin.write(keys),
    resize: (columns, rows) => Object.assign(output, { columns, rows }).emit('resize'),
    screen: () => screen,
  }
}

function sharedRig() {
  const shared = new SharedTerminal({ columns: 80, rows: 24 })
  let screen = ''
  shared.watch(({ data = '' }) => {
    screen += data
  })
  return {
    terminal: shared.port,
    type: (keys) => shared.type(keys),
    resize: (columns, rows) => shared.resize({ columns, rows }),
    screen: () => screen,
  }
}

describe.each([
  ['shared terminal', terminalConformance, sharedRig],
  ['storage', storageConformance, () => createNodeStorage.bind(undefined, scratchFolder())],
  ['crypto', cryptoConformance, () => nodeCrypto],
  ['files', filesConformance, () => createNodeFiles(scratchFolder())],
  ['images', imagesConformance, () => nodeImages],
  ['terminal', terminalConformance, terminalRig],
  ['prompts', promptsConformance, () => ({ ...terminalRig(), prompts: nodePrompts })],
])('%s', (_, suite, create) => {
  test.each(Object.entries(suite))('%s', (_, check) => check(create()))
})
