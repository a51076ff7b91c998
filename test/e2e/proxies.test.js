import { createServer } from 'node:http'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { alice, bob, startAnvil } from '../support/anvil.js'
import { createMachine, machineOf } from '../support/machine.js'
import { certificateFor, httpProxy, listen, secureRpc, socksProxy } from '../support/proxies.js'
import { proxyRpc } from '../support/servers.js'

const LOGIN = 'me:SECRET p@ss'
const IN_URL = 'me:SECRET%20p%40ss@'
const certificate = certificateFor('DNS:rpc.test,DNS:localhost')
const TRUST = { NODE_EXTRA_CA_CERTS: certificate.file }

let chain, safe, node
beforeAll(async () => {
  chain = await startAnvil()
  safe = await chain.deploySafe({ threshold: 1 })
  node = await secureRpc(chain, certificate)
})
afterAll(() => {
  node.stop()
  chain.stop()
})

async function started(starting) {
  const server = await starting
  onTestFinished(server.stop)
  return server
}

/** A machine's environment holds only what a test gives it. */
async function machineAt(origin, env, preload) {
  const machine = createMachine({ env, preload })
  await machine.useChain({ chainId: chain.chainId, url: `${origin}/v2/SECRETKEY123` }, '--offline')
  return machine
}

async function expectRead(machine) {
  const { stdout, stderr } = await machine.ok(`account info ${safe.id}`)
  expect(stdout).toContain(alice.address)
  expect(stdout + stderr).not.toContain('SECRET')
}

async function failureOf(machine) {
  const failure = await machine.refuses(`account info ${safe.id}`)
  expect(failure.exitCode).toBe(5)
  expect(JSON.stringify(failure)).not.toContain('SECRET')
  return `${failure.error} ${failure.hint}`
}

test.each([
  ['HTTPS_PROXY', 'http', undefined],
  ['all_proxy', 'https', certificate],
])('%s tunnels all reads through one connection to an %s proxy', async (variable, scheme, certificate) => {
  const proxy = await started(httpProxy({ port: node.port, login: LOGIN, certificate }))
  const env = { ...TRUST, DEBUG: '*', [variable]: `${scheme}://${IN_URL}localhost:${proxy.port}` }
  node.headers.length = 0
  await expectRead(await machineAt('https://rpc.test', env))
  expect(proxy.asked).toEqual(['CONNECT rpc.test:443'])
  expect(node.headers.length).toBeGreaterThan(1)
  for (const headers of node.headers)
    expect([headers.host, headers['proxy-authorization']]).toEqual(['rpc.test', undefined])
})

test.each([
  ['http', undefined],
  ['https', certificate],
])('http_proxy hands plain requests to an %s proxy', async (scheme, certificate) => {
  const proxy = await started(httpProxy({ url: chain.url, login: LOGIN, certificate }))
  const env = { ...TRUST, http_proxy: `${scheme}://${IN_URL}localhost:${proxy.port}` }
  await expectRead(await machineAt('http://plain.test:8545', env))
  expect(new Set(proxy.asked)).toEqual(new Set(['POST http://plain.test:8545/v2/SECRETKEY123']))
  expect(proxy.sockets).toHaveLength(1)
})

test.each([
  ['socks5', 'https://rpc.test', 'rpc.test:443'],
  ['socks5h', 'http://rpc.test', 'rpc.test:80'],
])('ALL_PROXY with %s reaches %s, and leaves the look-up to the proxy', async (scheme, origin, asked) => {
  const plain = await started(proxyRpc(chain))
  const port = origin.startsWith('https') ? node.port : Number(new URL(plain.url).port)
  const proxy = await started(socksProxy({ port, login: LOGIN }))
  await expectRead(
    await machineAt(origin, { ...TRUST, DEBUG: '*', ALL_PROXY: `${scheme}://${IN_URL}${proxy.address}` }),
  )
  expect(proxy.asked).toEqual([asked])
})

test('loopback is reached directly, with or without TLS', async () => {
  const proxy = await started(httpProxy({ status: 403 }))
  const plain = await started(proxyRpc(chain))
  for (const origin of [`https://localhost:${node.port}`, plain.url])
    await expectRead(await machineAt(origin, { ...TRUST, ALL_PROXY: proxy.address }))
  expect(proxy.sockets).toEqual([])
})

async function stoppedServer() {
  const server = await listen(createServer())
  server.stop()
  return server
}

test.each([
  ['https', 'http', () => httpProxy({ login: 'other:login' }), 'wants a valid user and password'],
  ['http', 'http', () => httpProxy({ login: 'other:login' }), 'wants a valid user and password'],
  ['https', 'http', () => httpProxy({ status: 403 }), 'would not connect to it (HTTP 403)'],
  ['https', 'http', stoppedServer, 'failed: the connection was refused'],
  ['http', 'http', stoppedServer, 'failed: the connection was refused'],
  ['https', 'socks5', stoppedServer, 'failed: the connection was refused'],
  ['https', 'socks5', () => socksProxy({ login: 'other:login' }), 'wants a valid user and password'],
  ['https', 'socks5', () => socksProxy({ reply: 4 }), 'would not connect to it (HostUnreachable)'],
])('an %s RPC behind a failing %s proxy names the variable (%#)', async (rpcScheme, scheme, start, cause) => {
  const proxy = await started(start())
  const machine = await machineAt(`${rpcScheme}://rpc.test`, { ALL_PROXY: `${scheme}://${IN_URL}${proxy.address}` })
  expect(await failureOf(machine)).toContain(`cannot be reached: the proxy in ALL_PROXY ${cause}.`)
})

test('a certificate that is not trusted, or is for another name, is refused before anything is sent', async () => {
  const [tunnel, socks] = [
    await started(httpProxy({ port: node.port })),
    await started(socksProxy({ port: node.port })),
  ]
  node.headers.length = 0
  for (const [origin, env, cause] of [
    [`https://localhost:${node.port}`, {}, /reached: its TLS certificate is not from a trusted.*NODE_EXTRA_CA_CERTS/],
    ['https://rpc.test', { HTTPS_PROXY: tunnel.address }, /reached: its TLS certificate is not from a trusted/],
    ['https://other.test', { ...TRUST, HTTPS_PROXY: tunnel.address }, /reached: its TLS certificate is for another/],
    ['https://other.test', { ...TRUST, ALL_PROXY: `socks5://${socks.address}` }, /reached: its TLS certificate is for/],
    [`https://${tunnel.address}`, {}, /reached: the TLS handshake failed/],
  ])
    expect(await failureOf(await machineAt(origin, env))).toMatch(cause)
  expect(node.headers).toEqual([])
})

test('a name that DNS does not know is said to be so', async () => {
  const resolver = createMachine().write(
    'resolver.cjs',
    "require('node:dns').lookup = (_, __, done) => setImmediate(done, Object.assign(new Error('SECRET'), { code: 'ENOTFOUND' }))",
  )
  expect(await failureOf(await machineAt('http://localhost', {}, [resolver]))).toContain('name was not found in DNS')
})

test('a proxy that stalls is given up on, and does not keep a command that succeeded from ending', async () => {
  const proxy = await started(httpProxy({ stalls: true }))
  const machine = await machineAt('https://rpc.test', { HTTPS_PROXY: proxy.address })
  await machine.ok('config set timeout 1')
  expect(await failureOf(machine)).toContain('did not finish answering within 1 seconds')
  await machine.ok(`config chains edit local --rpc-url https://rpc.test --rpc-url ${chain.url} --offline`)
  await expectRead(machine)
  expect(proxy.asked.length).toBeGreaterThan(1)
})

test('a signed transaction travels on a connection that nothing has used', async () => {
  const used = new Set()
  const wasUsed = []
  const watching = await started(
    proxyRpc(chain, {
      whole(body, { socket }) {
        if (JSON.stringify(body).includes('eth_sendRawTransaction')) wasUsed.push(used.has(socket))
        used.add(socket)
      },
    }),
  )
  const machine = await machineOf(watching, alice)
  const { safeTxHash } = await machine.json(`tx create ${safe.id} --to ${bob.address} --value 0`)
  await machine.ok(`tx execute ${safeTxHash} --yes`)
  expect(wasUsed).toEqual([false])
  expect(used.size).toBeLessThan(watching.requests.length)
})
