import {
  ACCESS_DENIED,
  type ClientMessage,
  HEARTBEAT_MS,
  type ServerMessage,
  SOCKET_PATH,
} from '@safe-cli/platform-adapters/terminal/remote-protocol'
import { keep, recall } from '../dom.js'

const KEY = 'safe-credential'
const FIRST_PAUSE_MS = 250
const LONGEST_PAUSE_MS = 10_000

export interface ConnectionEvents {
  onMessage(message: ServerMessage): void

  onLost(words: string): void
}

/** Connects to the host, and again whenever the line drops. Returns what sends a message. */
export function connect({ onMessage, onLost }: ConnectionEvents): (message: ClientMessage) => void {
  let token = /^#token=([\w-]+)$/.exec(location.hash)?.[1]
  let { credential } = recall<{ credential: string }>('sessionStorage', KEY)
  history.replaceState(null, '', location.pathname)
  let welcomed: WebSocket | undefined
  let failures = 0

  function open(): void {
    const socket = new WebSocket(location.origin.replace('http', 'ws') + SOCKET_PATH)
    let silence = setTimeout(lost, HEARTBEAT_MS)

    function lost(event?: CloseEvent): void {
      clearTimeout(silence)
      Object.assign(socket, { onclose: null, onmessage: null }).close()
      welcomed = undefined
      if (event?.code === ACCESS_DENIED) {
        // The link may have been opened again by a browser that is already paired.
        const canResume = token !== undefined && credential !== undefined
        token = undefined
        if (canResume) open()
        else onLost(`${event.reason} Ask the host for a new link.`)
        return
      }
      const pause = Math.min(FIRST_PAUSE_MS * 2 ** failures++, LONGEST_PAUSE_MS)
      onLost(`Reconnecting… ${event?.reason ?? ''}`)
      setTimeout(open, pause * (0.75 + Math.random() / 2))
    }

    socket.onopen = () => socket.send(JSON.stringify(token ? { type: 'pair', token } : { type: 'resume', credential }))
    socket.onclose = lost
    socket.onmessage = ({ data }: MessageEvent<string>) => {
      clearTimeout(silence)
      silence = setTimeout(lost, 5 * HEARTBEAT_MS)
      const message = JSON.parse(data) as ServerMessage
      if (message.type === 'welcome') {
        credential = message.credential ?? credential
        keep('sessionStorage', KEY, { credential })
        token = undefined
        failures = 0
        welcomed = socket
      }
      onMessage(message)
    }
  }

  if (token || credential) open()
  else onLost('This page needs a link from the host, where `safe serve` prints one.')
  // What is typed while the line is down is dropped: arriving late, it could answer a question that was never seen.
  return (message) => welcomed?.send(JSON.stringify(message))
}
