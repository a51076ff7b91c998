import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { expect, onTestFinished, test } from 'vitest'
import { alice } from '../support/anvil.js'
import { createMachine, GUARD } from '../support/machine.js'

// The forbidden address is a server of this test's own, so nothing leaves the machine even if the guard is broken.
const FORBIDDEN = '127.0.0.2'

async function listenOn(host) {
  const seen = { connections: 0 }
  const server = createServer((socket) => {
    seen.connections++
    socket.destroy()
  })
  await once(server.listen(0, host), 'listening')
  onTestFinished(() => server.close())
  return Object.assign(seen, { port: server.address().port })
}

const runScript = (script, preload) =>
  new Promise((resolve) => {
    const args = [...preload.flatMap((file) => ['--require', file]), '-e', script]
    execFile(process.execPath, args, { env: {} }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    )
  })

test.each([
  ['TCP', (host, port) => `net.connect(${port}, '${host}').on('error', () => {})`],
  ['a bare socket', (host, port) => `new net.Socket().connect(${port}, '${host}').on('error', () => {})`],
  ['TLS', (host, port) => `tls.connect(${port}, '${host}').on('error', () => {})`],
  ['HTTP', (host, port) => `http.get('http://${host}:${port}/path').on('error', () => {})`],
  ['HTTPS', (host, port) => `https.get('https://${host}:${port}/path').on('error', () => {})`],
  ['fetch', (host, port) => `fetch('http://${host}:${port}', { signal: AbortSignal.timeout(5000) }).catch(() => {})`],
])('the guard stops %s before it connects, and lets 127.0.0.1 through', async (_, script) => {
  const [forbidden, allowed] = [await listenOn(FORBIDDEN), await listenOn('127.0.0.1')]
  const stopped = await runScript(script(FORBIDDEN, forbidden.port), [GUARD])
  expect([stopped.code, stopped.stderr]).toEqual([99, `A test tried to leave loopback: ${FORBIDDEN}\n`])
  expect((await runScript(script('127.0.0.1', allowed.port), [GUARD])).code).toBe(0)
  expect([forbidden.connections, allowed.connections > 0]).toEqual([0, true])
  await runScript(script(FORBIDDEN, forbidden.port), [])
  expect(forbidden.connections).toBeGreaterThan(0)
})

test.each(["net.connect(80, 'node.test')", "dns.lookup('node.test', () => {})"])(
  'the guard stops %s before the name is looked up',
  async (script) => {
    const resolver = createMachine().write(
      'resolver.cjs',
      "require('node:dns').lookup = () => { console.log('looked up'); process.exit(0) }",
    )
    expect(await runScript(script, [resolver, GUARD])).toMatchObject({ code: 99, stdout: '' })
    expect(await runScript(script, [resolver])).toMatchObject({ code: 0, stdout: 'looked up\n' })
  },
)

test('the binary under test is guarded', async () => {
  const server = await listenOn(FORBIDDEN)
  const machine = createMachine()
  const adding = 'config chains add --chain-id 31337 --name Local --short-name local'
  await machine.run(`${adding} --rpc-url http://${FORBIDDEN}:${server.port} --offline`)
  const { code } = await machine.run(`account info local:${alice.address}`)
  expect([code, server.connections]).toEqual([99, 0])
})
