import { beforeAll, describe, expect, test } from 'vitest'
import { alice, bob, carol } from '../support/anvil.js'
import { createMachine, flat, machineOf, PASSWORD } from '../support/machine.js'
import { KEYS, openProgram, openTerminal, pasted } from '../support/terminal.js'

const MNEMONIC = 'test test test test test test test test test test test junk'
let machine

/** Waits for the question to be open at the foot of the screen, below whatever was said of the last answer. */
async function converse(terminal, steps) {
  for (const [question, keys, complaint] of steps) {
    await terminal.answer(question, keys)
    if (complaint) await terminal.waitFor(new RegExp(`${complaint.replaceAll(' ', '\\s+')}[^◇]*◆`))
  }
}

async function session(line, steps, { on = machine, ...options } = {}) {
  const terminal = openTerminal(on, line, options)
  await converse(terminal, steps)
  expect([await terminal.ended, terminal.screen()]).toEqual([0, expect.any(String)])
  return flat(terminal.screen())
}

beforeAll(async () => {
  machine = createMachine()
  await machine.ok('demo --quiet')
  await machine.ok(`contact add --name bobby --address ${bob.address}`)
})

describe('a wrong answer is asked for again', () => {
  test.each([80, 50])('tx send, at %i columns', async (columns) => {
    const screen = await session(
      'tx send demo',
      [
        ['To', 'bob\r', 'not an address or a known name'],
        ['To', `bob${KEYS.down}\r`],
        ['Token', `${carol.address}\r`, 'no ERC-20 token'],
        ['Token', `sandbox${KEYS.tab}\r`],
        ['Amount', '1,5\r', 'not an amount'],
        ['Amount', '0.0000001\r', 'more than 6 decimals'],
        ['Amount', '0\r', 'The amount is zero'],
        ['Amount', '1.5\r'],
      ],
      { columns },
    )
    expect(screen).toContain(`${bob.address} (bobby)`)
    expect(screen).toMatch(/Send 1\.5 TEST to .*bobby/)
  })

  test('a wrong flag is an error, and is not asked for', async () => {
    const terminal = openTerminal(machine, 'tx send demo --to bob')
    expect(await terminal.ended).toBe(2)
    expect(terminal.screen()).toContain('--to is not an address')
  })

  test('account create keeps the list of owners, and holds the threshold against it', async () => {
    await session('account create --chain-id sandbox --no-deploy', [
      ['Owners', `${pasted(`${alice.address}\n${carol.address.slice(0, -1)}\n`)}\r`, 'Owner 2 is not an address'],
      ['Owners', `${carol.address.at(-1)},bobb${KEYS.tab}\r`],
      ['How many of the 3 owners', '4\r', 'impossible with 3 owners'],
      ['How many of the 3 owners', '2\r'],
      ['Name for', 'demo\r', 'already saved'],
      ['Name for', 'team\r'],
    ])
    await machine.ok('account deploy team --wallet sandbox-alice --yes')
    expect(await machine.json('account info team')).toMatchObject({
      owners: [alice.address, carol.address, bob.address],
      threshold: 2,
    })
  })

  test('owners are checked against the Safe', async () => {
    const screen = await session('account swap-owner demo', [
      ['The owner to remove', 'bobby\r', 'is not an owner'],
      ['The owner to remove', `${KEYS.down}\r`],
      ['The new owner', 'sandbox-bob\r', 'an owner twice'],
      ['The new owner', 'bobby\r'],
    ])
    expect(screen).toContain(`New owner ${bob.address}`)
  })

  test('a Safe that is not saved can be typed, and a lone --to is asked for its value', async () => {
    const { eip3770 } = await machine.json('account info demo')
    const screen = await session('tx create --to bobby', [
      ['Which Safe', `${KEYS.up}\r`],
      ['The Safe', 'dmeo\r', 'No Safe is saved as'],
      ['The Safe', `${eip3770}\r`],
      ['Value', '1.5\r', 'has no fractions'],
      ['Value', '1.5ether\r'],
    ])
    expect(screen).toContain('Value 1.5 ETH')
    expect(await session('tx create demo --to bobby --data 0x1234', [])).toContain('Value 0 ETH')
  })

  test('a path may be given as a shell would take it', async () => {
    machine.write('my pay.csv', `receiver,amount\n${bob.address},1\n`)
    for (const path of ['~/my pay.csv', `'${machine.home}/my pay.csv' `, 'my\\ pay.csv'])
      expect(
        await session('tx batch --dry-run', [
          ['Path of', `${path}\r`],
          ['Which Safe', KEYS.enter],
        ]),
      ).toContain('holds 1 call')
  })

  test.each([
    ['config set timeout', ['Seconds', 'soon\r', 'not a value for timeout'], ['Seconds', '20\r']],
    [
      'contact add',
      ['Name', 'bobby\r'],
      ['Address', 'x\r', 'not an address'],
      ['Address', `${carol.address}\r`, 'already names'],
      ['Name', 'carol\r'],
    ],
    ['contact remove', ['Name or', 'caro\r', 'no contact'], ['Name or', `caro${KEYS.tab}\r`]],
    ['sandbox fund', ['Whom', 'nobody\r', 'not an address'], ['Whom', 'bobby\r']],
    ['account change-threshold demo', ['How many', '9\r', 'impossible'], ['How many', '1\r']],
    ['account set-guard demo', ['The guard', 'bobby\r', 'has no code'], ['The guard', 'none\r']],
    ['account open', ['Address', `sandbox:${bob.address.slice(0, 20)}\r`, 'not an address'], ['Address', KEYS.ctrlC]],
    ['tx batch', ['Path of', 'missing.csv\r', 'There is no file'], ['Path of', KEYS.ctrlC]],
    ['tx import', ['A link', 'http://127.0.0.1/#tx=1.AAAA\r', 'cut off'], ['A link', KEYS.ctrlC]],
    [
      'tx hash',
      ['Chain id', '0\r', 'not a chain id'],
      ['Chain id', '1\r'],
      ["The Safe's address", 'demo\r', 'not an address'],
      ["The Safe's address", KEYS.ctrlC],
    ],
    ['config chains add --chain-id 777 --name Own', ['Short name', '12\r', 'cannot be'], ['Short name', KEYS.ctrlC]],
  ])('%s', async (line, ...steps) => {
    const terminal = openTerminal(machine, line)
    await converse(terminal, steps)
    expect(await terminal.ended).toBe(steps.at(-1)[1] === KEYS.ctrlC ? 10 : 0)
  })
})

describe('a secret', () => {
  /** After the command, `cat` stands in for a shell that reads whatever is left. */
  const beforeAShell = (on, line) =>
    openProgram(on, 'bash', [
      '-c',
      '"$@"; echo "ended $?"; cat > left.txt',
      'bash',
      process.execPath,
      ...on.nodeArguments,
      ...line.split(' '),
    ])

  async function leftOver(on, terminal, exitCode) {
    await terminal.waitFor(`ended ${exitCode}`)
    terminal.type(`mark\r${KEYS.ctrlD}`)
    await terminal.ended
    return on.read('left.txt')
  }

  test('that is mistyped is asked for again, and a paste too many goes nowhere', async () => {
    const own = await machineOf(undefined, alice)
    const terminal = beforeAShell(own, 'wallet import')
    await converse(terminal, [
      ['Name for', `${alice.name}\r`, 'already named'],
      ['Name for', `${carol.key.slice(2)}\r`, 'looks like a key'],
      ['Name for', 'second\r'],
      ['Import from', KEYS.enter],
      ['Private key', `${bob.key.slice(0, -1)}\r`, 'not a private key'],
      ['Private key', `${alice.key}\r`, 'is already the wallet'],
      ['Private key', `${bob.key}\r`],
      ['New password', `${PASSWORD}\r`],
      ['Repeat', `${PASSWORD}\r`],
    ])
    await terminal.waitFor(/◇ +Repeat/)
    terminal.type(`${bob.key}\r`)
    expect(await leftOver(own, terminal, 0)).toBe('mark\n')
    expect(terminal.screen()).toContain(bob.address)
    expect(terminal.screen()).not.toContain(bob.key.slice(2, 20))
  })

  test('of several lines is one answer', async () => {
    const screen = await session(
      'wallet import --name words',
      [
        ['Import from', KEYS.down + KEYS.enter],
        ['Mnemonic', `${MNEMONIC}k\r`, 'Word 12'],
        ['Mnemonic', `${pasted(MNEMONIC.replaceAll(' ', '\r\n'))}\r`],
        ['Derivation path', 'm/x\r', 'not a derivation path'],
        ['Derivation path', KEYS.enter],
        ['New password', `${PASSWORD}\r`],
        ['Repeat', `${PASSWORD}\r`],
      ],
      { on: createMachine() },
    )
    expect(screen).toContain('0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266')
    expect(screen).not.toContain('junk')
  })

  test('is asked for a fourth time, and Ctrl-C still stops', async () => {
    const own = await machineOf(undefined, alice)
    const terminal = openTerminal(own, `wallet export ${alice.name} -o key.json`)
    for (let tries = 1; tries <= 3; tries++) {
      await terminal.answer('Password for', 'not this one\r')
      await terminal.waitFor(new RegExp(`(password is wrong[^]*){${tries}}◆`))
    }
    await terminal.answer('Password for', KEYS.ctrlC)
    expect(await terminal.ended).toBe(10)
  })

  test('that is typed at a confirmation does not reach the shell', async () => {
    const terminal = beforeAShell(machine, 'account remove demo')
    await terminal.answer('Forget', 'hun')
    await terminal.waitFor(/◇ +Forget/)
    terminal.type('ter2\r')
    expect(await leftOver(machine, terminal, 10)).toBe('mark\n')
  })
})

test('a file for another command is answered with that command', async () => {
  const [{ safeTxHash }] = (await machine.json('tx list')).transactions
  await machine.ok(`tx export ${safeTxHash} -o tx.json`)
  await machine.ok('contact export -o book.csv')
  machine.write('March pay.csv', `receiver,amount\n${bob.address},1\n`)
  machine.write('notes.txt', 'hello')
  const hintOf = async (...line) => (await machine.refuses(line)).hint
  for (const command of [
    'tx import',
    'tx review',
    'contact import',
    'backup import',
    'message import',
    'wallet import --name x --keystore',
  ])
    expect(await hintOf(...command.split(' '), 'March pay.csv')).toBe("Run `safe tx batch 'March pay.csv'`.")
  expect(await hintOf('tx', 'batch', 'tx.json', 'demo')).toBe('Run `safe tx import tx.json`.')
  expect(await hintOf('tx', 'batch', 'book.csv', 'demo')).toBe('Run `safe contact import book.csv`.')
  expect(await hintOf('tx', 'import', 'notes.txt')).not.toContain('Run')
  // Either command takes this one.
  machine.write('both.csv', `name,address,amount\nzed,${alice.address},1\n`)
  await machine.ok('contact import both.csv')
})
