import { readFileSync } from 'node:fs'
import { hashTypedData } from 'viem'
import { describe, expect, test } from 'vitest'
import { alice, MNEMONIC } from '../support/anvil.js'
import { FROZEN, frozenMachine, frozenText } from '../support/frozen.js'
import { createMachine, PASSWORD } from '../support/machine.js'

const crlf = (text) => `${text.trimEnd()}\n`.replaceAll('\n', '\r\n')
const pretty = (value) => JSON.stringify(value, undefined, 2)

const WAYS = {
  'Notepad: UTF-8 with a mark, and CRLF': (text) => Buffer.from(`\uFEFF${crlf(text)}`),
  'PowerShell: UTF-16 with a mark, and CRLF': (text) => Buffer.from(`\uFEFF${crlf(text)}`, 'utf16le'),
  'big-endian UTF-16 without a mark, between blank lines': (text) => Buffer.from(`\n${text}\n\n`, 'utf16le').swap16(),
}

const TYPED = {
  types: { Note: [{ name: 'text', type: 'string' }] },
  primaryType: 'Note',
  domain: { name: 'Café', chainId: 1 },
  message: { text: 'Grüße 🙂' },
}
const ABI = [{ type: 'function', name: 'burn', inputs: [{ name: 'count', type: 'uint256' }] }]

describe.each(Object.entries(WAYS))('saved as by %s', (_, save) => {
  function holding(text) {
    const machine = createMachine()
    machine.write('file', save(text))
    return machine
  }

  test('a keystore and its password file', async () => {
    const machine = holding(pretty(JSON.parse(frozenText('keystore.json'))))
    machine.write('password', save(PASSWORD))
    const line = 'wallet import --name a --keystore file --keystore-password-file password'
    expect((await machine.json(line)).address).toBe(alice.address)
  })

  test('a mnemonic', async () => {
    expect((await holding(MNEMONIC).json('wallet import --name a --mnemonic-file file')).address).toBe(alice.address)
  })

  test('a backup', async () => {
    const machine = holding(pretty(JSON.parse(frozenText('backup.json'))))
    expect((await machine.json('backup import file')).added).toMatchObject({ wallets: 3, transactions: 3 })
  })

  test('an ABI', async () => {
    const machine = holding(pretty(ABI))
    const { safeTxHash } = await machine.json(
      `tx call sandbox:${FROZEN.team} --to ${alice.address} --abi file --function burn --arg 7 --nonce 0 --safe-version 1.4.1 --offline`,
    )
    expect(JSON.parse((await machine.ok(`tx export ${safeTxHash}`)).stdout).metadata.data).toBe(
      `0x42966c68${'7'.padStart(64, '0')}`,
    )
  })

  test('typed data', async () => {
    const line = `message hash --chain-id 1 --safe ${FROZEN.team} --safe-version 1.4.1 --typed-data file`
    expect((await holding(pretty(TYPED)).json(line)).rawMessageHash).toBe(hashTypedData(TYPED))
  })

  test('a link, wrapped as mail wraps it', async () => {
    const machine = holding(frozenText('transaction-link.txt').replace(/.{72}/g, '$&\n'))
    expect((await machine.json('tx import file --offline')).safeTxHash).toBe(FROZEN.waiting)
  })

  test('a keystore is still not overwritten by an export', async () => {
    const machine = frozenMachine()
    const keystore = save(frozenText('keystore.json'))
    const path = machine.write('file', keystore)
    expect((await machine.refuses(`tx export ${FROZEN.waiting} -o file`)).error).toContain('holds an encrypted key')
    expect(readFileSync(path)).toEqual(keystore)
  })
})
