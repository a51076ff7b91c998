import xterm from '@xterm/headless'
import { expect, test } from 'vitest'
import { createXtermTerminal } from '../terminal/browser.js'
import { nodePrompts } from './node.js'

const choices = [1, 2, 3].map((n) => ({
  value: `${n}`,
  label: `0x${`${n}`.repeat(64)} of the Safe treasury, at nonce ${n}`,
  hint: `a call to 0x${'ab'.repeat(20)}`,
}))
const QUESTIONS = {
  'a list': (surface) => nodePrompts.select(surface, { message: 'Which transaction?', choices }),
  'a search': (surface) => nodePrompts.select(surface, { message: 'Which transaction?', choices, searchable: true }),
  'a confirmation': (surface) => nodePrompts.confirm(surface, `Sign ${choices[0].label} as alice?`),
}

/** The screen's rows, once a question that was asked at the first width has met the others and an arrow key. */
async function rowsAfter(ask, [cols, ...widths]) {
  const screen = new xterm.Terminal({ cols, rows: 40, convertEol: true, allowProposedApi: true })
  const drawn = () => new Promise((resolve) => screen.write('', resolve))
  const asking = new AbortController()
  screen.write('The review\nits last line\n')
  const asked = ask({ terminal: createXtermTerminal(screen), signal: asking.signal, color: true }).catch(() => {})
  for (const width of widths) {
    await drawn()
    screen.resize(width, 40)
  }
  screen.input('\x1b[B')
  await new Promise(setImmediate)
  await drawn()
  const { active } = screen.buffer
  const rows = Array.from({ length: active.length }, (_, row) => active.getLine(row).translateToString(true))
  asking.abort()
  await asked
  return rows.join('\n').trimEnd()
}

test.each(Object.keys(QUESTIONS))('%s looks after a resize as if it had been asked at that size', async (kind) => {
  for (const widths of [
    [120, 45],
    [160, 70],
    [100, 80, 60, 33],
    [40, 120],
    [120, 30, 90],
  ]) {
    const expected = await rowsAfter(QUESTIONS[kind], widths.slice(-1))
    expect(expected).toMatch(/^The review\nits last line\n.*\n.*(Which|Sign)/)
    expect(await rowsAfter(QUESTIONS[kind], widths), `${widths}`).toBe(expected)
  }
})
