import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { getAddress, isAddress, parseTransaction, zeroAddress } from 'viem'
import { beforeAll, expect, test } from 'vitest'
import { Describer } from '../../packages/core/src/descriptors/describer.js'
import { followIncludes, mergeIncludes } from '../../packages/core/src/descriptors/includes.js'
import { readDescriptor } from '../../packages/core/src/descriptors/read.js'
import { spellDescription } from '../../packages/core/src/descriptors/spelling.js'
import { unlessBadInput } from '../../packages/core/src/errors.js'
import { parseJson } from '../../packages/core/src/formats/json.js'
import { readTypedData } from '../../packages/core/src/formats/typed-data.js'
import { batch, exportOf } from '../support/calls.js'
import { corpusPath } from '../support/corpus.js'
import { createMachine } from '../support/machine.js'

const REGISTRY = corpusPath('erc7730', 'registry')
const CURRENCIES = { 56: 'BNB', 137: 'POL', 146: 'S', 999: 'HYPE', 42220: 'CELO', 43114: 'AVAX', 14: 'FLR' }

const load = async (path) => (existsSync(path) ? parseJson(readFileSync(path, 'utf8'), path) : undefined)
const paths = readdirSync(REGISTRY, { recursive: true }).map((path) => join(REGISTRY, path))

const cases = paths
  .filter((path) => path.endsWith('.tests.json'))
  .flatMap((path) => {
    const { descriptor, dataProvider = {}, tests } = parseJson(readFileSync(path, 'utf8'), path)
    return tests.map((each) => ({ ...each, dataProvider, file: join(dirname(path), descriptor) }))
  })

const descriptors = new Map()
beforeAll(async () => {
  const named = paths.filter((path) => /[\\/](calldata|eip712)-[^\\/]*(?<!\.tests)\.json$/.test(path))
  for (const path of new Set([...named, ...cases.map(({ file }) => file)]))
    descriptors.set(path, readDescriptor(mergeIncludes(await followIncludes(await load(path), path, load)), path))
})

function callOf({ rawTx, from = zeroAddress }) {
  const { chainId, to, value = 0n, data } = parseTransaction(rawTx)
  return { chainId: String(chainId), from: getAddress(from), to: getAddress(to), value, data }
}

/** Some cases make up addresses, with wrong checksums that `safe` refuses. Those are read in lower case. */
const inLowerCase = (data) =>
  JSON.parse(
    JSON.stringify(data).replace(/"0x[0-9a-f]{40}"/gi, (address) =>
      isAddress(JSON.parse(address)) ? address : address.toLowerCase(),
    ),
  )

function describeCase(each) {
  const call = each.rawTx && callOf(each)
  const typed = each.data && unlessBadInput(() => readTypedData(inLowerCase(each.data), each.description))
  if (!call && !typed) return 'refused as typed data'
  const chainId = call?.chainId ?? String(typed.domain.chainId)
  const describer = new Describer(() => [descriptors.get(each.file), ...descriptors.values()], chainId)
  const description = call ? describer.call(call)?.description : describer.message(typed, zeroAddress)
  const tokens = Object.entries(each.dataProvider.tokens ?? {}).map(([token, claims]) => [getAddress(token), claims])
  const units = { currency: CURRENCIES[chainId] ?? 'ETH', tokens: new Map(tokens) }
  return description ? spellDescription(description, units) : [...describer.problems.values()].join()
}

/** The cases put names in place of addresses, which a review never does. So both sides get the case's names here. */
function comparable(description, { tokens = {}, addressNames, ensNames, nftCollectionNames }, hasSentence) {
  const symbols = Object.entries(tokens).map(([token, { symbol }]) => [token, symbol])
  const given = [...symbols, ...Object.entries({ ...ensNames, ...addressNames, ...nftCollectionNames })]
  const names = Object.fromEntries(given.map(([address, name]) => [address.toLowerCase(), name]))
  const named = (text) => text.replace(/0x[0-9a-f]{40}\b/gi, (address) => names[address.toLowerCase()] ?? address)
  const inner = (each) =>
    typeof each === 'string'
      ? named(each)
      : { intent: each.intent, owner: each.owner, fields: each.fields.map(({ label, value }) => [label, inner(value)]) }
  return JSON.stringify([inner(description), hasSentence && named(description.interpolatedIntent ?? '')])
}

test("at least 99% of the registry's cases are rendered as it expects", () => {
  const misses = cases.flatMap((each) => {
    const [found, expected] = [describeCase(each), each.expected].map((description) =>
      comparable(description, each.dataProvider, 'interpolatedIntent' in each.expected),
    )
    return found === expected ? [] : [`${each.file}: ${each.description}\n  found    ${found}\n  expected ${expected}`]
  })
  console.log(`${cases.length - misses.length} of ${cases.length} cases match.\n${misses.join('\n')}`)
  expect(cases.length).toBeGreaterThan(300)
  expect(misses.length / cases.length).toBeLessThanOrEqual(0.01)
})

test("the binary gives the same intents and labels for Ethereum's calls, in batches of a Safe", async () => {
  const labelsOf = ({ intent, fields }) => [intent, ...fields.map(({ label }) => label)]
  const calls = cases.filter((each) => each.rawTx && callOf(each).chainId === '1')
  expect(calls.length).toBeGreaterThan(200)
  const machine = createMachine()
  for (let start = 0; start < calls.length; start += 40) {
    const some = calls.slice(start, start + 40)
    const safe = { address: `0x${'1'.repeat(40)}`, version: '1.4.1' }
    machine.write('tx.json', exportOf({ chainId: 1 }, safe, batch(some.map(callOf))))
    const line = ['tx', 'review', 'tx.json', '--offline']
    const [without, given] = await Promise.all([
      machine.json(line),
      machine.json([...line, ...some.flatMap(({ file }) => ['--descriptor', file])]),
    ])
    const outer = given.calls.filter(({ path }) => !path.includes('.'))
    expect(outer.map(({ description }) => description && labelsOf(description))).toEqual(
      some.map(({ expected }) => labelsOf(expected)),
    )
    const keysOf = ({ findings }) => findings.map(({ code, call }) => `${code} ${call}`)
    expect(keysOf(given)).toEqual(expect.arrayContaining(keysOf(without)))
  }
})
