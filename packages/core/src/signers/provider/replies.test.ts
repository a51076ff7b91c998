import { keccak256, serializeTransaction } from 'viem'
import { privateKeyToAccount, sign } from 'viem/accounts'
import { describe, expect, test } from 'vitest'
import { readSend } from './broadcaster.js'
import { readTransactionSignature } from './signatures.js'

const provider = { label: 'Wallet' }
const HASH = `0x${'ab'.repeat(32)}`

test.each([
  ['refused', 4001, 'User denied transaction signature.'],
  ['refused', 4100, 'The requested account has not been authorized by the user.'],
  ['refused', 4200, 'Unsupported'],
  ['refused', -32602, 'Invalid transaction params: chainId must match the connected chainId'],
  ['refused', -32000, 'insufficient funds for gas * price + value'],
  ['unsupported', -32601, 'Method not found'],
  ['unknown', -32602, 'invalid argument 0'],
  ['unknown', -32603, 'Internal JSON-RPC error.'],
  ['unknown', -32002, 'RPC endpoint returned too many errors'],
  ['unknown', -32000, 'already known'],
  ['unknown', -32000, 'nonce too low'],
  ['unknown', -32000, 'upstream timed out: insufficient funds'],
  ['unknown', 4900, 'Disconnected'],
  ['unknown', undefined, 'User rejected'],
])('a send is %s after error %s, "%s"', (status, code, message) => {
  expect(readSend(provider, { error: { code, message } }).status).toBe(status)
})

test('only a whole hash means that it was sent', () => {
  expect(readSend(provider, { result: `0x${'AB'.repeat(32)}` })).toEqual({ status: 'sent', txHash: HASH })
  for (const result of [null, true, '0x', HASH.slice(0, -2), `${HASH}00`, [HASH], { hash: HASH }])
    expect(readSend(provider, { result }).status).toBe('unknown')
})

describe.each([
  { type: 'legacy', gasPrice: 7n },
  { type: 'eip1559', maxFeePerGas: 7n, maxPriorityFeePerGas: 0n },
])('a signed $type transaction', (fees) => {
  const privateKey = `0x${'11'.repeat(32)}`
  const account = privateKeyToAccount(privateKey)
  const asked = { ...fees, chainId: 137, nonce: 0, gas: 50_000n, to: account.address, value: 0n, data: '0x1234' }

  test('gives its signature, bare or as geth wraps it', async () => {
    const raw = await account.signTransaction(asked)
    const expected = await sign({ hash: keccak256(serializeTransaction(asked)), privateKey, to: 'hex' })
    for (const result of [raw, { raw, tx: {} }]) expect(readTransactionSignature('It', result, asked)).toBe(expected)
  })

  test('is refused if any field differs, or it is not signed', async () => {
    const changes = [
      { chainId: 1 },
      { nonce: 1 },
      { gas: 50_001n },
      { value: 1n },
      { data: '0x1235' },
      { to: undefined },
    ]
    const others = await Promise.all(changes.map((change) => account.signTransaction({ ...asked, ...change })))
    for (const result of [...others, serializeTransaction(asked), '0x', null, {}])
      expect(() => readTransactionSignature('It', result, asked)).toThrow('is not the transaction')
  })
})
