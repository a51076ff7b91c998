import { expect, test } from 'vitest'
import { callDescriptor, field } from '../../../../test/support/descriptors.js'
import { TARGET } from '../../../../test/support/review.js'
import { descriptorFiles } from '../generated/descriptor-files.js'
import { descriptorIndex } from '../generated/descriptor-index.js'
import { bundledAt, bundledFor } from './bundled.js'
import { followIncludes, mergeIncludes } from './includes.js'
import { readDescriptor } from './read.js'

const read = async (json, files = {}) =>
  readDescriptor(mergeIncludes(await followIncludes(json, 'in/d.json', async (path) => files[path])), 'in/d.json')
const withFields = (...fields) => callDescriptor(TARGET, { 'f(uint256 a)': { intent: 'Do', fields } })
const good = withFields(field('a'))

test.each([
  ['not a JSON object', []],
  ['no "display.formats"', { abi: [] }],
  ['version 1', { ...good, $schema: 'erc7730-v1.schema.json' }],
  ['version 3', { ...good, $schema: '../erc7730-v3.0.0-next.schema.json' }],
  ['not one of ERC-7730', { ...good, $schema: 'https://example.com/schema.json' }],
  ['either "contract" or "eip712"', { ...good, context: {} }],
  ['no valid address', callDescriptor('0x12', good.display.formats)],
  ['two formats have the selector', callDescriptor(TARGET, { 'f(uint256 a)': {}, 'f(uint256 b)': {} })],
  ['not a function signature', callDescriptor(TARGET, { '0x12345678': {} })],
  ['not a function signature', callDescriptor(TARGET, { [`f${'('.repeat(1500)}bool${')'.repeat(1500)}`]: {} })],
  ['unknown format "colour"', withFields(field('a', 'colour'))],
  ['not a path', withFields(field('a.[x]'))],
  ['neither a path nor a value', withFields({ label: 'A' })],
  ['not there', withFields({ path: 'a', $ref: '$.display.constructor' })],
  ['maps are not supported', withFields(field('a', 'tokenAmount', { token: { map: '$.metadata.maps.t' } }))],
  ['encrypted', withFields({ ...field('a'), encryption: {} })],
  ['above 255', withFields(field('a', 'unit', { base: 'x', decimals: 1e9 }))],
  ['more than 200 fields', withFields(...Array(101).fill({ fields: [field('a')] }))],
  [
    'nest more than',
    withFields(
      Array(10)
        .fill(0)
        .reduce((inner) => ({ fields: [inner] }), field('a')),
    ),
  ],
  ['nothing is downloaded', { ...good, includes: 'https://example.com/a.json' }],
  ['relative path', { ...good, includes: '/a.json' }],
  ['relative path', { ...good, includes: '\\\\host\\a.json' }],
  ['relative path', { ...good, includes: '../key.pem' }],
  ['which is not there', { ...good, includes: 'a.json' }],
])('refused by name: %s', async (cause, json) => {
  await expect(read(json)).rejects.toThrow(cause)
  await expect(read(json)).rejects.toThrow(/^in\/d\.json /)
})

test('includes cannot loop', async () => {
  await expect(read({ includes: './d.json' }, { 'in/d.json': { includes: 'd.json' } })).rejects.toThrow('loop')
})

test('the including file wins, fields merge by path, and new paths go last', async () => {
  const key = 'f(uint256 a, uint256 b, uint256 c)'
  const common = callDescriptor(TARGET, { [key]: { intent: 'Old', fields: [field('a', 'amount'), field('b')] } })
  const formats = { [key]: { intent: 'New', fields: [field('c'), { path: 'a', label: 'First' }] } }
  const { calls, owner } = await read(
    { includes: '../common.json', display: { formats } },
    { 'in/../common.json': common },
  )
  const [{ intent, fields }] = calls.values()
  expect([owner, intent]).toEqual(['Acme', 'New'])
  expect(fields.map(({ label, style }) => `${label} ${style.format}`)).toEqual(['First amount', 'b raw', 'c raw'])
})

test('every bundled descriptor is read, and is found at each of its deployments', () => {
  const descriptors = [...new Set(Object.values(descriptorIndex).flat())].map(bundledAt)
  expect(descriptors.length).toBeGreaterThan(300)
  for (const descriptor of descriptors)
    for (const key of descriptor.deployments) expect(bundledFor(key.split(':')[1])).toContain(descriptor)
})

test("the bundle has neither Safe's descriptors nor the withdrawn permits", () => {
  const names = descriptorFiles.map(({ name }) => name)
  expect(names).toContain('registry/permit/eip712-permit-ethereum-usdc.json')
  expect(names.filter((name) => /^registry\/safe\/|permit-(ethereum-link|polygon-weth)/.test(name))).toEqual([])
})
