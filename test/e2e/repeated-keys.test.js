import { beforeAll, expect, test } from 'vitest'
import { createMachine } from '../support/machine.js'

const [A, B] = [`0x${'2'.repeat(40)}`, `0x${'3'.repeat(40)}`]
const PAYMENT = `"to": "${A}", "value": "1"`

let machine
beforeAll(() => {
  machine = createMachine()
})
const batch = (text) => `tx batch ${machine.write('calls.json', text)} --offline --dry-run`

test.each([
  ['to', `[{${PAYMENT},\n"to": "${B}"}]`],
  ['value', `[{${PAYMENT}, "note": {"of": ["x", {}]},\n"\\u0076alue": 2000000000000000000}]`],
  ['transactions', `{"transactions": [{${PAYMENT}}],\n"transactions": [{"to": "${B}"}]}`],
])('a second, different "%s" refuses the file', async (key, text) => {
  expect(await machine.refuses(batch(text))).toMatchObject({
    exitCode: 2,
    error: expect.stringContaining(`gives "${key}" twice, with different values, at line 2`),
  })
})

test('a repeat that loses nothing passes, as does the same key in another object or in a text', async () => {
  const notes = `"//": "a", "//": "b", "note": {"to": "x"}, "memo": "\\"to\\": 1, \\"to\\": 2}"`
  const { calls } = await machine.json(batch(`[{${PAYMENT}, "value":"1" , ${notes}}, {"to": "${B}", "value": "2"}]`))
  expect(calls).toMatchObject([
    { to: A, value: '1' },
    { to: B, value: '2' },
  ])
})
