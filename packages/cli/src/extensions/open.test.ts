import { EventEmitter, once } from 'node:events'
import { request } from 'node:http'
import { createServer } from 'node:net'
import { afterEach, expect, onTestFinished, test, vi } from 'vitest'
import WebSocket from 'ws'
import { openWalletPage } from './open.js'

const files = new Map([['/wallet.html', Buffer.from('page')]])
afterEach(() => vi.useRealTimers())

async function start(port = 0) {
  const controller = new AbortController()
  const shown = new EventEmitter()
  const opening = openWalletPage(controller.signal, (url) => shown.emit('link', url), { files, port })
  const link = new URL((await once(shown, 'link'))[0])
  const ending = opening.catch((error) => error)
  onTestFinished(async () => {
    controller.abort()
    await (await ending).close?.()
  })
  function dial({ token = link.hash.slice('#token='.length), path = '/relay', ...options } = {}) {
    const socket = new WebSocket(`ws://${link.host}${path}`, token, { origin: link.origin, ...options })
    onTestFinished(() => socket.terminate())
    return socket.on('error', () => {})
  }
  return { link, controller, opening, ending, dial }
}

async function connected() {
  const server = await start()
  const page = server.dial()
  await once(page, 'open')
  return { ...server, page, connection: await server.opening }
}

async function occupy(port) {
  const server = createServer().listen(port, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => server.close())
  return server.address().port
}

const closeCodeOf = async (socket) => (await once(socket, 'close'))[0]

test('the page is served only under its own address, unframed and with no CORS', async () => {
  const { link } = await start()
  const get = async (options) => (await once(request(link, { agent: false, ...options }).end(), 'response'))[0].resume()
  const { statusCode, headers } = await get({ headers: { origin: 'https://other.test' } })
  expect([statusCode, headers['content-security-policy']]).toEqual([200, "frame-ancestors 'none'"])
  expect(Object.keys(headers).filter((name) => name.startsWith('access-control'))).toEqual([])
  for (const [options, status] of [
    [{ headers: { host: `other.test:${link.port}` } }, 403],
    [{ headers: { host: '127.0.0.1:1' } }, 403],
    [{ method: 'POST' }, 405],
    [{ method: 'OPTIONS' }, 405],
    [{ path: '/../main.cjs' }, 404],
  ])
    expect((await get(options)).statusCode).toBe(status)
})

test('a wrong Host, Origin, path or token is refused, and does not use up the link', async () => {
  const { link, dial, opening } = await start()
  const other = `other.test:${link.port}`
  for (const options of [
    { origin: 'https://other.test' },
    { origin: 'http://127.0.0.1:17233' },
    { origin: 'null' },
    { origin: undefined },
    { headers: { host: other } },
    { headers: { host: other }, origin: `http://${other}` },
    { path: '/' },
  ])
    expect((await once(dial(options), 'error'))[0].message).toContain('403')
  for (const token of ['x'.repeat(32), 'short', []]) expect(await closeCodeOf(dial({ token }))).toBe(4001)
  await once(dial(), 'open')
  expect(await opening).toHaveProperty('request')
})

test('the link works once, even after its page has gone, and a second opener disturbs nothing', async () => {
  const { dial, page, connection } = await connected()
  const waiting = connection.request('1', 'eth_chainId', [])
  const second = dial()
  const seen = []
  second.on('message', (data) => seen.push(data))
  expect([await closeCodeOf(second), seen]).toEqual([4002, []])
  page.send(JSON.stringify({ number: 1, body: { type: 'reply', reply: { result: '0x1' } } }))
  expect(await waiting).toEqual({ result: '0x1' })
  page.terminate()
  await expect(connection.list()).rejects.toThrow('closed or reloaded')
  expect(await closeCodeOf(dial())).toBe(4002)
})

const answer = (body, number = 1) => JSON.stringify({ number, body })
test.each([
  ['oversize', answer({ type: 'reply', reply: { result: 'x'.repeat(300_000) } })],
  ['not JSON', '{'],
  ['neither a result nor an error', answer({ type: 'reply', reply: {} })],
  ['both a result and an error', answer({ type: 'reply', reply: { result: 1, error: { message: 'No' } } })],
  ['of another kind', answer({ type: 'list', extensions: [] })],
  ['to no question', answer({ type: 'reply', reply: { result: 1 } }, 2)],
])('an answer that is %s fails the request', async (_, text) => {
  const { page, connection } = await connected()
  const waiting = connection.request('1', 'eth_chainId', [])
  page.send(text)
  await expect(waiting).rejects.toMatchObject({ code: 'wallet', message: expect.stringContaining('bad answer') })
})

test('a silent page may take an hour, and is asked once', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date'] })
  const { page, connection } = await connected()
  const seen = []
  page.on('message', (data) => seen.push(JSON.parse(data).body.method))
  const waiting = connection.request('1', 'eth_sendTransaction', [{}])
  await vi.advanceTimersByTimeAsync(3_600_000)
  page.send(answer({ type: 'reply', reply: { result: '0x01' } }))
  expect(await waiting).toEqual({ result: '0x01' })
  await connection.close()
  expect(seen).toEqual(['eth_sendTransaction'])
})

test('waiting for the page ends after five minutes or on the signal, and frees the port', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  const [late, stopped] = [await start(), await start()]
  await vi.advanceTimersByTimeAsync(299_000)
  stopped.controller.abort()
  expect(await stopped.ending).toMatchObject({ code: 'cancelled' })
  await vi.advanceTimersByTimeAsync(1000)
  expect(await late.ending).toMatchObject({ code: 'wallet', hint: expect.stringContaining('open its link') })
  for (const { link } of [late, stopped]) expect(await occupy(link.port)).toBe(Number(link.port))
  expect(vi.getTimerCount()).toBe(0)
})

test('closing frees the port, and does not wait for a frozen page', async () => {
  const { link, page, connection } = await connected()
  page.pause()
  const started = Date.now()
  await connection.close()
  expect(Date.now() - started).toBeLessThan(10_000)
  expect(await occupy(link.port)).toBe(Number(link.port))
  page.resume()
  expect(await closeCodeOf(page)).toBe(1000)
})

test('a port that is taken gives way to a free one', async () => {
  const taken = await occupy(0)
  const { link, dial, opening } = await start(taken)
  await once(dial(), 'open')
  expect([Number(link.port) === taken, await opening]).toEqual([false, expect.anything()])
})
