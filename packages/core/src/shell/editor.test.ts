import { Unicode11Addon } from '@xterm/addon-unicode11'
import headless from '@xterm/headless'
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { screenOf } from '../../../../test/support/screen.js'
import { createXtermTerminal } from '../../../platform-adapters/src/terminal/browser.js'
import { parseLine } from '../command-line/words.js'
import { commandsFor } from '../commands/catalog.js'
import { createMemoryStorage } from '../store/memory.js'
import { completeLine } from './complete-line.js'
import { readLine } from './editor.js'
import { lockWhenIdle } from './idle-lock.js'
import { Keyboard } from './keyboard.js'
import { holdsSecret } from './secrets.js'

const commands = commandsFor({ exit() {} })

function openEditor({ cols = 20, rows = 12, history = [] } = {}) {
  const xterm = new headless.Terminal({ cols, rows, convertEol: true, allowProposedApi: true })
  xterm.loadAddon(new Unicode11Addon())
  xterm.unicode.activeVersion = '11'
  xterm.write('above\n')
  const terminal = createXtermTerminal(xterm)
  const keyboard = new Keyboard(terminal, () => {})
  const result = readLine({
    terminal,
    keyboard,
    history,
    prompt: '> ',
    color: true,
    signal: new AbortController().signal,
    complete: undefined,
  })
  const screen = () => new Promise((resolve) => xterm.write('', () => resolve(screenOf(xterm))))
  return { xterm, result, screen, type: (...keys) => keys.map((key) => xterm.input(key)) }
}

test('after any edits and resizes, the screen shows the line once and leaves what is above it', async () => {
  const keys = ['a', 'bcdefgh', '界', '😀', 'e\u0301', '\x7f', '\x1b[D', '\x1b[C', '\x01', '\x05', '\x1b[3~', '\x0b']
  const step = fc.oneof({ weight: 8, arbitrary: fc.constantFrom(...keys) }, fc.integer({ min: 11, max: 30 }))
  const property = fc.asyncProperty(fc.array(step, { minLength: 10, maxLength: 25 }), async (steps) => {
    const editor = openEditor({ rows: 30 })
    for (const next of steps) {
      if (typeof next === 'string') editor.type(next)
      else await editor.screen().then(() => editor.xterm.resize(next, 30))
    }
    const shown = await editor.screen()
    editor.type('\r')
    expect(shown).toBe(`above\n> ${await editor.result}`.trimEnd())
  })
  await fc.assert(property, { seed: 3, numRuns: 150 })
})

test('a line taller than the screen is edited without leaving copies', async () => {
  const editor = openEditor({ rows: 5 })
  editor.type(`\x1b[200~${'x'.repeat(200)}\x1b[201~`, '\x01', 'y', '\x05', 'z', '\r')
  expect(await editor.screen()).toBe(`above\n> y${'x'.repeat(200)}z`)
})

test('a paste never runs, in pieces or unmarked', async () => {
  const editor = openEditor()
  editor.type('\x1b[20', '0~one\r', 'two\x1b[201~\r\x1b[201~', 'three\rfour\r', '!', '\r')
  expect(await editor.result).toBe('one two[201~three four!')
})

test('history is walked and searched', async () => {
  const history = ['tx list', 'wallet list', 'tx status']
  const [walked, searched] = [openEditor({ history }), openEditor({ history })]
  walked.type('draft', '\x1b[A', '\x1b[A', '\x1b[B', '\x1b[B', '\r')
  searched.type('\x12', 'list', '\x12', '\r')
  expect([await walked.result, await searched.result]).toEqual(['draft', 'tx list'])
})

test.each([
  ['safe a "b c" \'d"\' e\\ f --g="h i" ""', { argv: ['a', 'b c', 'd"', 'e f', '--g=h i', ''] }],
  ["--path m/44'/60'/0/0", { argv: ['--path', "m/44'/60'/0/0"] }],
  ['tx import {"a": "b > c"} >out', { argv: ['tx', 'import', '{"a": "b > c"}'], redirect: 'out' }],
])('%s is split', (line, expected) => {
  expect(parseLine(line)).toEqual(expected)
})

test.each([
  ['wal', 'wallet '],
  ['safe config ch', 'safe config chains '],
  ['tx create --gas-t', 'tx create --gas-token '],
  ['account info my', 'account info my\\ team '],
  ['tx create x --to Pay', 'tx create x --to payroll '],
  ['account create --safe-version 1.5', 'account create --safe-version 1.5.0 '],
])('%s is completed', async (text, expected) => {
  const address = `0x${'1'.repeat(40)}`
  const storage = createMemoryStorage({
    safes: { format: 1, safes: [{ name: 'my team', chainId: '1', address, createdAt: '' }] },
    contacts: { format: 1, contacts: [{ name: 'payroll', address }] },
  })
  expect((await completeLine({ storage }, commands, { text, cursor: text.length })).line.text).toBe(expected)
})

test.each([
  ['tx sign 0x12 --password hunter2', true],
  ['--password=hunter2 tx sign', true],
  ['tx sign --pasword hunter2', true],
  ['wallet import --private-key abc', true],
  ['wallet import abc', true],
  ['config set safeApiKey abc', true],
  ['config chains edit eth --rpc-url https://host/key', true],
  ['config chains edit eth --witness-url https://host/key', true],
  [`tx sign 0x${'a'.repeat(64)}`, true],
  [`tx import ${'test '.repeat(11)}junk`, true],
  ['hunter2', true],
  [`tx sign 0x${'b'.repeat(64)} --password-file pw`, false],
  ['tx sing', false],
  ['tx create team --to alice --valeu 1', false],
])('"%s" holds a secret: %s', async (line, expected) => {
  const storage = createMemoryStorage({ [`transactions/1-0x-0-0x${'b'.repeat(64)}`]: {} })
  expect(await holdsSecret(storage, line, commands)).toBe(expected)
})

test('keys lock after five idle minutes, also across a sleep', () => {
  vi.useFakeTimers()
  const lock = vi.fn()
  const idle = lockWhenIdle(lock)
  for (const _ of [1, 2]) {
    idle.touch()
    vi.advanceTimersByTime(299_999)
  }
  expect(lock).not.toHaveBeenCalled()
  vi.advanceTimersByTime(1)
  expect(lock).toHaveBeenCalledTimes(1)
  idle.touch()
  lock.mockClear()
  vi.setSystemTime(Date.now() + 300_000)
  idle.touch()
  expect(lock).toHaveBeenCalledTimes(1)
  vi.useRealTimers()
})
