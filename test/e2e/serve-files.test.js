import { createHash, randomBytes } from 'node:crypto'
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { afterEach, beforeEach, expect, test } from 'vitest'
import { alice } from '../support/anvil.js'
import { until } from '../support/browser.js'
import { stranger } from '../support/calls.js'
import { createMachine } from '../support/machine.js'
import { dial, dialWithShell, logOf, startHost } from '../support/remote.js'

const [PIECE, MB] = [32 * 1024, 2 ** 20]
let machine, host, controller
let lastId = 0
const inWorkspace = (name = '') => join(machine.data, 'workspace', name)
const stored = () => readdirSync(inWorkspace()).sort()
const sha256Of = (content) => createHash('sha256').update(content).digest('hex')
const filesSentTo = ({ messages }) => messages.filter(({ type }) => type.startsWith('file'))

beforeEach(async () => {
  machine = createMachine()
  host = await startHost(machine)
  controller = await dialWithShell(host.first)
})
afterEach(() => host.kill())

async function replyTo({ messages }, id) {
  const find = () => messages.findIndex((message) => message.id === id && /more|saved|refused/.test(message.type))
  await until(() => find() >= 0)
  return messages.splice(find(), 1)[0]
}

function offer(client, name, size, sha256 = '') {
  client.send({ type: 'file', id: ++lastId, name, size, sha256 })
  return replyTo(client, lastId)
}

/** The protocol, written out without the product's code. */
async function upload(client, name, text, claims = {}) {
  const content = Buffer.from(text)
  let reply = await offer(client, name, claims.size ?? content.length, claims.sha256 ?? sha256Of(content))
  for (let sent = 0; reply.type === 'file-more'; reply = await replyTo(client, reply.id)) {
    for (let count = 0; count < 8 && sent < content.length; count++, sent += PIECE)
      client.send({ type: 'file-piece', id: reply.id, data: content.subarray(sent, sent + PIECE).toString('base64') })
  }
  return reply
}

async function receive(client) {
  const { id, name, size } = await client.next('file')
  const pieces = []
  while (pieces.length * PIECE < size) {
    if (pieces.length % 8 === 0) client.send({ type: 'file-more', id })
    pieces.push(Buffer.from((await client.next('file-piece')).data, 'base64'))
  }
  client.send({ type: 'file-saved', id, name })
  return { name, content: Buffer.concat(pieces) }
}

const resume = async () => {
  const client = await dial(host.first, { greeting: { type: 'resume', credential: controller.credential } })
  await client.next('screen')
  return client
}

test('a file of any length goes in and comes out byte for byte, to the one browser that asked, and is logged', async () => {
  const others = [await dial(await host.invite('v')), await dial(await host.invite('c')), await resume()]
  for (const bytes of [0, 1, PIECE, 8 * PIECE, 8 * PIECE + 1]) {
    const [file, content] = [`${bytes}.bin`, randomBytes(bytes)]
    expect(await upload(controller, file, content)).toMatchObject({ type: 'file-saved', name: file })
    expect(statSync(inWorkspace(file)).mode & 0o777).toBe(0o600)
    const [said, received] = await Promise.all([controller.run(`download ${file}`), receive(controller)])
    expect([received.name, received.content.equals(content), said]).toEqual([
      file,
      true,
      expect.stringContaining('Downloaded'),
    ])
    for (const event of ['uploaded', 'is downloading'])
      expect(logOf(machine)).toContainEqual(
        expect.objectContaining({ who: 'controller-1', event, file, bytes, sha256: sha256Of(content) }),
      )
  }
  expect(others.flatMap(filesSentTo)).toEqual([])
})

test('a viewer can neither add a file nor take over a download', async () => {
  const viewer = await dial(await host.invite('v'))
  await viewer.next('screen')
  writeFileSync(inWorkspace('a.txt'), 'private')
  const running = controller.run('download a.txt')
  await until(() => filesSentTo(controller).length > 0)
  for (const message of [
    { type: 'file', id: 1, name: 'b.txt', size: 0, sha256: sha256Of('') },
    { type: 'file-more', id: filesSentTo(controller)[0].id },
  ]) {
    viewer.send(message)
    expect((await viewer.next('refused')).reason).toBe('A viewer can only watch.')
  }
  await Promise.all([running, receive(controller)])
  expect([filesSentTo(viewer), stored()]).toEqual([[], ['a.txt']])
})

test('a name cannot leave the workspace, hide, or take the place of anything', async () => {
  for (const name of ['../wallets.json', join(machine.home, 'x'), 'a\\b', '..', '', '\u202e', 'x'.repeat(300)])
    expect([name, (await upload(controller, name, 'x')).type]).toEqual([name, 'file-refused'])
  expect(stored()).toEqual([])
  writeFileSync(inWorkspace('pay.csv'), 'first')
  symlinkSync(join(machine.home, 'planted'), inWorkspace('dangling'))
  mkdirSync(inWorkspace('folder'))
  for (const [given, name] of [
    ['pay.csv', 'pay-2.csv'],
    ['pay\u200b.csv ', 'pay-3.csv'],
    ['dangling', 'dangling-2'],
    ['folder', 'folder-2'],
    ['.envrc', 'envrc'],
    ['--yes', 'yes'],
    ['NUL.txt', 'file-NUL.txt'],
    ['März 10:30\u202fPM\x1b.csv', 'März 10-30 PM.csv'],
  ])
    expect(await upload(controller, given, 'second')).toMatchObject({ name })
  expect([readFileSync(inWorkspace('pay.csv'), 'utf8'), existsSync(join(machine.home, 'planted'))]).toEqual([
    'first',
    false,
  ])
  machine.write('outside.txt', 'kept outside')
  expect(await controller.run(`download ${join(machine.home, 'outside.txt')}`)).toContain('outside the workspace')
  expect(await controller.run('download folder')).toContain('it is a folder')
  expect(await controller.run('download absent')).toContain('There is no file')
})

test('a file that is too large, damaged, of another size or cut leaves nothing', async () => {
  expect((await offer(controller, 'large', 20 * MB + 1)).reason).toContain('over 20 MB')
  expect((await upload(controller, 'damaged', 'abc', { sha256: sha256Of('abd') })).reason).toContain('damaged')
  for (const size of [2, 4]) expect((await upload(controller, 'other', 'abc', { size })).reason).toContain('size')
  const second = await resume()
  const { id } = await offer(second, 'cut', 2 * PIECE)
  second.send({ type: 'file-piece', id, data: Buffer.alloc(PIECE).toString('base64') })
  second.socket.terminate()
  await host.waitFor('failed to upload: cut')
  expect(stored()).toEqual([])
  expect(logOf(machine).flatMap(({ event, file }) => (event === 'failed to upload' ? [file] : []))).toEqual([
    'large',
    'damaged',
    'other',
    'other',
    'cut',
  ])

  writeFileSync(inWorkspace('large'), Buffer.alloc(20 * MB + 1))
  expect(await controller.run('download large')).toContain('over 20 MB')
  expect(filesSentTo(controller)).toEqual([])
})

test('nothing is stored while the log cannot be written', async () => {
  const log = join(machine.data, 'serve.log')
  renameSync(log, `${log}.old`)
  mkdirSync(log)
  expect([(await upload(controller, 'a', 'x')).reason, stored()]).toEqual([
    expect.stringContaining('log cannot be written'),
    [],
  ])
  rmdirSync(log)
})

test('files on their way, stored and written by commands share one limit, and room comes back', async () => {
  const second = await resume()
  await upload(controller, 'kept', Buffer.alloc(MB))
  for (let count = 0; count < 9; count++) expect((await offer(second, 'a', 20 * MB)).type).toBe('file-more')
  expect((await offer(second, 'a', 19 * MB)).type).toBe('file-more')
  expect((await upload(controller, 'b', 'x')).reason).toContain('workspace is full')
  expect(await controller.run('ls > list')).toContain('workspace is full')
  await controller.run('rm kept')
  expect((await upload(controller, 'b', 'x')).type).toBe('file-saved')
  second.socket.close()
  await host.waitFor('controller-1 disconnected')
  expect((await offer(controller, 'a', 20 * MB)).type).toBe('file-more')
})

test('`upload` names what was stored, and ends on Ctrl-C or when its browser leaves', async () => {
  const running = controller.run('upload')
  await controller.next('choose')
  await upload(controller, 'a.txt', 'x')
  await upload(controller, 'a.txt', 'y')
  controller.send({ type: 'chosen' })
  expect(await running).toContain('Added a.txt, a-2.txt')

  const stopped = controller.run('upload')
  await controller.next('choose')
  controller.send({ type: 'input', shell: 1, data: '\x03' })
  expect([await stopped, await controller.next('stop-choosing')]).toEqual([
    expect.stringContaining('133;D;10'),
    { type: 'stop-choosing' },
  ])

  const second = await resume()
  second.send({ type: 'input', shell: 1, data: 'upload\r' })
  await second.next('choose')
  second.socket.close()
  await until(() => controller.text().includes('no longer connected'), controller.text)
})

test('a download stops when the keyboard changes hands, and does not go to the next holder', async () => {
  const heir = await dial(await host.invite('c'))
  const { name } = await heir.next('welcome')
  writeFileSync(inWorkspace('a.txt'), 'private')
  const running = controller.run('download a.txt')
  await controller.next('file')
  controller.send({ type: 'hand-over', shell: 1, to: name })
  expect(await running).toContain('133;D;10')
  expect([filesSentTo(controller).map(({ type }) => type), filesSentTo(heir)]).toEqual([['file-cancel'], []])
})

test.each([
  ['an upload', async (other, content) => (await other.run('rm pay.csv', 2)) && upload(other, 'pay.csv', content)],
  [
    'a redirection',
    async (other, content) => other.run(`cat ${(await upload(other, 'b.csv', content)).name} > pay.csv`, 2),
  ],
])('a file that %s swaps while a command is asking changes nothing that it makes', async (_, swap) => {
  await machine.ok(`wallet import --name alice --private-key ${alice.key}`)
  await machine.ok('sandbox fund alice')
  for (const name of ['one', 'two']) {
    await machine.ok(`account create --chain-id sandbox --owners alice --threshold 1 --name ${name}`)
    await machine.ok(`account deploy ${name} --yes`)
  }
  const payout = (to) => `token_type,token_address,receiver,amount\nnative,,${stranger(to)},1\n`
  await upload(controller, 'pay.csv', payout('bob'))
  const other = await dial(await host.invite('c'))
  other.send(await other.next('screen').then(() => ({ type: 'open', columns: 200, rows: 50 })))
  await until(() => other.text().includes('safe>'))

  async function swapUnder(line, to) {
    controller.messages.length = 0
    controller.send({ type: 'input', shell: 1, data: `${line}\r` })
    await until(() => controller.text().includes('◆'), controller.text)
    await swap(other, payout(to))
    expect(readFileSync(inWorkspace('pay.csv'), 'utf8')).toBe(payout(to))
    return controller.run('').then(controller.text)
  }

  // One reads its file before the question, and the other after it.
  const [hash] = /0x[0-9a-f]{64}/.exec(await swapUnder('tx batch pay.csv', 'thief'))
  expect(await controller.run(`tx review ${hash}`)).toContain(stranger('bob'))
  expect(await swapUnder('message create --file pay.csv', 'another')).toContain('changed after this command began')
})
