import { randomBytes } from 'node:crypto'
import { createServer } from 'node:http'
import { CLOSE_CODES, SOCKET_PATH } from '@safe-cli/platform-adapters/extensions/relay-protocol'
import { type WebSocket, WebSocketServer } from 'ws'
import { listen, pageHandler, refuseUpgrade, stop } from '../page-server.js'
import { isSameSecret } from '../secrets.js'

const ADDRESS = '127.0.0.1'
/** Not `/`, which a service worker left by `safe web --port` would answer from its cache. */
const PAGE_PATH = '/wallet.html'
const MAX_MESSAGE_BYTES = 256 * 1024
const MOST_CONNECTIONS = 32
const FAREWELL_MS = 250

export interface OneTimeServer {
  link: string
  /** The socket of the first page that shows the link's token. There is never another. */
  page: Promise<WebSocket>
  close(): Promise<void>
}

/** A frozen tab never returns the farewell, and must not keep the process alive. */
function dismiss(socket: WebSocket, code: number): Promise<void> {
  socket.close(code)
  const timer = setTimeout(() => socket.terminate(), FAREWELL_MS)
  return new Promise<void>((resolve) => socket.once('close', () => resolve())).finally(() => clearTimeout(timer))
}

/** Takes a free port if `usualPort` is in use. */
export async function serveOnce(files: ReadonlyMap<string, Buffer>, usualPort: number): Promise<OneTimeServer> {
  const server = createServer()
  server.maxConnections = MOST_CONNECTIONS
  const port = await listen(server, usualPort, ADDRESS).catch(() => listen(server, 0, ADDRESS))
  const ownHost = `${ADDRESS}:${port}`
  const token = randomBytes(24).toString('base64url')
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES })
  let isUsed = false

  const serveFile = pageHandler(files, (host) => host === ownHost)
  server.on('request', serveFile)
  const page = new Promise<WebSocket>((admit) => {
    server.on('upgrade', (request, stream, head) => {
      const { host, origin, 'sec-websocket-protocol': offered = '' } = request.headers
      stream.on('error', () => {})
      // Any site can open a socket to loopback from its visitor's browser. Only its Origin gives it away.
      if (request.url !== SOCKET_PATH || host !== ownHost || origin !== `http://${ownHost}`)
        return refuseUpgrade(stream, '403 Forbidden')
      // A bad token is refused after the upgrade, because a page cannot see why an upgrade failed.
      sockets.handleUpgrade(request, stream, head, (socket) => {
        socket.on('error', () => socket.terminate())
        if (!isSameSecret(offered, token)) return void dismiss(socket, CLOSE_CODES.wrongToken)
        if (isUsed) return void dismiss(socket, CLOSE_CODES.usedToken)
        isUsed = true
        admit(socket)
      })
    })
  })

  return {
    link: `http://${ownHost}${PAGE_PATH}#token=${token}`,
    page,
    async close() {
      await stop(server)
      await Promise.all([...sockets.clients].map((socket) => dismiss(socket, CLOSE_CODES.done)))
    },
  }
}
