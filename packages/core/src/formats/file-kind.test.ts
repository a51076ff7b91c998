import { expect, test } from 'vitest'
import { fileKindOf } from './file-kind.js'
import { utf8 } from './text.js'

const ADDRESS = `0x${'12'.repeat(20)}`
const json = JSON.stringify

test.each([
  ['transaction', json({ safeTxHash: '0x', metadata: {} })],
  ['transaction', `\`\`\`json\n${json({ safeTxHash: '0x', metadata: {} })}\n\`\`\`\n`],
  ['transaction', '\nhttps://safe.example/#tx=1.abc\n'],
  ['transaction', '<http://127.0.0.1:17233/#sig=1.abc>'],
  ['transaction', 'safe1:00000000:1/2:abc'],
  ['transaction', json({ to: ADDRESS, safeTxGas: '0' })],
  ['transaction', json({ transactions: [{ data: { to: ADDRESS, safeTxGas: '0' } }] })],
  ['transaction', json({ types: {}, primaryType: 'SafeTx', domain: {}, message: {} })],
  ['calls', json({ transactions: [{ to: ADDRESS, safeTxGas: '0' }] })],
  ['payout', `${ADDRESS}=1.5`],
  ['calls', json({ version: '1.0', transactions: [] })],
  ['calls', json({ version: '1.0', data: { first: { transactions: [] } } })],
  ['calls', json([{ to: ADDRESS, value: '1' }])],
  ['payout', `token_type,token_address,receiver,amount,id\r\nnative,,${ADDRESS},1,`],
  ['payout', `\uFEFFMarch\r\r"Name";"Recipient";"Amount (ETH)"\rBob;${ADDRESS};1,5`],
  ['payout', `name,address,amount\nBob,${ADDRESS},1`],
  ['address-book', `\uFEFFaddress,name,chainId\r\n${ADDRESS},Receiver,1`],
  ['message', json({ safeMessageHash: '0x', message: 'hi' })],
  ['typed-data', json({ types: {}, primaryType: 'Mail', message: {} })],
  ['backup', json({ kind: 'safe-cli-backup' })],
  ['backup', json({ version: '3.0', data: { addressBook: {} } })],
  ['keystore', json({ version: 3, Crypto: {} })],
  [undefined, ''],
  [undefined, 'Dear Bob, please pay the receiver'],
  [undefined, '{\n"receiver",\n'],
  [undefined, json([{ type: 'function', name: 'transfer' }])],
  [undefined, json({ abi: [], metadata: {} })],
  [undefined, 'PK\x03\x04receiver,amount'],
])('%s: %j', (kind, text) => expect(fileKindOf(utf8(text))).toBe(kind))

test("a Safe's transaction is typed data to the command that wants that", () => {
  const typed = utf8(json({ types: {}, primaryType: 'SafeTx', domain: {}, message: {} }))
  expect(fileKindOf(typed, ['typed-data'])).toBe('typed-data')
})

test('a picture, and a table in UTF-16 as Excel saves it', () => {
  expect(fileKindOf(Uint8Array.of(0x89, 0x50, 0x4e, 0x47))).toBe('picture')
  const wide = [...'receiver\tamount'].flatMap((letter) => [letter.charCodeAt(0), 0])
  expect(fileKindOf(Uint8Array.of(0xff, 0xfe, ...wide))).toBe('payout')
})
