import { spawn } from 'node:child_process'
import { createServer } from 'node:http'
import type { HostPort } from '@safe-cli/core'
import { officialDirectory } from './directories.js'
import { isLoopbackHost, listen, pageHandler, readPage, stop } from './page-server.js'

const OPENERS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
}

export const nodeHost: HostPort = {
  async servePage(port) {
    const server = createServer(pageHandler(readPage(), isLoopbackHost))
    return { url: `http://127.0.0.1:${await listen(server, port, '127.0.0.1')}/`, close: () => stop(server) }
  },
  serveShells: async (options) => (await import('./serve/server.js')).serveShells(options),
  officialDirectory: async () => officialDirectory(),
  async openInBrowser(url) {
    const [program = '', ...args] = OPENERS[process.platform] ?? ['xdg-open']
    // The browser outlives this process, and must not inherit its secrets.
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(SAFE|ETHERSCAN)_/.test(name)))
    // With no desktop this fails, and the address is printed anyway.
    spawn(program, [...args, url], { stdio: 'ignore', detached: true, env })
      .on('error', () => {})
      .unref()
  },
}
