import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { alice, bob, carol, dave } from '../support/anvil.js'
import { FROZEN, frozenMachine, frozenPath, frozenText } from '../support/frozen.js'
import { NODE_HID_DOUBLE } from '../support/ledger/device.js'
import { createMachine } from '../support/machine.js'
import { KEYS, openTerminal } from '../support/terminal.js'

const NEWER = 'was written by a newer version of safe'
const frozenJson = (name) => JSON.parse(frozenText(name))
const signersOf = async (machine, line) =>
  JSON.parse((await machine.ok(line)).stdout).signatures.map(({ signer }) => signer)

describe('what format 1 wrote still opens', () => {
  test('the store', async () => {
    const machine = frozenMachine()
    expect((await machine.ok('config get timeout')).stdout).toBe('20\n')
    expect((await machine.json('wallet list')).wallets).toMatchObject(
      [alice, bob, carol].map(({ address }) => ({ address })),
    )
    expect((await machine.json('contact list')).contacts).toMatchObject([{ name: 'dave', address: dave.address }])
    expect(await machine.json('account info team')).toMatchObject({ address: FROZEN.team, nonce: '1' })
    expect(await machine.json('account info planned')).toMatchObject({ deployed: false })
    expect((await machine.ok('account balances team')).stdout).toMatch(/sandbox-token|0x7E57/)
    expect((await machine.ok(`tx status ${FROZEN.paid}`)).stdout).toMatch(/executed/i)
    expect((await machine.ok(`tx review ${FROZEN.sent} --offline`)).stdout).toContain('frozenSample')
    expect(await signersOf(machine, `message export ${FROZEN.message}`)).toEqual([alice.address])
    // alice's key is in an envelope, and bob's is as the official CLI encrypted it.
    await machine.ok(`tx sign ${FROZEN.waiting} --wallet bob --yes`)
    expect((await signersOf(machine, `tx export ${FROZEN.waiting}`)).sort()).toEqual([bob.address, alice.address])
    expect(await machine.json(`tx execute ${FROZEN.waiting} --wallet sandbox-alice`)).toMatchObject({ success: true })
    expect(await machine.json('message sign team --text New --wallet alice')).toMatchObject({ signer: alice.address })
  })

  test('the backup, which gives back the store', async () => {
    const machine = createMachine()
    await machine.ok(['backup', 'import', frozenPath('backup.json')])
    const documentsOf = (each) =>
      Object.fromEntries(
        Object.entries(each.stored())
          .filter(([path]) => !/^(history|abis)/.test(path))
          .map(([path, text]) => [path, JSON.parse(text)]),
      )
    expect(documentsOf(machine)).toEqual(documentsOf(frozenMachine()))
  })

  test.each([
    ['transaction.json', 'tx', FROZEN.waiting],
    ['transaction-link.txt', 'tx', FROZEN.waiting],
    ['message.json', 'message', FROZEN.message],
  ])('%s', async (file, group, hash) => {
    const machine = createMachine()
    await machine.ok([group, 'import', frozenPath(file), '--offline'])
    expect(await signersOf(machine, `${group} export ${hash}`)).toEqual([alice.address])
  })

  test('signature-link.txt', async () => {
    const machine = createMachine()
    machine.write('unsigned.json', { ...frozenJson('transaction.json'), signatures: [] })
    await machine.ok(['tx', 'import', 'unsigned.json', frozenPath('signature-link.txt'), '--offline'])
    expect(await signersOf(machine, `tx export ${FROZEN.waiting}`)).toEqual([alice.address])
  })

  test('keystore.json', async () => {
    const line = ['wallet', 'import', '--name', 'back', '--keystore', frozenPath('keystore.json')]
    expect((await createMachine().json(line)).address).toBe(alice.address)
  })
})

test.each([
  ['transaction.json', 'tx', /("formatVersion": ?)1/],
  ['message.json', 'message', /("formatVersion": ?)1/],
  ['transaction-link.txt', 'tx', /(#tx=)1/],
  ['signature-link.txt', 'tx', /(#sig=)1/],
  ['backup.json', 'backup', /("formatVersion":)1/],
  ['backup.json', 'backup', /("version":)1/],
])('a newer %s is refused by name (%s, %s)', async (file, group, version) => {
  const machine = createMachine()
  machine.write(
    file,
    frozenText(file).replace(version, (_, before) => `${before}2`),
  )
  expect((await machine.refuses(`${group} import ${file} --offline`)).error).toBe(`${file} ${NEWER} (format 2).`)
})

/** For each kind of record, a command that would change it, or else one that needs it. */
const USERS = {
  config: 'config set timeout 5',
  wallets: 'wallet rename alice alicia',
  safes: 'account remove planned',
  contacts: `contact add --name bob2 --address ${bob.address}`,
  sandbox: 'sandbox fund dave',
  transactions: `tx remove ${FROZEN.paid}`,
  messages: 'message import message.json --offline',
  tokens: 'account balances team',
  payees: `tx review ${FROZEN.waiting}`,
  submissions: 'backup import backup.json',
  abis: `tx review ${FROZEN.sent} --offline`,
  history: undefined,
}

describe('a record that cannot be read is named and left untouched', () => {
  const emptied = (text) => JSON.stringify({ format: JSON.parse(text).format })
  const DAMAGE = [
    [(text) => text.slice(0, text.length / 2), 'is damaged'],
    [emptied, 'is damaged'],
    [(text) => text.replace('"format": 1', '"format": 2'), NEWER],
  ]

  function spoil(kind, change) {
    const machine = frozenMachine({ preload: [NODE_HID_DOUBLE] })
    for (const file of ['message.json', 'backup.json']) machine.write(file, frozenText(file))
    const [file, text] = Object.entries(machine.stored()).find(([path]) => path.startsWith(kind))
    writeFileSync(join(machine.data, file), change(text))
    return { machine, path: join(machine.data, file) }
  }

  test('every kind in the frozen store is tried', () => {
    const kinds = readdirSync(frozenPath('store')).map((name) => name.replace('.json', ''))
    expect(kinds.sort()).toEqual(Object.keys(USERS).sort())
  })

  test.each(Object.entries(USERS))('%s', async (kind, line) => {
    for (const [change, words] of DAMAGE) {
      const { machine, path } = spoil(kind, change)
      const expected = expect.stringContaining(`${path} ${words}`)
      if (line) expect(await machine.refuses(line)).toMatchObject({ exitCode: 6, error: expected })
      if (line && change !== emptied) continue
      expect((await machine.refuses('doctor --offline')).checks[0]).toMatchObject({
        status: 'failed',
        detail: expected,
      })
    }
  })

  test.each([
    ['wallets', /("version": )1/],
    ['messages', /("formatVersion": )1/],
  ])('%s with a newer part inside', async (kind, version) => {
    const { machine, path } = spoil(kind, (text) => text.replace(version, (_, before) => `${before}2`))
    expect((await machine.refuses(USERS[kind])).error).toBe(`${path} ${NEWER} (format 2).`)
  })

  test('no backup is made of it, because that one could not be restored', async () => {
    const { machine, path } = spoil('contacts', emptied)
    expect((await machine.refuses('backup export new.json')).error).toContain(`${path} is damaged`)
  })

  test('the shell says so of its history, and goes on', async () => {
    const { machine, path } = spoil('history', emptied)
    const before = machine.stored()
    const terminal = openTerminal(machine, 'shell', { columns: 200 })
    await terminal.waitFor(/safe>$/)
    terminal.type('contact list\r')
    await terminal.waitFor(/dave[\s\S]*safe>$/)
    terminal.type(KEYS.ctrlD)
    await terminal.ended
    expect(terminal.screen()).toContain(`${path} is damaged`)
    expect(machine.stored()).toEqual(before)
  })
})
