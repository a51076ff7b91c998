import { setTimeout as delay } from 'node:timers/promises'
import { ACCESS_DENIED, type ClientMessage, HEARTBEAT_MS } from '@safe-cli/platform-adapters/terminal/remote-protocol'
import type { WebSocket } from 'ws'
import type { Access } from './access.js'
import type { AuditLog } from './audit-log.js'
import { Client } from './client.js'
import { LIMITS } from './limits.js'
import { readClientMessage } from './messages.js'
import type { SharedShells } from './shared-shells.js'

const [MALFORMED, TRY_LATER] = [1008, 1013]

/** Takes a socket from its first message, which must be a token or a credential, to the shared shells. */
export function admit(
  socket: WebSocket,
  from: string,
  { access, shells, log }: { access: Access; shells: SharedShells; log: AuditLog },
): void {
  let client: Client | undefined
  let hasGreeted = false
  let isAlive = true
  const patience = setTimeout(() => socket.terminate(), LIMITS.greetingMs + LIMITS.longestDelayMs)
  const heartbeat = setInterval(() => {
    if (!isAlive) return socket.terminate()
    isAlive = false
    socket.ping()
    // A page cannot see pings, and needs to know when the line has gone dead.
    client?.send({ type: 'alive' })
  }, 2 * HEARTBEAT_MS)

  async function greet(message: ClientMessage): Promise<void> {
    await delay(access.delayFor(from))
    if (socket.readyState !== socket.OPEN) return
    if (shells.clients.size >= LIMITS.clients)
      return socket.close(TRY_LATER, `There are already ${LIMITS.clients} browsers connected.`)
    const entry =
      message.type === 'pair'
        ? access.pair(message.token, from)
        : message.type === 'resume'
          ? access.resume(message.credential)
          : undefined
    if (!entry) {
      access.noteFailure(from)
      log.note({ who: from, event: 'was refused' })
      return socket.close(ACCESS_DENIED, 'This link was used already, has expired or is not whole.')
    }
    const { participant, ...issued } = entry
    if ([...shells.clients].filter((other) => other.participant === participant).length >= LIMITS.clientsEach)
      return socket.close(TRY_LATER, `You already have ${LIMITS.clientsEach} pages connected.`)
    clearTimeout(patience)
    client = new Client(participant, socket)
    log.note({ who: participant.name, event: `${message.type === 'pair' ? 'joined' : 'reconnected'} from ${from}` })
    client.send({ type: 'welcome', name: participant.name, role: participant.role, ...issued })
    shells.join(client)
  }

  socket.on('message', (data, isBinary) => {
    if (socket.readyState !== socket.OPEN) return
    const message = isBinary ? undefined : readClientMessage(String(data))
    if (message && !hasGreeted) {
      hasGreeted = true
      void greet(message)
    } else if (!message || !client || message.type === 'pair' || message.type === 'resume')
      socket.close(MALFORMED, 'That message is malformed.')
    else {
      const reason = shells.handle(client, message)
      if (reason) client.send({ type: 'refused', reason })
    }
  })
  socket.on('pong', () => {
    isAlive = true
  })
  // An oversized or invalid frame. The library closes that one socket.
  socket.on('error', () => {})
  socket.on('close', () => {
    clearTimeout(patience)
    clearInterval(heartbeat)
    if (client && shells.clients.has(client)) shells.leave(client)
  })
}
