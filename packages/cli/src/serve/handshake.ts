import { setTimeout as delay } from 'node:timers/promises'
import {
  ACCESS_DENIED,
  type ClientMessage,
  HEARTBEAT_MS,
  type ServerMessage,
} from '@safe-cli/platform-adapters/terminal/remote-protocol'
import type { WebSocket } from 'ws'
import type { Access, Participant } from './access.js'
import type { AuditLog } from './audit-log.js'
import { Client } from './client.js'
import { LIMITS } from './limits.js'
import { readClientMessage } from './messages.js'
import type { SharedShells } from './shared-shells.js'
import type { WaitingRoom } from './waiting-room.js'

const [MALFORMED, TRY_LATER] = [1008, 1013]

/** Takes a socket from its first message, which must be a token or a credential, to the shared shells. */
export function admit(
  socket: WebSocket,
  from: string,
  { access, shells, room, log }: { access: Access; shells: SharedShells; room: WaitingRoom; log: AuditLog },
): void {
  let client: Client | undefined
  let hasGreeted = false
  let isAlive = true
  const send = (message: ServerMessage): void => (client ? client.send(message) : socket.send(JSON.stringify(message)))
  const patience = setTimeout(() => socket.terminate(), LIMITS.greetingMs + LIMITS.longestDelayMs)
  const heartbeat = setInterval(() => {
    if (!isAlive) return socket.terminate()
    isAlive = false
    socket.ping()
    // A page cannot see pings, and needs to know when the line has gone dead.
    send({ type: 'alive' })
  }, 2 * HEARTBEAT_MS)

  function turnAwayIfFull(): boolean {
    const isFull = shells.clients.size >= LIMITS.clients
    if (isFull) socket.close(TRY_LATER, `There are already ${LIMITS.clients} browsers connected.`)
    return isFull
  }

  function enter(participant: Participant, event: string, credential?: string): void {
    if (socket.readyState !== socket.OPEN || turnAwayIfFull()) return
    if ([...shells.clients].filter((other) => other.participant === participant).length >= LIMITS.clientsEach) {
      socket.close(TRY_LATER, `You already have ${LIMITS.clientsEach} pages connected.`)
      return
    }
    const { name, role } = participant
    client = new Client(participant, socket)
    log.note({ who: name, event: `${event} from ${from}` })
    client.send({ type: 'welcome', name, role, credential, lastsMs: access.timeLeft(participant) })
    shells.join(client)
  }

  async function greet(message: ClientMessage): Promise<void> {
    await delay(access.delayFor(from))
    if (socket.readyState !== socket.OPEN) return
    if (message.type === 'pair' && access.waiting().length >= LIMITS.waiting)
      return socket.close(TRY_LATER, `${LIMITS.waiting} others are waiting for the host.`)
    if (turnAwayIfFull()) return
    const entry =
      message.type === 'pair'
        ? access.pair(message.token, from)
        : message.type === 'resume'
          ? access.resume(message.credential)
          : undefined
    if (!entry) {
      access.noteFailure(from)
      log.note({ who: from, event: 'was refused' })
      const reason =
        message.type === 'resume'
          ? 'Your access has ended.'
          : 'This link was used already, has expired or is not whole.'
      return socket.close(ACCESS_DENIED, reason)
    }
    clearTimeout(patience)
    const { credential } = entry
    if ('participant' in entry) return enter(entry.participant, credential ? 'joined' : 'reconnected', credential)
    send({ type: 'waiting', code: entry.applicant.code, credential })
    room.seat(entry.applicant, { socket, enter: (participant) => enter(participant, 'joined') })
  }

  socket.on('message', (data, isBinary) => {
    if (socket.readyState !== socket.OPEN) return
    const message = isBinary ? undefined : readClientMessage(String(data))
    if (message && !hasGreeted) {
      hasGreeted = true
      void greet(message)
    } else if (!message || !client || message.type === 'pair' || message.type === 'resume')
      socket.close(MALFORMED, 'That message is malformed.')
    // On a slow line a ping can wait long behind output.
    else if (message.type === 'alive') isAlive = true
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
