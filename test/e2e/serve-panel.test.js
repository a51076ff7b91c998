import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterEach, beforeEach, expect, test } from 'vitest'
import { until } from '../support/browser.js'
import { batch, call, exportOf, stranger } from '../support/calls.js'
import { createMachine } from '../support/machine.js'
import { dial, dialWithShell, startHost } from '../support/remote.js'

const SAFE = stranger('safe')
let machine, host, controller

beforeEach(async () => {
  machine = createMachine()
  host = await startHost(machine, '--offline')
  controller = await dialWithShell(host.first)
})
afterEach(() => host.kill())

const write = (name, content) => writeFileSync(join(machine.data, 'workspace', name), content)
function store(name, tx) {
  const file = exportOf({ chainId: 1 }, { address: SAFE, version: '1.4.1' }, tx)
  write(name, JSON.stringify(file))
  return file.safeTxHash
}
const payment = (seed) => ({ to: stranger(seed), value: 1n })

/** What a browser that has had these messages shows. */
const panelOf = ({ messages }, shell = 1) =>
  messages.findLast((message) => message.shell === shell && /panel|screen/.test(message.type))?.panel
const hashIn = (panel) => panel?.parts.at(-1).sections.at(-1).hashes.at(-1).hash
const shows = (client, hash, shell) => until(() => hashIn(panelOf(client, shell)) === hash)

async function latecomer() {
  const viewer = await dial(await host.invite('v'))
  await until(() => viewer.messages.some(({ type }) => type === 'screen'))
  return viewer
}

/** Enough to fill the system's buffers too. */
async function flood() {
  write('large.txt', `${'x'.repeat(199)}\n`.repeat(4000))
  for (let round = 0; round < 20; round++) await controller.run('cat large.txt')
}

test('viewers and latecomers get the panel of each shell, until the next line is run there', async () => {
  const [one, two] = [store('one.json', payment(1)), store('two.json', payment(2))]
  const viewer = await latecomer()
  controller.messages.length = 0
  controller.send({ type: 'open', columns: 200, rows: 50 })
  await until(() => controller.text().includes('safe>'))
  await controller.run('tx review two.json', 2)
  await controller.run('tx review one.json')
  for (const client of [viewer, await latecomer()]) await Promise.all([shows(client, one, 1), shows(client, two, 2)])

  // Even one that never becomes a command.
  expect(await controller.run('ls "unclosed')).toContain('Error')
  await shows(viewer, undefined, 1)
  expect([panelOf(await latecomer(), 1), hashIn(panelOf(viewer, 2))]).toEqual([undefined, two])
})

test('a command that may have shown a secret leaves no panel', async () => {
  const name = `${'ab'.repeat(32)}.json`
  const hash = store(name, payment(1))
  expect(await controller.run(`tx review ${name}`)).toContain(hash.slice(2))
  expect(panelOf(controller)).toBeUndefined()
  expect(JSON.stringify((await latecomer()).messages)).not.toContain(hash.slice(2))
  store('plain.json', payment(1))
  await controller.run('tx review plain.json')
  expect(hashIn(panelOf(await latecomer()))).toBe(hash)
})

test('a stalled browser cannot type, and gets the present panel in one message with the screen', async () => {
  const [one, two] = [store('one.json', payment(1)), store('two.json', payment(2))]
  const slow = await dial(host.first, { greeting: { type: 'resume', credential: controller.credential } })
  await slow.next('screen')
  await controller.run('tx review one.json')
  await shows(slow, one)
  slow.socket.pause()
  await flood()
  await controller.run('tx review two.json')
  slow.send({ type: 'input', shell: 1, data: 'blind' })
  slow.send({ type: 'file', id: 1, name: '', size: 0, sha256: '' })
  await host.waitFor('failed to upload')
  slow.socket.resume()
  const { data, panel } = await slow.next('screen')
  expect([data, hashIn(panel)]).toEqual([expect.stringContaining(two.slice(2)), two])
  expect(data + controller.text()).not.toContain('blind')
})

test('the panel of 5,000 payments says what it leaves out, keeps its danger, and is sent once', async () => {
  const payments = Array.from({ length: 5000 }, (_, index) => payment(index))
  const hash = store('many.json', batch([...payments, call(SAFE, 'enableModule(address)', stranger('module'))]))
  await controller.run('tx review many.json --no-pager --raw')
  const outputs = controller.messages.filter(({ type }) => type === 'output')
  expect(Math.max(...outputs.map(({ data }) => data.length))).toBeLessThan(64_000)
  const viewer = await latecomer()
  const text = JSON.stringify(panelOf(viewer))
  expect([hashIn(panelOf(viewer)), text.length < 400_000]).toEqual([hash, true])
  for (const words of [
    'of these 5,000 were not sent',
    'only the first',
    'module-enabled',
    stranger('module'),
    stranger(0),
  ])
    expect(text).toContain(words)
  await controller.run('config get safeVersion')
  await shows(viewer, undefined)
  expect(viewer.messages.filter(({ type }) => type === 'screen')).toHaveLength(1)
})
