import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import { dave, startAnvil } from '../support/anvil.js'
import { LedgerDouble, NODE_HID_DOUBLE, plugIntoNode } from '../support/ledger/device.js'
import { mend } from '../support/ledger/failures.js'
import { createMachine, flat } from '../support/machine.js'
import { KEYS, openTerminal } from '../support/terminal.js'

const device = new LedgerDouble()
let chain, usb, machine, safe
const newMachine = () => createMachine({ preload: [NODE_HID_DOUBLE], env: usb.env() })
const IMPORT = 'wallet import-ledger --name cold --path m/44h/60h/0h/0/0'
const propose = async (bytes) =>
  (await machine.json(`tx create ${safe.id} --to ${dave.address} --data 0x${'ab'.repeat(bytes)}`)).safeTxHash

beforeAll(async () => {
  ;[chain, usb] = await Promise.all([startAnvil({ chainId: 56 }), plugIntoNode(device)])
  machine = newMachine()
  await machine.ok(['config', 'chains', 'edit', 56, '--rpc-url', chain.url, '--service-url', ''])
  await machine.ok(IMPORT)
  safe = { id: `bnb:${(await chain.deploySafe()).address}` }
})
beforeEach(() => mend(device))
afterAll(() => {
  chain.stop()
  usb.stop()
})

test("a sent transaction is shown with the app's name for the network, and with what may honestly differ", async () => {
  const { stderr } = await machine.ok(`tx approve ${await propose(0)} --yes`)
  expect(flat(stderr)).toMatch(/If an address, a number or the hash differs, reject.*BSC, or its id, 56.*\?\?\?/)
  expect(stderr).not.toContain('If anything differs')
})

test.each([
  ['full', 188, true],
  ['full', 187, false],
  ['hashed', 188, false],
])('%s mode with %i bytes of data asks for the Transaction hash setting: %s', async (mode, bytes, asks) => {
  const { stderr } = await machine.ok(`tx sign ${await propose(bytes)} --ledger-mode ${mode} --yes`)
  expect(/first 187 bytes.*Turn on Transaction hash.*no Message hash appears, reject/.test(flat(stderr))).toBe(asks)
})

test('Ctrl-C on a terminal says that the request is still on the device', async () => {
  device.app.user = () => new Promise(() => {})
  const terminal = openTerminal(machine, `tx sign ${await propose(4)} --yes`)
  await expect.poll(() => device.app.screens).toHaveLength(1)
  terminal.type(KEYS.ctrlC)
  expect(await terminal.ended).toBe(10)
  expect(flat(terminal.screen())).toContain('reject it there')
  await expect.poll(() => device.isOpen).toBe(false)
})

test('so does an interrupted script that confirms an address', async () => {
  device.app.user = () => new Promise(() => {})
  const { child, ended } = newMachine().start(`${IMPORT} --confirm --json`)
  await expect.poll(() => device.app.screens).toHaveLength(1)
  child.kill('SIGINT')
  expect(JSON.parse((await ended).stdout)).toMatchObject({
    exitCode: 10,
    hint: expect.stringContaining('reject it there'),
  })
})
