import { readdirSync, readFileSync } from 'node:fs'
import type { IncomingMessage, Server, ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { extname, join } from 'node:path'
import type { Duplex } from 'node:stream'
import { networkError } from '@safe-cli/core/adapter'

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.txt': 'text/plain; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.webmanifest': 'application/manifest+json',
}

const HEADERS = {
  'content-security-policy': "frame-ancestors 'none'",
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-cache',
}

/** Another name that resolves to loopback would be a foreign site reaching in by DNS rebinding. */
export const isLoopbackHost = (host: string | undefined): boolean =>
  /^(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i.test(host ?? '')

/** A built page by URL path. Requests are looked up in this and never touch the disk. */
export function readPage(name: 'web' | 'wallet-page' = 'web'): Map<string, Buffer> {
  const folder = join(import.meta.dirname, '..', name)
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((path) => path !== 'assets')
  return new Map(files.map((path) => [`/${path.replaceAll('\\', '/')}`, readFileSync(join(folder, path))]))
}

export const pageHandler =
  (page: ReadonlyMap<string, Buffer>, allowsHost: (host: string | undefined) => boolean) =>
  (request: IncomingMessage, response: ServerResponse): void => {
    const path = (request.url ?? '').replace(/\?.*/, '').replace(/^\/$/, '/index.html')
    const content = page.get(path)
    if (!allowsHost(request.headers.host)) response.writeHead(403).end()
    else if (request.method !== 'GET' && request.method !== 'HEAD') response.writeHead(405).end()
    else if (!content) response.writeHead(404).end()
    else response.writeHead(200, { ...HEADERS, 'content-type': TYPES[extname(path)] ?? 'text/plain' }).end(content)
  }

export const refuseUpgrade = (stream: Duplex, status: string): void =>
  void stream.end(`HTTP/1.1 ${status}\r\nConnection: close\r\n\r\n`, () => stream.destroy())

/** Returns the port. */
export const listen = (server: Server, port: number, host: string): Promise<number> =>
  new Promise((resolve, reject) => {
    server.once('error', ({ code }: NodeJS.ErrnoException) => {
      const problem = code === 'EADDRINUSE' ? 'is in use' : `cannot be listened on (${code})`
      reject(networkError(`Port ${port} on ${host} ${problem}.`, 'Stop what uses it, or give another --port.'))
    })
    server.listen(port, host, () => resolve((server.address() as AddressInfo).port))
  })

export async function stop(server: Server): Promise<void> {
  server.close()
  server.closeAllConnections()
}
