import { spawnSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { existsSync, openSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { bob, startAnvil } from '../support/anvil.js'
import { createMachine, flat, machineOf } from '../support/machine.js'
import { KEYS, openTerminal } from '../support/terminal.js'

let machine, demo

beforeAll(async () => {
  machine = createMachine()
  demo = await machine.ok('demo')
  await machine.ok(`contact add --name bob-of-the-finance-team --address ${bob.address}`)
})

const create = async (flags) => (await machine.json(`tx create demo --to sandbox-dave ${flags}`)).safeTxHash

test('the demo ends by naming the command that takes whole coins', () => {
  expect(demo.stdout).toContain('Make a payment of your own: safe tx send demo')
})

test.each([
  ['tx send demo sandbox-dave 1', 'See `safe tx send --help`.'],
  ['sign', 'Did you mean `safe tx sign` or `safe message sign`?'],
  ['balance', 'Did you mean `safe account balances`?'],
  ['tx balances', 'Did you mean `safe account balances`?'],
  ['tx sgn', 'Did you mean sign?'],
  ['tx frobnicate', 'See `safe tx --help`.'],
  ['account info dmeo', 'Did you mean "demo"? See `safe account list`, or name it as eth:0x….'],
  ['account info payroll', 'See `safe account list`, or name it as eth:0x….'],
  ['tx send demo --amount 1 --to sandbox-dav', 'Did you mean "sandbox-dave"? An address is 0x and 40 hex digits.'],
  ['wallet use sandbox-alcie', 'Did you mean "sandbox-alice"? See `safe wallet list`.'],
])('%s', async (line, hint) => expect((await machine.refuses(line)).hint).toBe(hint))

test('twelve Safes are read at once with no warning from Node', async () => {
  const chain = await startAnvil()
  const own = await machineOf(chain)
  const files = []
  for (let index = 0; index < 12; index++) {
    const { safeTxHash } = await own.json(`tx create ${(await chain.deploySafe()).id} --to ${bob.address}`)
    files.push(own.write(`${index}.json`, (await own.ok(`tx export ${safeTxHash}`)).stdout))
  }
  expect([(await own.ok('tx list')).stderr, (await own.ok(['tx', 'import', ...files])).stderr]).toEqual(['', ''])
  chain.stop()
})

test('a damaged transaction hides no other, and can be removed; a newer one cannot', async () => {
  const [bad, good] = [await create('--value 1'), await create('--value 2')]
  const [name, text] = Object.entries(machine.stored()).find(([path]) => path.includes(bad.slice(2)))
  const path = join(machine.data, name)
  writeFileSync(path, text.replace('"format": 1', '"format": 2'))
  expect((await machine.refuses(`tx remove ${bad} --force`)).exitCode).toBe(6)
  writeFileSync(path, text.slice(0, 100))
  const { code, stdout, stderr } = await machine.run('tx list')
  expect([code, stdout, flat(stderr)]).toEqual([
    6,
    expect.stringContaining(good.slice(0, 10)),
    expect.stringContaining(`tx remove ${bad.slice(0, 10)}`),
  ])
  expect((await machine.refuses(`tx remove ${bad} --yes`)).exitCode).toBe(6)
  expect((await machine.ok(`tx remove ${bad} --force --yes`)).stderr).toContain('is damaged')
  expect([existsSync(path), (await machine.run('tx list')).code]).toEqual([false, 0])
})

test('the shell passes over a comment, and keeps a # that starts a word', async () => {
  const terminal = openTerminal(machine, 'shell')
  for (const [index, line] of [
    "# it's only a note",
    "contact add --name #1 --address sandbox:0x1111111111111111111111111111111111111111 # Bob's; > x",
    KEYS.ctrlD,
  ].entries()) {
    await terminal.waitFor(new RegExp(`(safe>[^]*){${index}}safe>$`))
    terminal.type(line === KEYS.ctrlD ? line : `${line}\r`)
  }
  await terminal.ended
  expect(terminal.screen()).toContain('#1 is 0x1111')
  expect(terminal.screen()).not.toMatch(/Error|Usage/)
})

test.each(['--help', 'tx list --help', 'contact list', 'tx list', 'account info demo'])(
  'at 50 columns, %s splits no word',
  async (line) => {
    const terminal = openTerminal(machine, line, { columns: 50, rows: 200 })
    await terminal.ended
    // The screen joins the rows that the terminal itself has wrapped.
    expect(
      terminal
        .screen()
        .split('\n')
        .filter((row) => row.length > 50 && !/^(Next|Or| {2}safe)\b/.test(row)),
    ).toEqual([])
    const wide = (await machine.ok(line)).stdout
    expect(terminal.screen().match(/0x\w+/g)).toEqual(wide.match(/0x\w+/g))
  },
)

test('a link says what its reader needs, and a long one advises a file', async () => {
  const [short, long] = [await create('--value 3'), await create(`--data 0x${randomBytes(25_000).toString('hex')}`)]
  const shared = await machine.ok(`tx share ${short}`)
  expect([shared.stdout, flat(shared.stderr)]).toEqual([
    expect.stringMatching(/^http\S+\n$/),
    expect.stringContaining('only where `safe web` is running'),
  ])
  await machine.ok('config set pageUrl https://127.0.0.1.example/')
  expect((await machine.ok(`tx share ${short}`)).stderr).toBe('')
  expect((await machine.ok(`tx share ${long}`)).stderr).toContain('A file is easier')
  expect((await machine.ok(`tx share ${long} --qr --json`)).stderr).toMatch(/This takes \d+ QR codes/)
})

test('many bad rows are counted on the screen, and listed in JSON', async () => {
  machine.write('bad.csv', `receiver,amount\n${'0x12,1\n'.repeat(300)}`)
  const { stderr } = await machine.run('tx batch bad.csv demo')
  expect([stderr.split('\n').length, stderr]).toEqual([24, expect.stringContaining('and 280 others')])
  expect((await machine.refuses('tx batch bad.csv demo')).details).toHaveLength(300)
})

test('output that a device refuses is a failure, and output that it discards is not', () => {
  const statusWith = (device) =>
    spawnSync(process.execPath, [...machine.nodeArguments, 'contact', 'export'], {
      env: machine.env,
      stdio: ['ignore', openSync(device, 'w'), 'ignore'],
    }).status
  expect(statusWith('/dev/null')).toBe(0)
  // Only Linux has it.
  expect(existsSync('/dev/full') ? statusWith('/dev/full') : 6).toBe(6)
})
