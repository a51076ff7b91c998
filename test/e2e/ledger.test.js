import { mnemonicToAccount } from 'viem/accounts'
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import { alice, bob, dave, MNEMONIC, startAnvil } from '../support/anvil.js'
import { emulate, LedgerDouble, NODE_HID_DOUBLE, plugIntoNode } from '../support/ledger/device.js'
import { DEVICE_FAILURES, mend } from '../support/ledger/failures.js'
import { createMachine } from '../support/machine.js'
import { serve } from '../support/servers.js'
import { KEYS, openTerminal } from '../support/terminal.js'

const device = new LedgerDouble()
let chain, usb, machine, safe, hash
const newMachine = () => createMachine({ preload: [NODE_HID_DOUBLE], env: { ...usb.env(), SAFE_WALLET_PASSWORD: '' } })
const importLedger = (on) => on.json('wallet import-ledger --name cold --path m/44h/60h/0h/0/0')

beforeAll(async () => {
  ;[chain, usb] = await Promise.all([startAnvil(), plugIntoNode(device)])
  machine = newMachine()
  await machine.useChain(chain)
  await importLedger(machine)
  safe = await chain.deploySafe()
  hash = (await machine.json(`tx create ${safe.id} --to ${dave.address}`)).safeTxHash
})
beforeEach(() => mend(device))
afterAll(() => {
  chain.stop()
  usb.stop()
})

test.each([
  ['typed', 11155111, [], 2],
  ['legacy', 137, ['--hardfork', 'berlin'], 0],
])(
  'it deploys, signs in both modes, approves and executes with %s transactions on chain %i',
  async (_, chainId, args, type) => {
    const node = await startAnvil({ chainId, args })
    const own = newMachine()
    await own.useChain(node)
    expect(await importLedger(own)).toMatchObject({ name: 'cold', address: alice.address, type: 'ledger' })
    await node.fund(
      (await own.json(`account create --chain-id ${chainId} --owners cold --threshold 1 --name team`)).address,
    )
    const deployed = await own.ok('account deploy team --yes')
    expect(device.app.screens).toMatchObject([{ type }])
    expect(deployed.stderr).toContain(device.app.screens[0]['Tx hash'])

    // 254 bytes is a length that Ledger's own library cuts short.
    for (const act of ['sign', 'sign --ledger-mode full', 'approve']) {
      const { safeTxHash } = await own.json(
        `tx create team --to ${dave.address} --value 1 --data 0x${'ab'.repeat(254)}`,
      )
      const { stderr } = await own.ok(`tx ${act} ${safeTxHash} --yes`)
      const screen = device.app.screens.at(-1)
      if (act === 'sign')
        expect(stderr).toMatch(new RegExp(`Compare[^]*${screen['Domain hash']}[^]*${screen['Message hash']}`))
      if (act.endsWith('full')) expect(screen.data).toBe(`0x${'ab'.repeat(254)}`)
      expect((await own.json(`tx status ${safeTxHash}`)).readyToExecute).toBe(true)
      await own.json(`tx execute ${safeTxHash}`)
    }
    expect((await own.json('account info team')).nonce).toBe('3')
    expect(device.isOpen).toBe(false)
    node.stop()
  },
)

test.each([
  ...DEVICE_FAILURES,
  ['absent', () => device.unplug(), 7, 'No Ledger is connected'],
  ['without a udev rule', () => Object.assign(device, { refusal: 'Permission denied' }), 7, 'udev'],
])('a device that is %s is explained, loses nothing and is released', async (_, cause, exitCode, words) => {
  cause(device)
  const failure = await machine.refuses(`tx sign ${hash}`, { env: usb.env() })
  expect([failure.exitCode, `${failure.error} ${failure.hint}`]).toEqual([exitCode, expect.stringContaining(words)])
  await expect.poll(() => device.isOpen).toBe(false)
  expect(device.app.screens.length).toBeLessThan(2)
})

test.each(['hashed', 'full'])('it signs a message in %s mode that the Safe accepts', async (mode) => {
  const own = await chain.deploySafe({ owners: [alice] })
  const { safeMessageHash } = await machine.json(`message sign ${own.id} --text hello --ledger-mode ${mode}`)
  expect((await machine.json(`message verify ${safeMessageHash}`)).valid).toBe(true)
})

test('without libusb it says so, and every other command works', async () => {
  const env = { LEDGER_DOUBLE: JSON.stringify({ loadError: 'libusb-1.0.so.0: cannot open shared object file' }) }
  expect(await machine.refuses(`tx sign ${hash}`, { env })).toMatchObject({
    exitCode: 7,
    hint: expect.stringContaining('libusb-1.0-0'),
  })
  await machine.ok(`tx status ${hash}`, { env })
})

test('Ctrl-C ends the wait for the device, and releases it', async () => {
  device.app.user = () => new Promise(() => {})
  const terminal = openTerminal(machine, `tx sign ${hash} --yes`)
  await expect.poll(() => device.app.screens).toHaveLength(1)
  terminal.type(KEYS.ctrlC)
  expect(await terminal.ended).toBe(10)
  await expect.poll(() => device.isOpen).toBe(false)
})

test('accounts are listed in three families, paged, marked and confirmed', async () => {
  const own = newMachine()
  await own.useChain(chain)
  await own.ok(`account open ${safe.id} --name team`)
  const { accounts } = await own.json('wallet import-ledger')
  expect(new Set(accounts.map(({ scheme }) => scheme)).size).toBe(3)
  expect(accounts.filter(({ owns }) => owns.includes('team')).map(({ address }) => address)).toEqual([
    alice.address,
    bob.address,
  ])

  const terminal = openTerminal(own, 'wallet import-ledger --name sixth --scheme legacy')
  await terminal.answer('Which account\\? \\(page 1', `${KEYS.up}${KEYS.up}\r`)
  await terminal.answer('Which account\\? \\(page 2', KEYS.enter)
  await terminal.answer('Check the address', 'y')
  expect(await terminal.ended).toBe(0)
  const { address } = mnemonicToAccount(MNEMONIC, { path: "m/44'/60'/0'/5" })
  expect([device.app.screens, (await own.json('wallet list')).wallets]).toMatchObject([
    [{ Address: address }],
    [{ address }],
  ])
  expect((await own.refuses('wallet import-ledger --name x --path m/44h/1h/0h')).error).toContain('derivation path')
})

test('Speculos stands in for USB, on loopback only', async () => {
  const { port, stop } = await emulate(device.app)
  const own = createMachine({ env: { SAFE_LEDGER_SPECULOS: `127.0.0.1:${port}` } })
  expect((await importLedger(own)).address).toBe(alice.address)
  const refused = await own.refuses('wallet import-ledger', {
    env: { SAFE_LEDGER_SPECULOS: `not a loopback name:${port}` },
  })
  expect(refused.error).toContain('loopback')
  stop()
})

test('doctor passes what works, and says how to mend what does not', async () => {
  expect((await machine.json('doctor')).checks.map(({ status }) => status)).toEqual(['ok', 'ok', 'ok', 'note'])
  const down = await serve(() => {})
  down.stop()
  await machine.ok(`config chains edit local --rpc-url ${chain.url} --rpc-url ${down.url}`)
  device.app.settings.blindSigning = false
  const { exitCode, checks } = await machine.refuses('doctor')
  expect([exitCode, ...checks.map(({ status }) => status)]).toEqual([5, 'ok', 'ok', 'failed', 'failed', 'note'])
  expect(checks[3].hint).toContain('Blind signing')
})
