import fc from 'fast-check'
import { bytesToHex, toFunctionSelector } from 'viem'
import { expect, test } from 'vitest'
import { officialContracts } from '../../scripts/official-contracts.js'
import { builtInFunctions } from '../protocols/lookup.js'
import { encodeMultiSend } from '../safe/multisend.js'
import { BUILT_IN_CHAINS } from '../store/chains.js'
import { render } from '../view/text.js'
import { checkCalls } from './checks/calls.js'
import { contractsByAddress, decodeTransaction, flatten } from './decode/calls.js'
import { explain } from './decode/explain.js'
import { knownAddresses } from './known-addresses.js'
import { callLines } from './view/calls.js'
import { findingLines } from './view/findings.js'
import { sentenceOf } from './view/sentence.js'
import { tokenLines } from './view/tokens.js'
import { Wording } from './wording.js'

const [chain] = BUILT_IN_CHAINS
const contracts = contractsByAddress(chain)
const [safe, token, multiSend] = [
  `0x${'1'.repeat(40)}`,
  `0x${'2'.repeat(40)}`,
  '0x38869bf66a61cF6bDB996A6aE40D5853Fd43B526',
]

function screenOf(call, outside) {
  const words = new Wording(
    chain,
    safe,
    new Map([[token, outside]]),
    new Map([[token, { symbol: outside, decimals: 6 }]]),
    (address) => contracts.get(address),
  )
  const calls = flatten(decodeTransaction(safe, call, { contracts })).map((each) => explain(each, chain))
  const findings = checkCalls(calls, { words, known: knownAddresses([]) })
  return render(
    [
      ...findingLines(findings),
      ...[true, false].flatMap((isRaw) => callLines({ calls, findings }, words, isRaw)),
      ...tokenLines(words),
      sentenceOf(calls, words),
    ],
    {
      columns: 80,
      color: false,
    },
  )
}

const bytes = (constraints) => fc.uint8Array(constraints).map((array) => bytesToHex(array).slice(2))
const word = fc.oneof(
  fc.nat(12).map((index) => (index * 32).toString(16).padStart(64, '0')),
  fc.nat(3).map((small) => String(small).padStart(64, '0')),
  bytes({ minLength: 32, maxLength: 32 }),
)
const selector = fc.constantFrom('0x8d80ff0a', ...builtInFunctions().map(({ entry }) => entry.selector))
const data = fc
  .tuple(selector, fc.array(word, { maxLength: 14, size: 'max' }), bytes({ maxLength: 5 }))
  .map((parts) => parts.flat().join(''))
const leaf = fc.record({
  to: fc.constantFrom(safe, token, multiSend),
  value: fc.bigInt(0n, 9n),
  operation: fc.constantFrom(0, 0, 1),
  data,
})
const batched = (inner) =>
  fc
    .array(inner, { maxLength: 4 })
    .map((calls) => ({ to: multiSend, value: 0n, operation: 1, data: encodeMultiSend(calls) }))
const hostile = fc.string({
  unit: fc.oneof(
    fc.constantFrom('\x1b', '\r', '\n', '\u202e', '\u200b', '\x9b', 'A'),
    fc.string({ unit: 'binary', maxLength: 1 }),
  ),
})

test('no calldata makes the decoder throw, and no outside text puts a control character on the screen', () => {
  const property = fc.property(fc.oneof(leaf, batched(fc.oneof(leaf, batched(leaf)))), hostile, (call, outside) => {
    expect(screenOf(call, outside).replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cf}]/u)
  })
  fc.assert(property, { seed: 7, numRuns: 1500 })
})

test('stray bits in an address do not hide the call', () => {
  expect(
    screenOf({ to: safe, value: 0n, operation: 0, data: `0x610b5925${'f'.repeat(24)}${'2'.repeat(40)}` }, 'x'),
  ).toMatch(/DANGER module-enabled[\s\S]*NOT an exact/)
})

test.each(officialContracts.filter(({ role }) => !role.endsWith('Handler')))(
  'every function that changes state in $contractName $version is built in',
  ({ abi, role }) => {
    const missing = abi
      .filter(({ type, stateMutability }) => type === 'function' && /payable/.test(stateMutability))
      .filter(
        (item) =>
          !builtInFunctions().some(
            ({ entry, definition: { at } }) =>
              entry.selector === toFunctionSelector(item) && (!at || at.includes(role)),
          ),
      )
    expect(missing.map(({ name }) => name)).toEqual([])
  },
)
