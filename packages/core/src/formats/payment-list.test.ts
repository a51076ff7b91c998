import { expect, test } from 'vitest'
import { FileErrors } from './csv.js'
import { isPaymentList, readPaymentList } from './payment-list.js'

const [A, B] = [`0x${'2'.repeat(40)}`, `0x${'3'.repeat(40)}`]

function read(text: string): string[] {
  const errors = new FileErrors('It', 'Row')
  const payouts = readPaymentList(text, 'It', errors)
  errors.assertNone()
  return payouts.map(({ receiver, amount }) => `${receiver} ${amount}`)
}

test.each([
  ...[',', ' ', '\t', '=', ':', ';', ', ', ' = ', '\u00a0', '|'].map((mark) => `${A}${mark}1500.25\n${B}${mark}2`),
  `${A} 1500.25, ${B} 2`,
  ` ${A} ,1500.25\n${B},2`,
  `"${A}","1,500.25"\r\n\r\n,\r\n"${B}","2",,\r\n`,
  `sep=;\r${A};1.500,25\r${B};2`,
  `\`\`\`\n${A} 1500.25\n${B} 2\n\`\`\``,
  `address amount\n  ${A} 1500,25\n\u200b${B} 2\u200b`,
])('%j reads like a clean list', (text) => {
  expect([isPaymentList(text), read(text)]).toEqual([true, [`${A} 1500.25`, `${B} 2`]])
})

test('a receiver keeps its prefix, and may be a name', () => {
  expect(read(`eth:${A}:1 oeth:${B} 2\nalice.eth=3`)).toEqual([`eth:${A} 1`, `oeth:${B} 2`, 'alice.eth 3'])
})

test.each([',1,000', ' 1,000', ',"1,000"', ';1.000', ',1,5', ', 1,500.25', ' 1 500', '\t5\t100', ' ,5'])(
  'the amount in %j is ambiguous',
  (rest) => expect(() => read(`${B} 2\n${A}${rest}`)).toThrow(/row 2: .*ambiguous/),
)

test.each([A, `${A} 5 USDC`, `${A} $5`, `${A} -5`, `${A},${B},5`, `${A},5,Bob`, 'address,wei', `# ${A} 5`, `${A}\n5`])(
  '%j is refused, not passed over',
  (line) => expect(() => read(`${B} 2\n${line}`)).toThrow(/row 2: It is not an address and an amount|rows: 2/),
)
