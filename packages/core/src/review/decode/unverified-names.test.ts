import { concatHex, pad, toFunctionSelector, zeroHash } from 'viem'
import { describe, expect, test } from 'vitest'
import { stranger } from '../../../../../test/support/calls.js'
import {
  ALICE,
  addressOf,
  BOB,
  batch,
  call,
  facts,
  LIKE_ALICE,
  SAFE,
  TARGET,
  TOKEN,
} from '../../../../../test/support/review.js'
import { encodeCall } from '../../abi/decode.js'
import { parseSignature } from '../../abi/entries.js'
import { writeMethod } from '../../abi/method-text.js'
import { loadSignatureTable } from '../../abi/signature-table.js'
import { BUILT_IN_CHAINS } from '../../store/chains.js'
import { knownAddressesFor } from '../address-facts.js'
import { checkCalls } from '../checks/calls.js'
import { mentionsInCall } from '../mentions.js'
import { contractsByAddress, decodeTransaction, flatten } from './calls.js'
import { explain } from './explain.js'

const [chain] = BUILT_IN_CHAINS
const contracts = contractsByAddress(chain)
const table = await loadSignatureTable()
const stored = { labels: new Map([[ALICE, 'alice']]), payees: [], tokens: [], contracts: [] }

function review(tx, sources = {}, more = {}) {
  const root = decodeTransaction(SAFE, { value: 0n, operation: 0, ...tx }, { contracts, table, ...sources })
  const calls = flatten(root).map((each) => ({ ...explain(each, chain), ...more }))
  const known = knownAddressesFor({ chain }, { safe: SAFE }, stored, { calls, actions: [] })
  const findings = checkCalls(calls, facts({ known }))
  const last = calls.at(-1)
  const name = last.decoding && writeMethod(last.decoding.entry)
  return { calls, findings, codes: findings.map(({ code }) => code), name, by: last.namedBy, source: last.abiSource }
}

const TUNE = 'tune(uint256 pitch)'
const tune = call(TARGET, TUNE, 7n)
const PEER = 'setPeer(uint32 eid,bytes32 peer)'
const peer = call(TARGET, PEER, 1, zeroHash)
const bridge = call(TARGET, 'bridgeToken(address,uint256,address)', TOKEN, 1n, BOB)

/** Each pair shares a selector: a built-in function's, one of the table's, and one of neither's. */
const GROUND = {
  'transfer(address,uint256)': 'many_msg_babbage(bytes1)',
  'mint(address,uint256)': 'cat642998653(address,uint256)',
  'owner()': 'ideal_warn_timed(uint256,uint128)',
}
const mint = call(TARGET, 'mint(address,uint256)', BOB, 1n)

test.each(Object.entries(GROUND))('%s has the selector of %s', (one, other) => {
  expect(toFunctionSelector(other)).toBe(toFunctionSelector(one))
})

describe('the proposer', () => {
  test('names a call at any depth, which stays undecoded', () => {
    const nested = batch([call(TARGET, 'multicall(bytes[])', [tune.data])])
    const { findings, ...named } = review(nested, { methods: [TUNE] }, { lookupFailure: 'It timed out.' })
    expect(named).toMatchObject({ name: TUNE, by: 'proposer', source: 'proposer' })
    expect(findings.filter((found) => found.call === '1.1')).toMatchObject([
      { code: 'undecoded-call', message: `The call of tune on ${TARGET} is named only by the proposer. It timed out.` },
    ])
  })

  test('adds no finding to a call of no code', () => {
    expect(review(tune, { methods: [TUNE] }, { hasCode: false }).codes).toEqual(['call-to-no-code'])
  })

  test.each([
    ['extra bytes', { ...tune, data: `${tune.data}00` }],
    ['a delegatecall to unknown code', { ...tune, operation: 1 }],
    ['a call of a library', { ...tune, to: batch([]).to }],
  ])('does not name %s', (_, tx) => {
    expect(review(tx, { methods: [TUNE] }).name).toBeUndefined()
  })

  test.each([tune.data, `${tune.data}00`])('gives way to an ABI, even an inexact one', (data) => {
    const abisFor = () => [{ source: 'a file', entries: [parseSignature('tune(uint256 fee)')] }]
    const named = review({ ...tune, data }, { abisFor, methods: [TUNE] })
    expect(named).toMatchObject({ name: 'tune(uint256 fee)', by: undefined, source: 'a file' })
  })

  test('gives way to a built-in function', () => {
    const tx = { to: TOKEN, data: concatHex(['0xa9059cbb', zeroHash]) }
    const { name, by } = review(tx, { methods: [GROUND['transfer(address,uint256)']] })
    expect([name, by]).toEqual([expect.stringMatching(/^transfer\(/), undefined])
  })

  test("an approved transaction is named by its own methods, and not by its approval's", () => {
    const approval = call(TARGET, 'approveHash(bytes32)', zeroHash)
    const approving = (methods) => () => ({ tx: { ...tune, value: 0n, operation: 0, gasPrice: 0n }, methods })
    expect(review(approval, { transactionFor: approving([TUNE]), methods: ['tune(uint256 tip)'] }).name).toBe(TUNE)
    expect(review(approval, { transactionFor: approving(undefined), methods: [TUNE] }).name).toBeUndefined()
  })

  test('cannot swell the count of addresses by which a lookalike passes for chance', () => {
    const tx = call(TARGET, 'note(string)', `${stranger(1)} ${stranger(2)}`)
    const { name, calls } = review(tx, { methods: ['note(string memo)'] })
    expect([name, mentionsInCall(calls[0])]).toEqual(['note(string memo)', mentionsInCall(review(tx).calls[0])])
  })
})

describe('the table', () => {
  test('guesses a name, which is not an understanding', () => {
    const guess = { name: PEER, by: 'table', source: 'signature table (guess)', codes: ['not-understood'] }
    expect(review(peer)).toMatchObject(guess)
    expect(review(peer, { methods: ['setPeer(uint32,bytes32)'] })).toMatchObject(guess)
  })

  test('names only what is exact', () => {
    expect(review({ ...peer, data: `${peer.data}00` })).toMatchObject({ name: undefined, codes: ['undecoded-call'] })
  })

  test("shows the proposer's names for the same signature, and checks its own too", () => {
    const renamed = 'bridgeToken(address token,uint256 amount,address referrer)'
    const codes = ['not-understood', 'foreign-receiver']
    expect(review(bridge, { methods: [renamed] })).toMatchObject({ name: renamed, by: 'proposer', codes })
  })

  test('wins over another signature for its selector', () => {
    const methods = [GROUND['mint(address,uint256)']]
    expect(review(mint, { methods })).toMatchObject({ name: 'mint(address to,uint256 amount)', by: 'table' })
  })

  test('bars another signature for its selector, even where only that fits', () => {
    const listed = { ...parseSignature('mint(address)'), selector: mint.data.slice(0, 10) }
    expect(review(mint, { methods: [GROUND['mint(address,uint256)']], table: () => listed }).name).toBeUndefined()
  })
})

describe('the findings with methods hold all those without', () => {
  const NAMES = ['to', 'receiver', 'recipient', 'data', 'callData', 'referrer', 'amount', '']
  const SIGNATURES = [
    ...['tune(uint256)', 'swapAll(address,bytes)', 'depositNote(bytes32,string)', 'swapVia((address,bytes)[])'],
    ...['bridgeToken(address,uint256,address)', 'depositETHTo(address,uint32,bytes)', 'setPeer(uint32,bytes32)'],
    ...['supplyTo(address,address,uint256)', 'approve(address,uint256)', 'transferOwnership(address)'],
    ...Object.entries(GROUND).flat(),
  ].map(parseSignature)

  function generator(seed) {
    let state = seed
    const below = (limit) => {
      state = (Math.imul(state, 1664525) + 1013904223) >>> 0
      return Math.floor((state / 2 ** 32) * limit)
    }
    const pick = (list) => list[below(list.length)]
    const some = (most, make) => Array.from({ length: 1 + below(most) }, make)
    const address = () => pick([ALICE, BOB, LIKE_ALICE, SAFE, TARGET])
    function value({ type, components }) {
      if (type === 'tuple[]') return some(2, () => components.map(value))
      if (type === 'address' || type === 'string' || type === 'bytes') return address()
      if (type.startsWith('uint')) return type === 'uint256' ? pick([1n, BigInt(address()), 2n ** 256n - 1n]) : 1n
      return type === 'bytes32' ? pad(address()) : '0x00'
    }
    function anyCall() {
      const entry = pick(SIGNATURES)
      const data = concatHex([encodeCall(entry, entry.inputs.map(value)), pick(['0x', '0x', '0x', '0x00'])])
      const made = { to: pick([TARGET, TOKEN, LIKE_ALICE]), data, value: pick([0n, 1n]), operation: pick([0, 0, 0, 1]) }
      return below(5) === 0 ? call(TARGET, 'multicall(bytes[])', [data]) : made
    }
    const renamed = (input) => ({ ...input, name: pick(NAMES), components: input.components?.map(renamed) })
    function anyMethod() {
      const { name, inputs } = pick(SIGNATURES)
      return writeMethod({ name, inputs: inputs.map(renamed) })
    }
    return {
      tx: batch(some(5, anyCall), addressOf('1.4.1', 'multiSend')),
      methods: some(24, anyMethod),
      more: { hasCode: pick([undefined, true, false]), extension: pick([undefined, undefined, 'module']) },
    }
  }

  test('in 300 seeded batches', () => {
    const seen = new Set()
    for (let seed = 1; seed <= 300; seed++) {
      const { tx, methods, more } = generator(Math.imul(seed, 2654435761))
      const [without, named] = [review(tx, {}, more), review(tx, { methods }, more)]
      const keys = ({ findings }) => findings.map((found) => `${found.call} ${found.code}`)
      expect(keys(named), `seed ${seed}`).toEqual(expect.arrayContaining(keys(without)))
      for (const { namedBy, path } of named.calls)
        for (const found of without.findings) if (found.call === path) seen.add(`${namedBy} ${found.code}`)
    }
    // Or the property would hold of nothing.
    const atStake = ['undecoded-call', 'not-understood', 'foreign-receiver', 'lookalike-address', 'module-call']
    expect([...seen]).toEqual(expect.arrayContaining(atStake.map((code) => `proposer ${code}`)))
  })
})
