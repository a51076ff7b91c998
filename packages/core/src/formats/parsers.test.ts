import fc from 'fast-check'
import { deflateSync, inflateSync } from 'fflate'
import { privateKeyToAccount } from 'viem/accounts'
import { expect, test } from 'vitest'
import { decodeCall, encodeCall } from '../abi/decode.js'
import { parseSignature } from '../abi/entries.js'
import { parseLine } from '../command-line/words.js'
import { SafeError } from '../errors.js'
import { encodeMultiSend, unpackCalls } from '../safe/multisend.js'
import { kindOf, signerOf } from '../safe/signatures.js'
import { hashTransaction, transactionRequest } from '../safe/transaction.js'
import { readAbi } from './abi-file.js'
import { parseArgument } from './abi-values.js'
import { readAddressBookCsv } from './address-book.js'
import { parseAmount, parseValue } from './amounts.js'
import { readCallFile } from './call-files.js'
import { FileErrors } from './csv.js'
import { pathIndexes } from './derivation-path.js'
import { readExport, writeExport } from './export.js'
import { readForeignFile } from './foreign-transaction.js'
import { parseJson } from './json.js'
import { readPaymentList } from './payment-list.js'
import { readPayouts } from './payouts.js'
import { FrameSet, toFrames } from './qr-frames.js'
import { readLink, writeLink, writeSignatureLink } from './share-link.js'
import { writeFields } from './transaction-fields.js'
import { hashOfTypedData, readTypedData } from './typed-data.js'
import { writeTypedRequest } from './typed-request.js'

const ZERO = `0x${'0'.repeat(40)}`
const owner = privateKeyToAccount(`0x${'11'.repeat(32)}`)
const to = owner.address
const tx = {
  to,
  value: 5n,
  data: '0x1234',
  operation: 0,
  nonce: 7n,
  safeTxGas: 0n,
  baseGas: 0n,
  gasPrice: 0n,
  gasToken: ZERO,
  refundReceiver: ZERO,
}
const domain = { chainId: '1', safe: to, signsChainId: true }
const { safeTxHash } = hashTransaction(domain, tx)
const signature = await owner.sign({ hash: safeTxHash })
const at = '2025-01-01T00:00:00.000Z'
const proposal = {
  ...domain,
  safeTxHash,
  tx,
  createdAt: at,
  signatures: [{ signer: to, signature, signedAt: at }],
  snapshot: { version: '1.4.1', owners: [to], threshold: 1 },
}
const link = writeLink('https://example.test/', proposal)
const payload = JSON.parse(Buffer.from(inflateSync(Buffer.from(link.split('=1.')[1], 'base64url'))).toString())

const TRAPS = [
  '',
  '__proto__',
  'constructor',
  '0x',
  '-1',
  '1e999',
  '9'.repeat(200),
  '['.repeat(5000),
  '\\',
  '"',
  "'",
  '\0',
  '\ud800',
  ',',
  '\n',
  '(',
  ')',
  '[]',
  '[0]',
]
const anyText = fc.oneof(fc.string({ unit: 'binary' }), fc.string(), fc.constantFrom(...TRAPS))
const bytes = (limits = {}) => fc.uint8Array(limits).map((array) => `0x${Buffer.from(array).toString('hex')}`)

/** Random text seldom gets past a parser's first check, so most inputs are good ones with a few pieces changed. */
const near = (...good) =>
  fc.oneof(anyText, {
    weight: 5,
    arbitrary: fc
      .tuple(
        fc.constantFrom(...good),
        fc.array(fc.tuple(fc.nat(), fc.nat(4), fc.oneof(anyText, fc.constantFrom(...'0189af'))), { maxLength: 3 }),
      )
      .map(([text, edits]) =>
        edits.reduce(
          (held, [place, cut, added]) =>
            held.slice(0, place % (held.length + 1)) + added + held.slice((place % (held.length + 1)) + cut),
          text,
        ),
      ),
  })

const pathsIn = (value) => [
  [],
  ...(value && typeof value === 'object'
    ? Object.keys(value).flatMap((key) => pathsIn(value[key]).map((path) => [key, ...path]))
    : []),
]
const replaced = (value, [key, ...rest], next) =>
  key === undefined ? next : Object.assign(structuredClone(value), { [key]: replaced(value[key], rest, next) })

/** A good document with one value, at any depth, replaced or missing. */
const nearJson = (good) =>
  fc
    .tuple(fc.constantFrom(...pathsIn(good)), fc.oneof(fc.jsonValue({ maxDepth: 2 }), anyText, fc.constant(undefined)))
    .map(([path, next]) => JSON.parse(JSON.stringify(replaced(good, path, next)) ?? 'null'))

const entry = parseSignature(
  'pay((address to,uint96[] amounts,bytes memo)[] rows,int8 tip,bytes4 tag,bool last,string note)',
)
const typedArguments = [`[["${to}",[1,2],"0x12"]]`, '-5', '0x12345678', 'true', 'hello']
const calldata = encodeCall(
  entry,
  entry.inputs.map((input, index) => parseArgument(input, typedArguments[index], 'It')),
)
const method = {
  name: 'transfer',
  payable: false,
  inputs: [
    { name: 'to', type: 'address' },
    { name: 'pair', type: 'tuple', components: [{ name: 'n', type: 'uint8' }] },
  ],
}
const builderFile = {
  version: '1.0',
  chainId: '1',
  meta: { name: 'Batch' },
  transactions: [
    { to, value: '0', data: null, contractMethod: method, contractInputsValues: { to, pair: '[1]' } },
    { to, value: '1', data: '0x' },
  ],
}
const typedData = {
  domain: { name: 'App', chainId: 1 },
  types: {
    Order: [{ name: 'legs', type: 'Leg[]' }],
    Leg: [
      { name: 'to', type: 'address' },
      { name: 'n', type: 'uint8' },
    ],
  },
  primaryType: 'Order',
  message: { legs: [{ to, n: 1 }] },
}

const PARSERS = {
  'a shell line': [
    near(`safe tx call demo --args '["a b"]' --note="x \\" y" > out.json`, 'tx import {"a": 1}'),
    parseLine,
  ],
  'an amount': [
    fc.tuple(near('1500.25', '1e-6', '.5'), fc.nat(255)),
    ([text, decimals]) => parseAmount(text, decimals, 'It'),
  ],
  'a value': [near('1.5ether', '30 gwei', '0x1f', '12'), (text) => parseValue(text, 'It')],
  'a derivation path': [near("m/44'/60'/0'/0/0"), pathIndexes],
  'a function signature': [
    near('pay((address to,uint96[2])[] rows,bytes)', 'function f(uint) external returns (bool)'),
    parseSignature,
  ],
  'an argument': [
    fc.nat(4).chain((index) => fc.tuple(fc.constant(index), near(typedArguments[index]))),
    ([index, text]) => parseArgument(entry.inputs[index], text, 'It'),
  ],
  JSON: [near(JSON.stringify(builderFile)), (text) => parseJson(text, 'It')],
  'an ABI': [nearJson([{ type: 'function', ...method }]), (json) => readAbi(json, 'It')],
  'an export': [nearJson(JSON.parse(JSON.stringify(writeExport(proposal, 'eth')))), (json) => readExport(json, 'It')],
  'a link': [near(link, writeSignatureLink('', safeTxHash, proposal.signatures)), (text) => readLink(text, 'It')],
  "a link's content": [
    nearJson(payload),
    (json) =>
      readLink(`#tx=1.${Buffer.from(deflateSync(Buffer.from(JSON.stringify(json)))).toString('base64url')}`, 'It'),
  ],
  'a batch file': [nearJson(builderFile), (json) => readCallFile(json, 'It')],
  'a payout list': [
    near(`token_type,token_address,receiver,amount,id\nerc20,${to},${to},"1,000.5",\nnative,,${to},2,\n`),
    (text) => readPayouts(text, 'It', new FileErrors('It', 'row')),
  ],
  'a Disperse list': [
    near(`${to} 1.5\n${to}="1,000.5"\n`),
    (text) => {
      const errors = new FileErrors('It', 'row')
      readPaymentList(text, 'It', errors)
      errors.assertNone()
    },
  ],
  "another tool's transaction": [
    nearJson({
      chainId: 1,
      safe: `eth:${to}`,
      safeTxHash,
      tx: { data: writeFields(proposal.tx), signatures: [{ signer: to, data: '0x12', isContractSignature: true }] },
    }),
    (json) => readForeignFile(json, 'It', () => '1'),
  ],
  "a transaction's typed data": [
    nearJson(writeTypedRequest(transactionRequest(proposal, proposal.tx))),
    (json) => readForeignFile(json, 'It', () => '1'),
  ],
  'an address book': [near(`address,name,chainId\n${to},"Ann, B",1\n`), (text) => readAddressBookCsv(text, 'It')],
  'typed data': [nearJson(typedData), (json) => hashOfTypedData(readTypedData(json, 'It'))],
  'QR frames': [
    fc.array(near(...toFrames(link, 150)), { maxLength: 4 }),
    (frames) => {
      const set = new FrameSet()
      for (const frame of frames) set.add(frame)
    },
  ],
}

test.each(Object.keys(PARSERS))('any input for %s gives a value or a typed error', async (name) => {
  const [inputs, parse] = PARSERS[name]
  const outcomes = new Set()
  const property = fc.asyncProperty(inputs, async (input) => {
    try {
      await parse(input)
      outcomes.add('value')
    } catch (error) {
      if (!(error instanceof SafeError)) throw error
      outcomes.add('error')
    }
  })
  await fc.assert(property, { seed: 9, numRuns: 1000 })
  // Inputs that all fail, or all pass, would show little.
  expect([...outcomes].sort()).toEqual(['error', 'value'])
})

test('a changed signature names its signer only if it is the same signature', async () => {
  const contract = `0x${to.slice(2).padStart(64, '0')}${'41'.padStart(64, '0')}00${'2'.padStart(64, '0')}abcd`
  const property = fc.asyncProperty(
    fc.oneof(near(signature, contract), bytes({ minLength: 64, maxLength: 130 })),
    async (changed) => {
      const signer = await signerOf(safeTxHash, changed)
      if (kindOf(changed) === undefined) expect(signer).toBeUndefined()
      if (kindOf(changed) === 'ecdsa') expect(signer === to).toBe(changed.toLowerCase() === signature)
    },
  )
  await fc.assert(property, { seed: 9, numRuns: 600 })
})

test('calldata is called exact only if its arguments encode to the same bytes', () => {
  const word = fc
    .oneof(fc.nat(700).map(BigInt), fc.bigInt(0n, 2n ** 256n - 1n))
    .map((value) => value.toString(16).padStart(64, '0'))
  const property = fc.property(fc.nat((calldata.length - 10) / 64), word, (index, replacement) => {
    const data = calldata.slice(0, 10 + index * 64) + replacement + calldata.slice(74 + index * 64)
    const decoded = decodeCall([entry], data)
    if (decoded) expect(decoded.exact).toBe(encodeCall(entry, decoded.args) === data)
  })
  expect(decodeCall([entry], calldata).exact).toBe(true)
  fc.assert(property, { seed: 9, numRuns: 1000 })
})

test('packed calls are called well formed only if they pack to the same bytes', () => {
  const pack = (calls) => decodeCall([parseSignature('multiSend(bytes)')], encodeMultiSend(calls)).args[0]
  const calls = fc.array(
    fc.record({
      operation: fc.constantFrom(0, 1),
      to: fc.constant(to),
      value: fc.bigInt(0n, 2n ** 256n - 1n),
      data: bytes(),
    }),
  )
  const property = fc.property(calls, fc.nat(), bytes({ maxLength: 3 }), (given, place, patch) => {
    const packed = pack(given)
    expect(unpackCalls(packed, 100)).toEqual({ calls: given, problem: undefined })
    const cut = 2 + 2 * (place % (packed.length / 2))
    const changed = packed.slice(0, cut) + patch.slice(2) + packed.slice(cut + 2)
    const read = unpackCalls(changed, 100)
    expect(read.problem === undefined).toBe(pack(read.calls) === changed)
  })
  fc.assert(property, { seed: 9, numRuns: 500 })
})

test('quoted words come back as they were', () => {
  const property = fc.property(fc.array(anyText), (words) => {
    const line = ['tx', ...words.map((word) => `"${word.replace(/["\\]/g, '\\$&')}"`)].join(' ')
    expect(parseLine(line).argv).toEqual(['tx', ...words])
  })
  fc.assert(property, { seed: 9, numRuns: 500 })
})
