import { execFileSync } from 'node:child_process'
import { existsSync, linkSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { alice } from '../support/anvil.js'
import { until } from '../support/browser.js'
import { createMachine, PASSWORD } from '../support/machine.js'
import { CLOCK, dial, dialWithShell, startHost } from '../support/remote.js'
import { openProgram } from '../support/terminal.js'

const DENIED = 4401
let machine, host, controller
const inWorkspace = (name) => join(machine.data, 'workspace', name)

beforeAll(async () => {
  machine = createMachine({ preload: [CLOCK] })
  await machine.ok(`wallet import --name alice --private-key ${alice.key}`)
  await machine.ok('account create --chain-id sandbox --owners alice --threshold 1 --name team')
  await machine.ok('sandbox fund alice')
  await machine.ok('account create --chain-id sandbox --owners alice --threshold 1 --name live')
  await machine.ok('account deploy live --yes')
  host = await startHost(machine, '', { env: { SAFE_WALLET_PASSWORD: PASSWORD } })
  controller = await dialWithShell(host.first)
})
afterAll(() => host.kill())

test('a foreign Origin or Host, and a used, expired or missing token, are refused', async () => {
  const link = await host.invite('v')
  for (const options of [
    { origin: 'https://evil.test' },
    { origin: undefined },
    { origin: 'http://evil.test', headers: { host: 'evil.test' } },
  ]) {
    await expect(dial(link, options)).rejects.toThrow('403')
  }
  await host.passSixMinutes()
  expect(await (await dial(link)).closed).toBe(DENIED)
  expect(await (await dial(host.first)).closed).toBe(DENIED)
  const intruder = await dial(link, { greeting: { type: 'input', shell: 1, data: 'exit\r' } })
  expect([await intruder.closed, intruder.messages]).toEqual([DENIED, []])
})

test('a viewer cannot type, resize, open, close or be handed the keyboard', async () => {
  const viewer = await dial(await host.invite('v'))
  const { name } = await viewer.next('welcome')
  const size = { columns: 30, rows: 10 }
  for (const attempt of [
    { type: 'input', data: 'exit\r' },
    { type: 'resize', ...size },
    { type: 'open', ...size },
    { type: 'close' },
    { type: 'take' },
  ]) {
    viewer.send({ shell: 1, ...attempt })
    expect((await viewer.next('refused')).reason).toBe('A viewer can only watch.')
  }
  controller.send({ type: 'hand-over', shell: 1, to: name })
  expect((await controller.next('refused')).reason).toContain('only to another controller')
  viewer.socket.close()
})

test('an oversized or malformed frame closes that socket alone', async () => {
  for (const [frame, code] of [
    ['x'.repeat(70_000), 1009],
    ['{', 1008],
    ['{"type":"resize","shell":1,"columns":1e9,"rows":5}', 1008],
    [Buffer.of(1), 1008],
  ]) {
    const client = await dial(host.first, { greeting: { type: 'resume', credential: controller.credential } })
    await client.next('welcome')
    client.socket.send(frame)
    expect(await client.closed).toBe(code)
  }
  expect(await controller.run('config get timeout')).toContain('15')
})

test('files are confined to the workspace, links included', async () => {
  const outside = machine.write('outside.txt', 'kept outside')
  writeFileSync(inWorkspace('inside.txt'), 'kept inside')
  symlinkSync(outside, inWorkspace('link'))
  symlinkSync(machine.home, inWorkspace('folder'))
  symlinkSync(join(machine.home, 'planted'), inWorkspace('dangling'))
  linkSync(outside, inWorkspace('hard'))
  for (const line of [
    'cat ../wallets.json',
    `cat ${outside}`,
    'cat link',
    'cat hard',
    'cat folder/outside.txt',
    'ls ..',
    'rm link',
    'ls > dangling',
    'ls > folder/planted',
    'tx import ../wallets.json',
  ]) {
    expect([line, await controller.run(line)]).toEqual([line, expect.stringContaining('outside the workspace')])
  }
  expect([await controller.run('cat inside.txt'), existsSync(join(machine.home, 'planted'))]).toEqual([
    expect.stringContaining('kept inside'),
    false,
  ])
  const other = createMachine()
  expect(
    (await other.refuses(`serve --no-open --port 0 --workspace ${other.home}`, { mayStore: true })).error,
  ).toContain('stored data')
})

test('secrets and endpoints stay on the host, whose password signs nothing, and the log has who ran what', async () => {
  const lines = [
    'wallet export alice',
    'wallet create --name x',
    'backup export',
    'config set etherscanApiKey HUSH1',
    'config chains edit eth --rpc-url http://127.0.0.1:1/HUSH2',
    'tx watch live --notify http://127.0.0.1:1/HUSH3',
    'migrate',
  ]
  for (const line of lines) expect(await controller.run(line)).toContain('not available remotely')
  expect(await controller.run('account deploy team --password HUSH3')).toContain('only taken at its prompt')
  expect(await controller.run('account deploy team --json')).toContain('"exitCode": 3')
  for (const line of ['shell', 'serve', 'web', 'connect'])
    expect(await controller.run(line)).toContain('Unknown command')

  const log = readFileSync(join(machine.data, 'serve.log'), 'utf8')
  expect(
    log
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toContainEqual(
    expect.objectContaining({ who: 'controller-1', event: 'ran', command: 'account deploy team --json' }),
  )
  expect(log + host.screen()).not.toMatch(new RegExp(`HUSH|${controller.credential}`))
})

test('a viewer that stops reading holds nobody up, and then gets the present screen', async () => {
  const slow = await dial(await host.invite('v'))
  await slow.next('screen')
  slow.socket.pause()
  writeFileSync(inWorkspace('large.txt'), `${'x'.repeat(199)}\n`.repeat(4000))
  for (let round = 0; round < 20; round++) await controller.run('cat large.txt')
  await controller.run('config get safeVersion')
  slow.socket.resume()
  expect((await slow.next('screen')).data).toContain('1.4.1')
  expect(slow.text().length).toBeLessThan(20 * 800_000)
  slow.socket.close()
})

test('the host revokes a credential, and abandoned shells end', async () => {
  const link = await host.invite('v')
  const viewer = await dial(link)
  const { credential, name } = await viewer.next('welcome')
  host.type('r')
  await host.answer('Revoke whose', '\x1b[A\r')
  await host.waitFor(`${name} was revoked`)
  expect([await viewer.closed, await (await dial(link, { greeting: { type: 'resume', credential } })).closed]).toEqual([
    DENIED,
    DENIED,
  ])

  const watcher = await dial(await host.invite('v'))
  await watcher.next('screen')
  controller.socket.close()
  await expect.poll(() => watcher.messages.at(-1).people?.[0].online).toBe(false)
  for (const _ of [6, 12, 18]) await host.passSixMinutes()
  await expect.poll(() => watcher.messages.findLast(({ type }) => type === 'roster').shells).toEqual([])
})

test('another address needs TLS, which then serves the names in its certificate', async () => {
  const own = createMachine()
  expect((await own.refuses('serve --no-open --port 0 --host 0.0.0.0')).error).toContain('--cert and --key')
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out cert.pem -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1'
  execFileSync('openssl', request.split(' '), { cwd: own.home, stdio: 'ignore' })
  const secure = await startHost(own, '--cert cert.pem --key key.pem')
  expect(secure.first).toMatch(/^https:\/\/127\.0\.0\.1:/)
  expect(await (await dialWithShell(secure.first, { ca: own.read('cert.pem') })).run('config get timeout')).toContain(
    '15',
  )
  secure.type('q')
  expect(await secure.ended).toBe(0)
})

test('closing its terminal ends the host', async () => {
  const other = await startHost(createMachine())
  await (await dialWithShell(other.first)).run('config set offline true')
  other.kill()
  await other.ended
  await expect(dial(other.first)).rejects.toThrow('ECONNREFUSED')
})

/** A host of its own, with two controllers. The first holds the keyboard. */
async function twoControllers() {
  const own = await startHost(machine)
  const first = await dialWithShell(own.first)
  const second = await dial(await own.invite('c'))
  const { name } = await second.next('welcome')
  await second.next('screen')
  const type = (data) => first.send({ type: 'input', shell: 1, data })
  return { own, first, second, type, handOver: () => first.send({ type: 'hand-over', shell: 1, to: name }) }
}

test.each([
  ['half typed', PASSWORD],
  ['being checked', `${PASSWORD}\r`],
])('a password that is %s does not sign for the next controller', async (_, keys) => {
  const { own, second, type, handOver } = await twoControllers()
  type('message sign live --text one --yes\r')
  await until(() => second.text().includes('Password for'))
  type(keys)
  handOver()
  await until(() => /133;D;10[\s\S]*133;B/.test(second.text()), second.text)
  second.messages.length = 0
  second.send({ type: 'input', shell: 1, data: 'message sign live --text two --yes\r' })
  await until(() => /Password for|133;D/.test(second.text()))
  expect(second.text()).toContain('Password for')
  own.kill()
})

test('a latecomer is not sent the commands that may have shown a secret', async () => {
  const { own, first } = await twoControllers()
  const lateScreen = async () => (await (await dial(await own.invite('v'))).next('screen')).data
  await first.run('config get timeout')
  await first.run(`wallet import --name x --private-key 0x${'ab'.repeat(32)}`)
  await first.run('mypassword99')
  expect(await lateScreen()).toMatch(/timeout[\s\S]*not kept[\s\S]*not kept[\s\S]*safe>/)
  expect(await lateScreen()).not.toMatch(/abab|mypassword99/)
  writeFileSync(inWorkspace('long.txt'), 'private words\n'.repeat(200))
  expect(await first.run('cat long.txt')).toContain('private words')
  expect(await lateScreen()).not.toContain('private words')
  own.kill()
})

test('one person cannot take every place', async () => {
  const own = await startHost(machine)
  const { credential } = await (await dial(await own.invite('v'))).next('welcome')
  const again = () => dial(own.first, { greeting: { type: 'resume', credential } })
  for (let count = 1; count < 4; count++) await (await again()).next('welcome')
  expect(await (await again()).closed).toBe(1013)
  expect((await (await dial(own.first)).next('welcome')).role).toBe('controller')
  own.kill()
})

test('Ctrl-Z at a prompt does not suspend the host', async () => {
  // Only a job of a shell with job control can be suspended.
  const command = [process.execPath, ...machine.nodeArguments, 'serve', '--port', '0', '--no-open']
  const job = openProgram(machine, 'bash', ['-mc', '"$@"; echo "left with $?"', 'bash', ...command], { columns: 120 })
  await job.waitFor('Keys:')
  const client = await dialWithShell(/http\S+#token=\S+/.exec(job.screen())[0])
  client.send({ type: 'input', shell: 1, data: 'message sign live --text three --yes\r' })
  await until(() => client.text().includes('Password for'))
  client.send({ type: 'input', shell: 1, data: `\x1a${PASSWORD}\r` })
  await until(() => client.text().includes('133;D;0'), job.screen)
  job.type('q')
  await job.ended
  expect(job.screen()).toContain('left with 0')
})
