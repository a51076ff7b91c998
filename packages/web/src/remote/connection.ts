import {
  ACCESS_DENIED,
  type ClientMessage,
  HEARTBEAT_MS,
  NOT_ADMITTED,
  type ServerMessage,
  SOCKET_PATH,
} from '@safe-cli/platform-adapters/terminal/remote-protocol'
import type { Credential } from './credential.js'

const FIRST_PAUSE_MS = 250
const LONGEST_PAUSE_MS = 10_000

export interface ConnectionEvents {
  onMessage(message: ServerMessage): void
  onLost(words: string): void
}

/** Connects to the host, and again whenever the line drops. Returns what sends a message. */
export function connect(
  credential: Credential,
  { onMessage, onLost }: ConnectionEvents,
): (message: ClientMessage) => void {
  let token = /^#token=([\w-]+)$/.exec(location.hash)?.[1]
  history.replaceState(null, '', location.pathname)
  let welcomed: WebSocket | undefined
  let failures = 0
  let lastSignOfLife = 0

  function open(): void {
    const socket = new WebSocket(location.origin.replace('http', 'ws') + SOCKET_PATH)
    let silence = setTimeout(lost, HEARTBEAT_MS)

    function lost(event?: CloseEvent): void {
      clearTimeout(silence)
      Object.assign(socket, { onclose: null, onmessage: null }).close()
      welcomed = undefined
      if (event?.code === NOT_ADMITTED) {
        credential.drop()
        onLost(event.reason)
        return
      }
      if (event?.code === ACCESS_DENIED) {
        // The link may have been opened again by a browser that is already paired.
        if (token) token = undefined
        else credential.drop()
        onLost(credential.value ? 'Connecting…' : `${event.reason} Ask the host for a new link.`)
        if (credential.value) open()
        return
      }
      const pause = Math.min(FIRST_PAUSE_MS * 2 ** failures++, LONGEST_PAUSE_MS)
      onLost(`Reconnecting… ${event?.reason ?? ''}`)
      setTimeout(open, pause * (0.75 + Math.random() / 2))
    }

    socket.onopen = () =>
      socket.send(JSON.stringify(token ? { type: 'pair', token } : { type: 'resume', credential: credential.value }))
    socket.onclose = lost
    socket.onmessage = ({ data }: MessageEvent<string>) => {
      clearTimeout(silence)
      silence = setTimeout(lost, 5 * HEARTBEAT_MS)
      const message = JSON.parse(data) as ServerMessage
      if (message.type === 'welcome' || message.type === 'waiting') {
        if (message.credential) credential.replace(message.credential)
        token = undefined
        failures = 0
      }
      if (message.type === 'welcome') {
        credential.confirm(message.lastsMs)
        welcomed = socket
      } else if (Date.now() - lastSignOfLife > HEARTBEAT_MS / 2) {
        // On a slow line the host's ping waits behind its output, and the host would take this page for dead.
        lastSignOfLife = Date.now()
        welcomed?.send(JSON.stringify({ type: 'alive' }))
      }
      onMessage(message)
    }
  }

  if (token || credential.value) open()
  else onLost('This page needs a link from the host, where `safe serve` prints one.')
  // What is typed while the line is down is dropped: arriving late, it could answer a question that was never seen.
  return (message) => welcomed?.send(JSON.stringify(message))
}
