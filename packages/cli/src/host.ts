import { spawn } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { HostPort, Platform } from '@safe-cli/core'
import { officialDirectory } from './directories.js'
import { isLoopbackHost, listen, pageHandler, readPage, stop } from './page-server.js'

const OPENERS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
}

/** Every user of a machine can read a command line, so a link with a token goes through a page that only this one can read. */
function privateRedirectTo(url: string): string {
  const folder = mkdtempSync(join(tmpdir(), 'safe-link-'))
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }))
  const page = join(folder, 'open.html')
  writeFileSync(page, `<!doctype html><meta http-equiv="refresh" content="0;url=${url.replaceAll('"', '%22')}">`, {
    mode: 0o600,
  })
  return pathToFileURL(page).href
}

export const createNodeHost = (createPlatform: () => Platform): HostPort => ({
  async servePage(port) {
    const server = createServer(pageHandler(readPage(), isLoopbackHost))
    return { url: `http://127.0.0.1:${await listen(server, port, '127.0.0.1')}/`, close: () => stop(server) }
  },
  serveShells: async (options) => (await import('./serve/server.js')).serveShells(createPlatform(), options),
  serveRpc: async (port, answer) => (await import('./rpc-server.js')).serveRpc(port, answer),
  officialDirectory: async () => officialDirectory(),
  async openInBrowser(url) {
    const [program = '', ...args] = OPENERS[process.platform] ?? ['xdg-open']
    // The browser outlives this process, and must not inherit its secrets.
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(SAFE|ETHERSCAN)_/.test(name)))
    const target = url.includes('#') ? privateRedirectTo(url) : url
    // With no desktop this fails, and the address is printed anyway.
    spawn(program, [...args, target], { stdio: 'ignore', detached: true, env })
      .on('error', () => {})
      .unref()
  },
})
