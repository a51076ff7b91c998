import fc from 'fast-check'
import { bytesToHex, encodeFunctionData, getAddress, parseAbi } from 'viem'
import { describe, expect, test } from 'vitest'
import { decodeCall, encodeCall } from '../abi/decode.js'
import { parseSignature } from '../abi/entries.js'
import { parseArgument } from './abi-values.js'
import { readAddressBookCsv, writeAddressBookCsv } from './address-book.js'
import { builderChecksum, readCallFile } from './call-files.js'
import { FileErrors } from './csv.js'
import { parseJson } from './json.js'
import { readPayouts } from './payouts.js'
import { decodeText } from './text.js'

const [A, T] = [`0x${'2'.repeat(40)}`, `0x${'3'.repeat(40)}`]
const errorOf = (work) => {
  try {
    return work()
  } catch (error) {
    return [error.message, ...error.details].join('\n')
  }
}

describe('Transaction Builder files', () => {
  const read = (entry, more = {}) => readCallFile({ transactions: [{ to: A, ...entry }], ...more }, 'It')
  const withArgument = (signature, value) =>
    read({ contractMethod: parseSignature(signature), contractInputsValues: { 0: value } }).calls[0].data

  test.each([
    ['f(bool)', 'False', false],
    ['f(bool)', false, false],
    ['f((bool,uint8))', '["false", "7"]', [false, 7]],
    ['f((bool a,uint8 b))', { b: 7, a: '0' }, [false, 7]],
    ['f(uint256)', '1e18', 10n ** 18n],
    ['f(int8)', '"-5"', -5],
    ['f(uint256[])', '[9007199254740993, 0xff]', [9007199254740993n, 255n]],
    ['f(uint8[][])', '[[1], [], [2,3]]', [[1], [], [2, 3]]],
    ['f(address[])', `['${A}', ${T}]`, [A, T]],
    ['f(string[])', '["a, b", " ]\\"", \'c\']', ['a, b', ' ]"', 'c']],
    ['f(string)', ' "kept" ', ' "kept" '],
    ['f((address,bool[])[])', [[A, '[true,0]']], [[A, [true, false]]]],
  ])('%s takes %j', (signature, value, expected) => {
    expect(withArgument(signature, value)).toBe(
      encodeFunctionData({ abi: parseAbi([`function ${signature}`]), args: [expected] }),
    )
  })

  test.each([
    ['f(bool)', 'yes'],
    ['f(uint8)', '256'],
    ['f(uint256)', 'ff'],
    ['f(uint256)', '1.000'],
    ['f(uint256)', ''],
    ['f(string)', undefined],
    ['f(bytes4)', '0x01'],
    ['f(uint8[2])', '[1]'],
    ['f(uint8[])', '[1,,2]'],
    ['f(uint8[])', '[1] 2'],
  ])('%s refuses %j', (signature, value) => {
    expect(errorOf(() => withArgument(signature, value))).toMatch(/^It, call 1: The argument 0 of f/)
  })

  test('data wins with a warning, operation is kept, and a large number is exact', () => {
    const { calls, warnings } = read({ data: '0x', operation: 1, contractMethod: { name: 'f', inputs: [] } })
    expect([calls, warnings.length]).toEqual([[{ to: A, value: 0n, data: '0x', operation: 1 }], 2])
    const file = readCallFile(
      parseJson(`{"chainId": 1, "transactions": [{"to": "${A}", "value": 1000000000000000001, "data": ""}]}`, 'It'),
      'It',
    )
    expect(file).toMatchObject({ chainId: '1', calls: [{ value: 1000000000000000001n, data: '0x' }] })
  })

  test("the checksum is the app's", () => {
    const file = {
      version: '1.0',
      chainId: '1',
      createdAt: 1700000000000,
      meta: { name: 'x' },
      transactions: [{ to: A, value: '1', data: null }],
    }
    expect(builderChecksum(file)).toBe('0xa905a1561b364d87d61dda48103c9aced5e8eca6126cbd87ab970c516f23c084')
  })

  test('a Foundry broadcast gives its calls, and a creation is refused', () => {
    const entry = { transactionType: 'CALL', transaction: { from: T, to: A, value: '0x10', input: '0x1234' } }
    expect(readCallFile({ chain: 10, transactions: [entry] }, 'It')).toMatchObject({
      chainId: '10',
      senders: [T],
      calls: [{ to: A, value: 16n, data: '0x1234' }],
    })
    expect(
      errorOf(() => readCallFile({ transactions: [entry, { ...entry, transactionType: 'CREATE' }] }, 'It')),
    ).toMatch(/call 2: It is a contract creation/)
  })

  test('arguments survive being written as text, read, encoded and decoded', () => {
    const entry = parseSignature('f((address,int256,bool,string,bytes)[][])')
    const hex = (constraints) => fc.uint8Array(constraints).map((bytes) => bytesToHex(bytes))
    const tuple = fc.tuple(
      hex({ minLength: 20, maxLength: 20 }).map((text) => getAddress(text)),
      fc.bigInt(-(2n ** 255n), 2n ** 255n - 1n),
      fc.boolean(),
      fc.string({ unit: 'grapheme' }),
      hex(),
    )
    const write = (value) =>
      Array.isArray(value)
        ? `[${value.map(write).join(', ')}]`
        : typeof value === 'string'
          ? JSON.stringify(value)
          : String(value)
    const property = fc.property(fc.array(fc.array(tuple, { maxLength: 3 }), { maxLength: 3 }), (value) => {
      const data = encodeCall(entry, [parseArgument(entry.inputs[0], write(value), 'It')])
      expect(decodeCall([entry], data)).toMatchObject({ args: [value], exact: true })
    })
    fc.assert(property, { seed: 11 })
  })
})

describe('payout files', () => {
  function read(content) {
    const faults = new FileErrors('It', 'Row')
    const payouts = readPayouts(decodeText(Buffer.from(content), 'It'), 'It', faults)
    faults.assertNone()
    return payouts.map(({ token, receiver, amount }) => [token, receiver, amount])
  }
  const clean = `token_address,receiver,amount\n${T},${A},1500.25\n`

  test.each([
    ['a byte-order mark', `\uFEFF${clean}`],
    ['UTF-16', Buffer.from(`\uFEFF${clean}`, 'utf16le')],
    [
      'a legacy code page and an extra column',
      Buffer.from(`note,token_address,receiver,amount\r\nJosé,${T},${A},1500.25`, 'latin1'),
    ],
    ['semicolons and a decimal comma', `sep=;\ntoken_address;receiver;amount\n${T};${A};1500,25\n;;\n`],
    ['tabs and grouping', `token_address\treceiver\tamount\n${T}\t${A}\t1.500,25`],
    [
      'a title, empty rows and another header',
      `Payroll, May\n\n Value ,RECEIVER,Token Address\n\n"1,500.25", ${A} ,${T}\n,,\n`,
    ],
  ])('%s reads like a clean file', (_, content) => {
    expect(read(content)).toEqual([[T, A, '1500.25']])
  })

  test('every bad row is named with its cause', () => {
    const rows = [
      `erc20,${T},${A},"1,000",`,
      `erc20,${T},,1,`,
      `erc20,,${A},1,`,
      `erc20,${T},${A},1,500`,
      `native,${T},${A},1,`,
      `nft,${T},${A},,1.2E+20`,
      `erc20,${T},${A},1,`,
    ]
    const message = errorOf(() => read(['token_type,token_address,receiver,amount,id', ...rows].join('\n')))
    expect(message).toMatch(
      /6 bad rows.*\nRow 2.*ambiguous.*\nRow 3.*receiver is missing.*\nRow 4.*token_address is missing.*\nRow 5.*comma.*\nRow 6.*native.*\nRow 7.*plain digits/,
    )
  })

  test.each([
    [`token_adress,receiver,amount\n${T},${A},1`, 'no "token_address" column'],
    [`token_address,to whom,amount\n${T},${A},1`, 'no "receiver" column'],
    [`receiver;amount\n${A};1.000`, 'ambiguous'],
    [`receiver,amount\n${A},1,5`, 'more cells'],
    [`receiver,amount,note\n${A},1,"open\n${A},2,x`, 'unclosed quote'],
    [`receiver,amount\n${`${A},1\n`.repeat(50_001)}`, 'more than 50,000 rows'],
  ])('a file is refused (%#)', (content, cause) => {
    expect(errorOf(() => read(content))).toContain(cause)
  })
})

test('a name that starts like a formula stays text, and comes back the same', () => {
  const contacts = ['=1+1', '+1', '-1', '@SUM(A1)', 'Smith, "J"'].map((name, index) => ({
    address: A,
    name,
    chainId: String(index + 1),
  }))
  const csv = writeAddressBookCsv(contacts, [])
  expect(csv.split('\r\n').slice(0, 2)).toEqual(['\uFEFFaddress,name,chainId', `${A},'=1+1,1`])
  expect(csv).not.toMatch(/,"?[=+@-]/)
  expect(readAddressBookCsv(csv.slice(1), 'It')).toEqual(contacts)
})
