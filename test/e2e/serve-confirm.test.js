import { afterEach, beforeEach, expect, test } from 'vitest'
import { createMachine } from '../support/machine.js'
import { CLOCK, dial, logOf, startHost } from '../support/remote.js'

const [MALFORMED, TRY_LATER, DENIED, NOT_ADMITTED] = [1008, 1013, 4401, 4403]
let machine, host

beforeEach(async () => {
  machine = createMachine({ preload: [CLOCK] })
  host = await startHost(machine, '--confirm')
})
afterEach(() => host.kill())

const spaced = (code) => `${code.slice(0, 3)} ${code.slice(3)}`
const resume = ({ credential }) => dial(host.first, { greeting: { type: 'resume', credential } })
const heard = ({ messages }) => messages.filter(({ type }) => type !== 'alive')

async function knock(link) {
  const client = await dial(link)
  const { code, credential } = await client.next('waiting')
  await host.waitFor(`with the code ${spaced(code)}`)
  return { ...client, code, credential }
}

async function approve({ code }) {
  host.type('a')
  await host.answer('The code', `${spaced(code)}\r`)
  await host.waitFor(`was approved: ${code}`)
}

test('of several who wait, only the one whose code is typed gets in, and the rest see nothing', async () => {
  const [first, second, third] = [
    await knock(host.first),
    await knock(await host.invite('v')),
    await knock(await host.invite('c')),
  ]
  await approve(third)
  expect(await third.next('welcome')).toMatchObject({ name: 'controller-1', role: 'controller' })
  third.send({ type: 'open', columns: 80, rows: 24 })
  await third.next('screen')
  expect((await third.next('roster')).people).toHaveLength(1)

  host.type('d')
  await host.answer('Deny which', '\r')
  expect([await first.closed, await (await resume(first)).closed, await (await dial(host.first)).closed]).toEqual([
    NOT_ADMITTED,
    DENIED,
    DENIED,
  ])
  second.send({ type: 'input', shell: 1, data: 'ls\r' })
  expect([await second.closed, heard(first), heard(second)]).toEqual([MALFORMED, [], []])
  expect(logOf(machine)).toContainEqual(expect.objectContaining({ event: 'was turned away', code: first.code }))
  expect(JSON.stringify(logOf(machine)) + host.screen()).not.toContain(third.credential)
})

test('stray keys and a wrong code approve nobody', async () => {
  const waiting = await knock(host.first)
  for (const key of ['y', '\r', ' ', `${waiting.code}\r`]) host.type(key)
  await expect
    .poll(() => (host.screen().includes('waiting, code') ? true : host.type('l')), { timeout: 30_000 })
    .toBe(true)
  host.type('a')
  await host.answer('The code', '\r')
  await host.waitFor('Nobody was let in')
  host.type('a')
  await host.answer('The code', `${waiting.code.slice(0, 5)}${(Number(waiting.code[5]) + 1) % 10}\r`)
  await host.waitFor('Nobody is waiting with that code')
  expect([heard(waiting), logOf(machine).length]).toEqual([[], 1])
})

test('one who loses the line keeps their place and code, and can be approved while away', async () => {
  const waiting = await knock(host.first)
  waiting.socket.terminate()
  const again = await resume(waiting)
  expect(await again.next('waiting')).toEqual({ type: 'waiting', code: waiting.code })
  again.socket.close()
  await again.closed
  await approve(waiting)
  expect((await (await resume(waiting)).next('welcome')).name).toBe('controller-1')
})

test('a wait ends after five minutes, even while its code is being typed', async () => {
  const waiting = await knock(host.first)
  host.type('a')
  await host.answer('The code', waiting.code)
  await host.passSixMinutes()
  expect(await waiting.closed).toBe(NOT_ADMITTED)
  host.type('\r')
  await host.waitFor('Nobody is waiting with that code')
  expect(await (await resume(waiting)).closed).toBe(DENIED)
})

test('eight can wait, and the link of a ninth is not used up', async () => {
  const waiting = []
  while (waiting.length < 8) waiting.push(await knock(await host.invite('v')))
  expect(await (await dial(host.first)).closed).toBe(TRY_LATER)
  await approve(waiting[0])
  expect((await knock(host.first)).code).toMatch(/^\d{6}$/)
})

test('it does not start with no terminal to approve in, whatever --yes says', async () => {
  expect((await machine.refuses('serve --confirm --yes --no-open --port 0')).error).toContain('needs a terminal')
})
