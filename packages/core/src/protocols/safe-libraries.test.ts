import { zeroAddress, zeroHash } from 'viem'
import { expect, test } from 'vitest'
import { ALICE, addressOf, BOB, batch, call, meaningOf, SAFE, TARGET } from '../../../../test/support/review.js'

const delegate = (role, ...rest) => meaningOf({ ...call(addressOf('1.4.1', role), ...rest), operation: 1 })
const sets = (setting, role) => ({ kind: 'slot', safe: SAFE, setting, address: addressOf('1.4.1', role) })
const [L1, L2] = [sets('singleton', 'singleton'), sets('singleton', 'singletonL2')]
const HANDLER = sets('fallbackHandler', 'fallbackHandler')

test("a batch holds the Safe's calls, unless the library is merely called", () => {
  const calls = [
    { to: ALICE, value: 7n },
    { to: BOB, data: '0x1234' },
  ]
  const tx = batch(calls)
  expect(meaningOf(tx)).toMatchObject({
    heading: expect.stringMatching(/^Make 2 calls, all or none/),
    inner: calls.map((each) => ({ ...each, from: SAFE })),
  })
  expect(meaningOf({ ...tx, operation: 0 })).toMatchObject({
    heading: expect.stringMatching(/^Have the library itself make 2 calls/),
    inner: [{ from: tx.to }, { from: tx.to }],
  })
})

test('the same calldata means nothing at any other address', () => {
  expect(meaningOf({ ...batch([{ to: BOB }], TARGET), operation: 0 })).toMatchObject({ name: undefined, inner: [] })
})

test.each([
  ['1.4.1', zeroAddress],
  ['1.5.0', SAFE],
])('in a batch of %s the zero address is %s', (version, to) => {
  expect(meaningOf(batch([{ to: zeroAddress }], addressOf(version, 'multiSend'))).inner).toMatchObject([{ to }])
})

test.each([
  ['migrateSingleton()', 'safeMigration', [], [L1]],
  ['migrateWithFallbackHandler()', 'safeMigration', [], [L1, HANDLER]],
  ['migrateL2Singleton()', 'safeMigration', [], [L2]],
  ['migrateL2WithFallbackHandler()', 'safeMigration', [], [L2, HANDLER]],
  ['migrateToL2(address)', 'safeToL2Migration', [L2.address], [L2]],
  ['migrateFromV111(address,address)', 'safeToL2Migration', [L2.address, HANDLER.address], [L2, HANDLER]],
  ['setupToL2(address)', 'safeToL2Setup', [L2.address], [L2]],
])("%s sets the Safe's code", (signature, role, args, actions) => {
  const meaning = delegate(role, signature, ...args)
  expect(meaning.actions).toEqual(actions)
  expect(meaning.sentence).toContain(`Set the Safe's code to ${actions[0].address}`)
})

test("signMessage marks a message as the Safe's", () => {
  expect(delegate('signMessageLib', 'signMessage(bytes)', '0x1234')).toMatchObject({
    actions: [{ kind: 'message', safe: SAFE, message: '0x1234' }],
    sentence: 'Mark the message 0x1234 as signed',
  })
})

test('simulate holds a call', () => {
  const { inner } = delegate('simulateTxAccessor', 'simulate(address,uint256,bytes,uint8)', BOB, 0n, '0x12', 1)
  expect(inner).toMatchObject([{ from: SAFE, to: BOB, data: '0x12', operation: 1 }])
})

test.each([
  ['performCreate(uint256,bytes)', []],
  ['performCreate2(uint256,bytes,bytes32)', [zeroHash]],
])('%s says that the code is unknown', (signature, salt) => {
  expect(delegate('createCall', signature, 10n ** 18n, '0x00', ...salt)).toMatchObject({
    heading: 'Deploy a contract, and give it 1 ETH',
    unknown: expect.stringContaining('code was not examined'),
  })
})
