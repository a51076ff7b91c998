import { expect, test } from 'vitest'
import { signatures } from '../generated/signatures.js'
import { loadSignatureTable } from './signature-table.js'

test('every entry can be read, and has the selector that it is filed under', async () => {
  const table = await loadSignatureTable()
  const selectors = Object.keys(signatures)
  expect(selectors.length).toBeGreaterThan(1500)
  expect(selectors.filter((selector) => table(selector)?.selector !== selector).map((key) => signatures[key])).toEqual(
    [],
  )
})

test.each([
  ['0x3400288b', 'setPeer'],
  ['0x6dbd9f90', 'setConfig'],
  ['0xb98bd070', 'setEnforcedOptions'],
  ['0xc7c7f5b3', 'send'],
  ['0xeb8d72b7', 'setTrustedRemote'],
  ['0x96f4e9f9', 'ccipSend'],
  ['0x1f931c1c', 'diamondCut'],
  ['0x617ba037', 'supply'],
  ['0x7d5e81e2', 'propose'],
  ['0x70a08231', undefined],
  ['0x12345678', undefined],
])('%s is %s', async (selector, name) => {
  expect((await loadSignatureTable())(selector)?.name).toBe(name)
})
