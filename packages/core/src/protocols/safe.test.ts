import { pad, zeroHash } from 'viem'
import { expect, test } from 'vitest'
import {
  ALICE,
  BOB,
  call,
  explainCall,
  meaningOf,
  meaningOfTyped,
  SAFE,
  TARGET,
  TOKEN,
} from '../../../../test/support/review.js'

const slot = (setting) => ({ kind: 'slot', setting, address: BOB })
const EXTENDS = `Let ${BOB} answer for the Safe, through its fallback handler`
const payment = { to: BOB, value: 7n, data: '0x', operation: 0 }
const refund = { baseGas: 2n, gasPrice: 3n, gasToken: TOKEN, refundReceiver: ALICE }
const tx = { ...payment, ...refund, safeTxGas: 1n, nonce: 4n }

test.each([
  [
    'addOwnerWithThreshold(address,uint256)',
    [BOB, 2n],
    { kind: 'owners', added: BOB, threshold: 2n },
    `Add the owner ${BOB}, with a threshold of 2`,
  ],
  [
    'removeOwner(address,address,uint256)',
    [ALICE, BOB, 1n],
    { kind: 'owners', removed: BOB, previous: ALICE, threshold: 1n },
    `Remove the owner ${BOB}, with a threshold of 1`,
  ],
  [
    'swapOwner(address,address,address)',
    [TARGET, ALICE, BOB],
    { kind: 'owners', removed: ALICE, previous: TARGET, added: BOB },
    `Replace the owner ${ALICE} with ${BOB}`,
  ],
  ['changeThreshold(uint256)', [2n], { kind: 'owners', threshold: 2n }, 'Set the threshold to 2'],
  ['enableModule(address)', [BOB], { kind: 'module', module: BOB, enabled: true }, `Enable the module ${BOB}`],
  [
    'disableModule(address,address)',
    [ALICE, BOB],
    { kind: 'module', module: BOB, enabled: false, previous: ALICE },
    `Disable the module ${BOB}`,
  ],
  ['setGuard(address)', [BOB], slot('guard'), `Set the Safe's guard to ${BOB}`],
  ['setModuleGuard(address)', [BOB], slot('moduleGuard'), `Set the Safe's module guard to ${BOB}`],
  ['setFallbackHandler(address)', [BOB], slot('fallbackHandler'), `Set the Safe's fallback handler to ${BOB}`],
  ['changeMasterCopy(address)', [BOB], slot('singleton'), `Set the Safe's code to ${BOB}`],
  ['signMessage(bytes)', ['0x12'], { kind: 'message', message: '0x12' }, 'Mark the message 0x12 as signed'],
  ['setSafeMethod(bytes4,bytes32)', ['0x12345678', pad(BOB)], { kind: 'extension', contract: BOB }, EXTENDS],
  ['setDomainVerifier(bytes32,address)', [zeroHash, BOB], { kind: 'extension', contract: BOB }, EXTENDS],
])('%s, on this Safe and on another', (signature, args, action, sentence) => {
  expect(explainCall(SAFE, signature, ...args)).toMatchObject({ actions: [{ ...action, safe: SAFE }], sentence })
  expect(explainCall(TARGET, signature, ...args).sentence).toBe(`${sentence}, on ${TARGET}`)
})

test.each([
  ['execTransactionFromModule(address,uint256,bytes,uint8)', [], undefined],
  ['execTransactionFromModuleReturnData(address,uint256,bytes,uint8)', [], undefined],
  [
    'execTransaction(address,uint256,bytes,uint8,uint256,uint256,uint256,address,address,bytes)',
    [1n, 2n, 3n, TOKEN, ALICE, '0x'],
    refund,
  ],
])("%s holds the other Safe's call", (signature, rest, expected) => {
  const { inner } = explainCall(TARGET, signature, BOB, 7n, '0x', 0, ...rest)
  expect(inner).toMatchObject([{ ...payment, from: TARGET, deferred: false, refund: expected }])
})

test('approveHash shows the transaction behind the hash, or says that it is unknown', () => {
  const approve = call(TARGET, 'approveHash(bytes32)', zeroHash)
  const transactionFor = (safe, hash) => (safe === TARGET && hash === zeroHash ? { tx } : undefined)
  expect(meaningOf(approve, { transactionFor })).toMatchObject({
    heading: `Approve the transaction with nonce 4 of the Safe ${TARGET}, which does this:`,
    inner: [{ ...payment, from: TARGET, deferred: true, refund }],
    unknown: undefined,
  })
  expect(meaningOf(approve)).toMatchObject({ inner: [], unknown: expect.stringContaining(`${zeroHash} is unknown`) })
})

test("a message may be another Safe's transaction, or wrap its message", () => {
  expect(meaningOfTyped('SafeTx', tx, { verifyingContract: TARGET })).toEqual({ transaction: { safe: TARGET, tx } })
  expect(meaningOfTyped('SafeTx', { to: 'nobody' })).toBeUndefined()
  expect(meaningOfTyped('SafeMessage', { message: '0x12' }).unknown.join('')).toContain("another Safe's message")
})
