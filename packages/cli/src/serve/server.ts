import { join } from 'node:path'
import type { Platform, Role, ShellServer, ShellServerOptions } from '@safe-cli/core'
import { MAX_MESSAGE_BYTES, SOCKET_PATH } from '@safe-cli/platform-adapters/terminal/remote-protocol'
import { WebSocketServer } from 'ws'
import { dataDirectory } from '../directories.js'
import { listen, pageHandler, readPage, refuseUpgrade, stop } from '../page-server.js'
import { Access } from './access.js'
import { AuditLog } from './audit-log.js'
import { admit } from './handshake.js'
import { LIMITS } from './limits.js'
import { createListener } from './listener.js'
import { SharedFiles } from './shared-files.js'
import { SharedShells } from './shared-shells.js'
import { WaitingRoom } from './waiting-room.js'
import { prepareWorkspace } from './workspace.js'

/** The same page, told that its shells are here, and allowed to talk to nobody else. */
function remotePage(): Map<string, Buffer> {
  const page = readPage()
  const html = String(page.get('/index.html'))
    .replace('<title>', '<meta name="remote-shell"><title>')
    .replace("connect-src 'self' https: http:", "connect-src 'self'")
  page.delete('/sw.js')
  return page.set('/index.html', Buffer.from(html))
}

/** The host's stores and devices, without its files, its password, its browser's wallets or a way to start a program. */
function remotePlatform(local: Platform): Omit<Platform, 'terminal' | 'files'> {
  const { terminal: _terminal, files: _files, host: _host, extensions: _extensions, env, ...ports } = local
  return {
    ...ports,
    env: { SAFE_API_KEY: env.SAFE_API_KEY, ETHERSCAN_API_KEY: env.ETHERSCAN_API_KEY },
  }
}

export async function serveShells(local: Platform, options: ShellServerOptions): Promise<ShellServer> {
  const { server, scheme, name, allowsHost } = createListener(options)
  const data = dataDirectory()
  const secrets = options.tls ? [options.tls.key] : []
  const workspace = prepareWorkspace(options.workspace ?? join(data, 'workspace'), data, secrets)
  const log = new AuditLog(join(data, 'serve.log'), options.onEvent)
  const access = new Access(options.onApplicant !== undefined)
  const room = new WaitingRoom(access, log, (applicant) => options.onApplicant?.(applicant))
  const shells = new SharedShells(remotePlatform(local), new SharedFiles(workspace), options.flags, access, log)
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES })

  server.maxConnections = 8 * LIMITS.clients
  server.on('request', pageHandler(remotePage(), allowsHost))
  server.on('upgrade', (request, socket, head) => {
    const { host, origin } = request.headers
    socket.on('error', () => {})
    // Any site can open a socket to loopback from its visitor's browser. Only its Origin gives it away.
    if (request.url !== SOCKET_PATH || !allowsHost(host) || origin !== `${scheme}://${host}`)
      refuseUpgrade(socket, '403 Forbidden')
    else if (sockets.clients.size - shells.clients.size >= LIMITS.strangers)
      refuseUpgrade(socket, '503 Service Unavailable')
    else
      sockets.handleUpgrade(request, socket, head, (opened) =>
        admit(opened, request.socket.remoteAddress ?? 'unknown', { access, shells, room, log }),
      )
  })
  const port = await listen(server, options.port, options.address)
  const sweeping = setInterval(() => {
    room.sweep()
    shells.sweep()
  }, 1000)
  const invite = (role: Role): string => `${scheme}://${name}:${port}/#token=${access.invite(role)}`

  return {
    ...{ url: invite('controller'), workspace, log: log.path, invite },
    people: () =>
      access.people().map((participant) => ({
        name: participant.name,
        from: participant.from,
        online: shells.isOnline(participant),
      })),
    waiting: () => access.waiting(),
    decide: (code, isApproved) => room.decide(code, isApproved),
    revoke(revoked) {
      for (const participant of access.people()) if (participant.name === revoked) access.revoke(participant)
      log.note({ who: revoked, event: 'was revoked' })
      shells.sweep()
    },
    async close() {
      clearInterval(sweeping)
      shells.endShells()
      for (const socket of sockets.clients) socket.terminate()
      await stop(server)
    },
  }
}
