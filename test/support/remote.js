import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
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
  const text = () => messages.map(({ shell, data = '' }) => (shell ? data : '')).join('')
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
    /** Runs a line, by default in the first shell, and gives what it printed. */
    async run(line, shell = 1) {
      messages.length = 0
      send({ type: 'input', shell, data: `${line}\r` })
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

/** A forwarded port, as an SSH tunnel gives, that can be cut. */
export async function tunnelTo(link) {
  const { port } = new URL(link)
  const tunnel = { isCut: false, sockets: [] }
  const server = createServer((near) => {
    if (tunnel.isCut) return near.destroy()
    const far = connect(port, '127.0.0.1')
    near.pipe(far).pipe(near)
    tunnel.sockets.push(...[near, far].map((socket) => socket.on('error', () => {})))
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  return Object.assign(tunnel, { link: link.replace(port, server.address().port), stop: () => server.close() })
}

export const logOf = (machine) =>
  readFileSync(join(machine.data, 'serve.log'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
