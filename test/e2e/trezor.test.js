import { zeroHash } from 'viem'
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { installAllowanceModule } from '../support/allowances.js'
import { alice, dave, startAnvil } from '../support/anvil.js'
import { createMachine, flat } from '../support/machine.js'
import { dial, dialWithShell, startHost } from '../support/remote.js'
import { startService } from '../support/service.js'
import { KEYS, openTerminal } from '../support/terminal.js'
import { listenOnUdp, packetsFor, TrezorDouble, USB_DOUBLE } from '../support/trezor/device.js'
import { pack } from '../support/trezor/firmware.js'

const IMPORT = 'wallet import-trezor --name cold --path m/44h/60h/0h/0/0'
const CANCEL = 20
const device = new TrezorDouble()
let chain, udp, machine, safe, hash

const usb = (more) => ({ USB_DOUBLE: JSON.stringify({ port: udp.port, ...more }) })

async function machineWithTrezor(node, env = usb()) {
  const own = createMachine({ preload: env.USB_DOUBLE ? [USB_DOUBLE] : [], env })
  await own.useChain(node)
  expect(await own.json(IMPORT)).toMatchObject({ name: 'cold', address: alice.address, type: 'trezor' })
  return own
}

const newPayment = async (more = '') =>
  (await machine.json(`tx create ${safe.id} --to ${dave.address} --nonce 0 --value ${Date.now()} ${more}`)).safeTxHash

beforeAll(async () => {
  ;[chain, udp] = await Promise.all([startAnvil(), listenOnUdp(device)])
  machine = await machineWithTrezor(chain)
  safe = await chain.deploySafe()
  hash = await newPayment()
})
beforeEach(() => device.reset())
afterAll(() => {
  for (const each of [chain, udp]) each.stop()
})

test.each([
  ['1', 137, ['--hardfork', 'berlin'], 'USB'],
  ['T', 11155111, [], 'UDP'],
  ['Safe 5', 11297108109, ['--hardfork', 'berlin'], 'USB'],
])(
  'model %s deploys, signs, approves and executes on chain %i, and shows what was printed',
  async (model, chainId, args, wire) => {
    device.reset({ model })
    const node = await startAnvil({ chainId, args })
    const own = await machineWithTrezor(node, wire === 'USB' ? usb() : { SAFE_TREZOR_EMULATOR: udp.address })
    async function onDevice(line) {
      device.screens = []
      const { stderr } = await own.ok(`${line} --yes`)
      expect(device.screens.flat().length).toBeGreaterThan(1)
      for (const shown of device.screens.flat()) expect(stderr).toContain(shown)
    }
    await node.fund(
      (await own.json(`account create --chain-id ${chainId} --owners cold --threshold 1 --name team`)).address,
    )
    await onDevice('account deploy team')
    for (const act of ['sign', 'approve']) {
      const { safeTxHash } = await own.json(
        `tx create team --to ${dave.address} --value 1 --data 0x${'ab'.repeat(3000)}`,
      )
      await onDevice(`tx ${act} ${safeTxHash}`)
      await onDevice(`tx execute ${safeTxHash}`)
    }
    const { safeMessageHash } = await own.json('message create team --text hello')
    await onDevice(`message sign ${safeMessageHash}`)
    expect((await own.json(`message verify ${safeMessageHash}`)).valid).toBe(true)
    expect((await own.json('account info team')).nonce).toBe('2')
    node.stop()
  },
)

test.each([
  ['2.9.1', true],
  ['2.9.0', false],
])('firmware %s is asked for the message hash, and warned of only if it shows none', async (version, isShown) => {
  device.reset({ model: 'Safe 3', version })
  const { stderr } = await machine.ok(`tx sign ${await newPayment()} --yes`)
  expect([device.screens[0].length, stderr.includes('shows no message hash')]).toEqual([isShown ? 3 : 2, !isShown])
  expect(stderr).toContain('Show full domain')
})

test.each([
  ['1234', true],
  [undefined, false],
])('a Safe 5 with the PIN %s says where to enter it', async (pin, isLocked) => {
  device.reset({ model: 'Safe 5', pin })
  const { stderr } = await machine.ok(`tx sign ${await newPayment()} --yes`)
  expect(stderr.includes('PIN on the Trezor')).toBe(isLocked)
})

test.each(['1', 'Safe 3'])("model %s, restored from a backup, signs the service's requests", async (model) => {
  device.reset({ model })
  const service = await startService(chain)
  const own = createMachine({ preload: [USB_DOUBLE], env: usb() })
  await own.useChain(chain, `--service-url ${service.url}`)
  await machine.ok(`backup export ${own.home}/backup.json`)
  await own.json('backup import backup.json')
  const { id } = await chain.deploySafe()
  for (const act of ['add', 'remove']) await own.json(`delegate ${act} ${id} --address ${dave.address}`)
  const { safeTxHash } = await own.json(`tx create ${id} --to ${dave.address} --value 1`)
  for (const act of ['sign', 'push', 'remove --remote']) await own.json(`tx ${act} ${safeTxHash}`)
  expect(device.screens).toHaveLength(4)
  service.stop()
})

test.each([
  ['absent', {}, { plugged: false }, 'No Trezor is connected'],
  ['held', {}, { claimError: 'interface is busy (errno 16)' }, 'Close Trezor Suite'],
  ['forbidden', {}, { openError: 'failed to open device (errno 13)' }, '51-trezor.rules'],
  ['in its bootloader', {}, { ids: [0x1209, 0x53c0] }, 'bootloader'],
  ['from before WebUSB', {}, { ids: [0x534c, 1] }, 'too old'],
  ['unplugged halfway', {}, { unplugAfter: 2 }, 'disconnected'],
  ['on a system where usb does not load', {}, { loadError: 'Cannot find native binding.' }, 'cannot be loaded'],
  ['an old One', { version: '1.10.4' }, {}, 'a Safe needs 1.10.5'],
  ['an old T', { model: 'T', version: '2.4.2' }, {}, 'a Safe needs 2.4.3'],
  ['a Safe 7', { model: 'Safe 7' }, {}, 'Safe 7'],
  ['for Bitcoin only', { capabilities: [1] }, {}, 'Bitcoin only'],
  ['not set up', { isSetUp: false }, {}, 'not been set up'],
  ['on another passphrase', { model: 'T', hasPassphrase: true, typedOnDevice: 'x' }, {}, 'Each passphrase'],
  ['locked, with no terminal', { pin: '1234' }, {}, 'only at a prompt'],
])('a device that is %s gets its instruction, and exit code 7', async (_, firmware, wire, words) => {
  device.reset(firmware)
  const { exitCode, error, hint } = await machine.refuses(`tx sign ${hash}`, { env: usb(wire) })
  expect([exitCode, `${error} ${hint}`, device.screens]).toEqual([7, expect.stringContaining(words), []])
})

test.each([
  ['2.5.3', 1025, 1024],
  ['2.12.4', 20_001, 9000],
])('firmware %s is told to split %i bytes of data, and signs %i', async (version, tooMany, enough) => {
  device.reset({ model: 'T', version })
  const withData = (bytes) => newPayment(`--data 0x${'ab'.repeat(bytes)}`)
  expect(await machine.refuses(`tx sign ${await withData(tooMany)}`)).toMatchObject({
    exitCode: 7,
    hint: expect.stringContaining('--split'),
  })
  await machine.json(`tx sign ${await withData(enough)}`)
})

test('it spends within a limit', async () => {
  const node = await startAnvil({ chainId: 100 })
  await installAllowanceModule(node, '0.1.1')
  const own = createMachine({ preload: [USB_DOUBLE], env: usb() })
  await own.ok(['config', 'chains', 'edit', 100, '--rpc-url', node.url, '--service-url', ''])
  await own.json(IMPORT)
  const id = `100:${(await node.deploySafe({ threshold: 1 })).address}`
  const { safeTxHash } = await own.json(`limit set ${id} --to cold --amount 0.5 --every day`)
  await own.json(`tx execute ${safeTxHash} --accept-risk module-enabled`)
  const before = await node.balance(dave.address)
  await own.json(`limit spend ${id} --to ${dave.address} --amount 0.25`)
  expect((await node.balance(dave.address)) - before).toBe(25n * 10n ** 16n)
  node.stop()
})

test('a rejection exits 10, a false signature 11, and a danger never reaches the device', async () => {
  device.user = () => false
  expect((await machine.refuses(`tx sign ${hash}`)).exitCode).toBe(10)
  device.reset({ forge: zeroHash })
  expect((await machine.refuses(`tx sign ${hash}`)).code).toBe('false-signature')
  device.reset()
  const dangerous = await newPayment('--operation delegatecall')
  expect([(await machine.refuses(`tx sign ${dangerous}`)).code, device.received]).toEqual(['danger-not-accepted', []])
})

test('what a killed program left unread is passed over', async () => {
  device.stale = [
    packetsFor(57, Buffer.alloc(100))[1],
    ...packetsFor(3, Buffer.from([8, 4])),
    ...packetsFor(26, Buffer.alloc(0)),
    ...packetsFor(17, pack(device.features())),
  ]
  await machine.json(`tx sign ${await newPayment()}`)
  expect(device.stale).toEqual([])
})

test('Ctrl-C withdraws the request, from the screen and from the PIN', async () => {
  for (const [firmware, waitsAt] of [
    [{ user: () => undefined }, 'Compare'],
    [{ pin: '1234' }, 'PIN, by places'],
  ]) {
    device.reset(firmware)
    const terminal = openTerminal(machine, `tx sign ${hash} --yes`)
    await terminal.waitFor(waitsAt)
    if (firmware.user) await expect.poll(() => device.screens).toHaveLength(1)
    terminal.type(KEYS.ctrlC)
    expect([await terminal.ended, device.received.at(-1), device.running, device.pinTries]).toEqual([
      10,
      CANCEL,
      undefined,
      0,
    ])
  }
})

describe('PIN and passphrase', () => {
  const PLACES = '7389'
  const PASSPHRASE = 'bränd nêw'

  test('a wrong PIN is tried once, and a slip not at all', async () => {
    device.reset({ pin: '1234' })
    const terminal = openTerminal(machine, `tx sign ${hash} --yes`)
    await terminal.answer('PIN', `10${KEYS.enter}`)
    await terminal.waitFor('Type only places')
    terminal.type(`1234${KEYS.enter}`)
    expect([await terminal.ended, device.pinTries]).toEqual([7, 1])
    expect(flat(terminal.screen())).toContain('PIN was wrong')
  })

  test('each is asked once for a command, and reaches neither the screen nor the disk', async () => {
    const own = createMachine({ preload: [USB_DOUBLE], env: usb() })
    device.reset({ pin: '1234', hasPassphrase: true })
    const shell = openTerminal(own, 'shell')
    await shell.waitFor('safe>')
    shell.type(`${IMPORT} --confirm\r`)
    await shell.answer('PIN', PLACES + KEYS.enter)
    await shell.answer("The Trezor's passphrase", PASSPHRASE + KEYS.enter)
    await shell.waitFor(/imported successfully.*safe>/s)
    shell.type(KEYS.ctrlD)
    await shell.ended
    expect([device.session.passphrase, device.passphrasesAsked]).toEqual([PASSPHRASE.normalize('NFKD'), 1])
    const traces = shell.screen() + JSON.stringify(own.stored())
    expect(traces).toContain(device.screens[0][0])
    expect(traces).not.toMatch(/\b7389\b|brä|bra.?nd/)
  })

  test('a viewer of safe serve sees neither, and nor does its log', async () => {
    device.reset({ pin: '1234', hasPassphrase: true })
    const host = await startHost(machine)
    const [controller, viewer] = [await dialWithShell(host.first), await dial(await host.invite('v'))]
    const type = (line) => controller.send({ type: 'input', shell: 1, data: `${line}\r` })
    type(`tx sign ${hash} --yes`)
    for (const [question, answer] of [
      ['PIN, by places', PLACES],
      ['Enter alone', PASSPHRASE],
    ]) {
      await expect.poll(viewer.text).toContain(question)
      type(answer)
    }
    await expect.poll(viewer.text).toContain('Each passphrase')
    host.kill()
    expect(viewer.text() + host.screen() + JSON.stringify(machine.stored())).not.toMatch(/\b7389\b|brä/)
  })
})

test('it lists accounts, refuses a foreign path, and doctor checks it', async () => {
  expect((await machine.json('wallet import-trezor --scheme bip44')).accounts[3].address).toBe(dave.address)
  expect((await machine.refuses('wallet import-trezor --name b --path m/44h/0h/0h/0/0')).error).toContain(
    'derivation path',
  )
  expect((await machine.refuses('wallet export cold')).error).toContain('never leaves its Trezor')
  device.reset({ model: 'Safe 3', pin: '1' })
  expect((await machine.ok('doctor --offline')).stdout).toContain('Trezor Safe 3, firmware 2.12.4')
  expect((await machine.run('doctor --offline', { env: usb({ plugged: false }) })).code).toBe(7)
})

test('where usb cannot load, everything else works', async () => {
  const own = createMachine({ preload: [USB_DOUBLE], env: usb({ loadError: 'Cannot find native binding.' }) })
  await own.ok('demo --yes')
  expect(flat((await own.ok('doctor --offline')).stdout)).toContain('cannot be loaded')
})

test('the emulator is reached on loopback only', async () => {
  const at = (address) => createMachine().refuses(IMPORT, { env: { SAFE_TREZOR_EMULATOR: address } })
  for (const address of ['trezor.test:21324', '127.0.0.1.test:21324', '127.0.0.1', '127.0.0.1:0'])
    expect((await at(address)).exitCode).toBe(6)
  const gone = await listenOnUdp(device)
  gone.stop()
  expect(await at(gone.address)).toMatchObject({ exitCode: 7, error: expect.stringContaining('No Trezor emulator') })
})
