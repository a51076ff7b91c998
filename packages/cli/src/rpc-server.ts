import { randomBytes } from 'node:crypto'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { Listening } from '@safe-cli/core'
import { listen, stop } from './page-server.js'
import { isSameSecret } from './secrets.js'

const ADDRESS = '127.0.0.1'
const MAX_BODY_BYTES = 5 * 2 ** 20
const MOST_CONNECTIONS = 1024
/** Longer than a client keeps an idle connection, so that it never sends on one that is closing. */
const IDLE_MS = 120_000

function reply(response: ServerResponse, status: number, body: string): void {
  response
    .writeHead(status, { 'content-type': 'application/json', 'content-length': Buffer.byteLength(body) })
    .end(body)
}

const refusal = (message: string): string =>
  JSON.stringify({ jsonrpc: '2.0', id: null, error: { code: -32600, message } })

/** `undefined` if it is over the limit. The rest is then read and dropped, or the client would not hear the refusal. */
async function readBody(request: IncomingMessage): Promise<string | undefined> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of request as AsyncIterable<Buffer>) {
    size += chunk.length
    if (size <= MAX_BODY_BYTES) chunks.push(chunk)
    if (size > 20 * MAX_BODY_BYTES) break
  }
  return size > MAX_BODY_BYTES ? undefined : Buffer.concat(chunks).toString('utf8')
}

/** JSON-RPC on loopback, for programs that were given its URL and for no web page. */
export async function serveRpc(wantedPort: number, answer: (body: string) => Promise<string>): Promise<Listening> {
  const server = createServer({ keepAliveTimeout: IDLE_MS })
  server.maxConnections = MOST_CONNECTIONS
  const port = await listen(server, wantedPort, ADDRESS)
  const path = `/${randomBytes(16).toString('hex')}`
  const ownHosts = [`${ADDRESS}:${port}`, `localhost:${port}`]

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { host = '', origin } = request.headers
    // Any page can post to loopback, or point a name of its own at it.
    if (origin !== undefined) return reply(response, 403, refusal('A request from a web page is refused.'))
    if (!ownHosts.includes(host.toLowerCase())) return reply(response, 403, refusal('The Host header is not this one.'))
    if (!isSameSecret((request.url ?? '').replace(/\/$/, ''), path))
      return reply(response, 404, refusal('Use the whole URL that `safe connect` printed. It is new at each start.'))
    if (request.method !== 'POST') return reply(response, 405, refusal('JSON-RPC is sent with POST.'))
    const body = await readBody(request)
    if (body === undefined) return reply(response, 413, refusal(`A body holds at most ${MAX_BODY_BYTES / 2 ** 20} MB.`))
    reply(response, 200, await answer(body))
  }

  server.on('request', (request, response) => handle(request, response).catch(() => response.destroy()))
  return { url: `http://${ADDRESS}:${port}${path}`, close: () => stop(server) }
}
