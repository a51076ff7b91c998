import { expect, test } from 'vitest'
import { toJson } from './harmless.js'
import { fields } from './layout.js'
import { bold, render } from './text.js'

const hostile = 'a\x1b[2J\u009b\u202e\u200b\u3164\r\nb'

test('outside text cannot move the cursor, hide or start a line', () => {
  expect(render([hostile, bold(hostile)], { columns: 80, color: false })).toBe('a[2J  b\na[2J  b\n')
})

test('JSON keeps the same text, escaped', () => {
  expect(toJson({ hostile })).toMatch(/^[ -~]+$/)
  expect(JSON.parse(toJson({ hostile, amount: 2n ** 70n }))).toEqual({ hostile, amount: '1180591620717411303424' })
})

test('wrapping hangs under the value and never splits an address', () => {
  const address = `0x${'a'.repeat(40)}`
  expect(render(fields([['To', `the payee ${address} now`]]), { columns: 30, color: false })).toBe(
    `To  the payee\n    ${address}\n    now\n`,
  )
})
