import { once } from 'node:events'
import { fileURLToPath } from 'node:url'
import WebSocket from 'ws'
import { until } from './browser.js'
import { openTerminal } from './terminal.js'

export const CLOCK = fileURLToPath(new URL('clock.cjs', import.meta.url))

/** `safe serve` in a terminal, where its keys can be pressed. */
export async function startHost(machine, more = '', options = {}) {
  const terminal = openTerminal(machine, `serve --port 0 --no-open ${more}`, { columns: 120, ...options })
  const links = () => terminal.screen().match(/https?:\S+#token=[\w-]{32}/g) ?? []
  await terminal.waitFor('Keys:')
  let minutesAhead = 0
  return {
    ...terminal,
    first: links()[0],
    async invite(key) {
      const before = links().at(-1)
      terminal.type(key)
      await until(() => links().at(-1) !== before, terminal.screen)
      return links().at(-1)
    },
    async passSixMinutes() {
      process.kill(terminal.pid, 'SIGUSR2')
      minutesAhead += 6
      await terminal.waitFor(`${minutesAhead} minutes ahead`)
    },
  }
}

/** A bare socket to the host. It greets with the link's token unless told otherwise. */
export async function dial(link, { greeting, ...options } = {}) {
  const { origin, hash } = new URL(link)
  const socket = new WebSocket(`${origin.replace('http', 'ws')}/shell`, { origin, ...options })
  const messages = []
  socket.on('message', (data) => messages.push(JSON.parse(data)))
  const closed = new Promise((resolve) => socket.once('close', resolve))
  await once(socket, 'open')
  socket.on('error', () => {})
  const send = (message) => socket.send(JSON.stringify(message))
  send(greeting ?? { type: 'pair', token: hash.slice('#token='.length) })
  const text = () => messages.map(({ data = '' }) => data).join('')
  return {
    socket,
    messages,
    closed,
    send,
    text,
    async next(type) {
      await until(
        () => messages.some((message) => message.type === type),
        () => `${type} in ${JSON.stringify(messages)}`,
      )
      return messages.splice(
        messages.findIndex((message) => message.type === type),
        1,
      )[0]
    },
    /** Runs a line in the first shell, and gives what it printed. */
    async run(line) {
      messages.length = 0
      send({ type: 'input', shell: 1, data: `${line}\r` })
      await until(() => /133;D[\s\S]*133;B/.test(text()), text)
      return text().slice(text().indexOf('133;C'))
    },
  }
}

export async function dialWithShell(link, options) {
  const client = await dial(link, options)
  const { credential } = await client.next('welcome')
  client.send({ type: 'open', columns: 200, rows: 50 })
  await until(() => client.text().includes('safe>'))
  return { ...client, credential }
}
