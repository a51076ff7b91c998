import { once } from 'node:events'
import { createServer } from 'node:http'
import tls from 'node:tls'
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { sendHttp } from '../../packages/core/src/network/http.ts'
import { fetchConformance } from '../../packages/platform-adapters/src/fetch/conformance.ts'
import { createNodeFetch } from '../../packages/platform-adapters/src/fetch/node.ts'
import { createRoute } from '../../packages/platform-adapters/src/fetch/routes.ts'
import { startFetchPeer } from '../support/fetch-peer.js'
import { certificateFor, httpProxy, listen, secureRpc } from '../support/proxies.js'

const peer = await startFetchPeer()
afterAll(peer.stop)

describe.each([
  ['the Node adapter', createNodeFetch({})],
  ["Node's own fetch", fetch],
])('%s', (_, port) => {
  test.each(Object.entries(fetchConformance))('%s', (_, check) => check({ fetch: port, url: peer.url }))
})

function clientOf(url) {
  const context = { fetch: createNodeFetch({}), signal: new AbortController().signal }
  return (request) => sendHttp(context, { url, peer: 'The peer', hint: 'Retry.', timeoutSeconds: 60, ...request })
}

/** A server that hangs up, with no answer, on the requests whose numbers are listed. */
async function hangingUpOn(...numbers) {
  const methods = []
  const server = await listen(
    createServer((request, response) => {
      if (numbers.includes(methods.push(request.method))) request.socket.destroy()
      else response.end('fine')
    }),
  )
  onTestFinished(server.stop)
  return { methods, sockets: server.sockets, send: clientOf(`http://${server.address}`) }
}

test('reads share one connection', async () => {
  const { send, sockets } = await hangingUpOn()
  for (const request of [{}, { method: 'POST', body: '{}', repeatable: true }, {}]) await send(request)
  expect(sockets).toHaveLength(1)
})

test('a read on a stale connection is sent again, but only once', async () => {
  const { send, methods } = await hangingUpOn(2, 5, 6)
  await send()
  expect((await send({ method: 'POST', body: '{}', repeatable: true })).text).toBe('fine')
  await send()
  await expect(send()).rejects.toThrow('closed without an answer')
  expect(methods).toEqual(['GET', 'POST', 'POST', 'GET', 'GET', 'GET'])
})

test('a write has a connection of its own, and is never sent again', async () => {
  const { send, methods, sockets } = await hangingUpOn(2)
  await send()
  await expect(send({ method: 'POST', body: '{}' })).rejects.toMatchObject({
    message: expect.stringContaining('closed without an answer'),
    hint: 'Retry.',
  })
  expect([methods, sockets.length]).toEqual([['GET', 'POST'], 2])
})

test.each([
  ['/shortened/gzip', 'it was cut short'],
  ['/shortened/br', 'it was cut short'],
  ['/cut/sized', 'it was cut short'],
  ['/damaged/gzip', 'it is damaged'],
])('%s is an error: %s', async (path, cause) => {
  await expect(clientOf(`${peer.url}${path}`)()).rejects.toThrow(`sent a reply that cannot be read: ${cause}.`)
})

test('a key that cannot be a header is refused without being shown', async () => {
  await expect(clientOf(`${peer.url}/echo`)({ headers: { authorization: 'SECRET\nKEY' } })).rejects.toThrow(
    /: the API key has a character that HTTP cannot carry\.$/,
  )
})

test.each([
  ['IP:127.0.0.1', 'connected'],
  ['DNS:localhost', 'ERR_TLS_CERT_ALTNAME_INVALID'],
])("in a tunnel to an IP address, a certificate for %s gives '%s'", async (names, expected) => {
  const certificate = certificateFor(names)
  const { createSecureContext } = tls
  const trusting = vi.spyOn(tls, 'createSecureContext')
  trusting.mockImplementation((options) => createSecureContext({ ...options, ca: certificate.cert }))
  const node = await secureRpc({ url: `${peer.url}/echo` }, certificate)
  const proxy = await httpProxy({ port: node.port })
  onTestFinished(() => {
    trusting.mockRestore()
    for (const server of [node, proxy]) server.stop()
  })
  const target = new URL(`https://${node.address}`)
  const route = await createRoute(target, new URL(`http://localhost:${proxy.port}`), false)
  const outcome = await once(route.open(target, 'GET', {}).end(), 'response').then(
    ([message]) => message.toArray().then(() => 'connected'),
    (error) => error.code,
  )
  expect(outcome).toBe(expected)
})
