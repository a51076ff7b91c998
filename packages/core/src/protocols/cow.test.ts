import { encodeAbiParameters, parseAbiParameters, zeroAddress, zeroHash } from 'viem'
import { expect, test } from 'vitest'
import { alarmsOfCall, alarmsOfMessage, wordsOfMessage } from '../../../../test/support/order-findings.js'
import { COW, COW_ORDER, cowOrder, LATER } from '../../../../test/support/orders.js'
import { BOB, call, LIKE_ALICE, meaningOf, SAFE, TARGET, TOKEN } from '../../../../test/support/review.js'

const COIN = '0xEeeeeEeeeEeEeeEeEeEeeEEEeeeeEeeeeeeeEEeE'
const order = (more, options) =>
  cowOrder(
    { sellToken: TOKEN, sellAmount: 900n, buyToken: COIN, buyAmount: 10n ** 18n, receiver: SAFE, ...more },
    options,
  )

test('an order in words', () => {
  expect(wordsOfMessage(order({ receiver: zeroAddress, feeAmount: 2n }))).toEqual([
    'Sell 900 TKN for at least 1 ETH on CoW, until 2033-05-18 03:33 UTC',
    `In return, at least 1 ETH goes to this Safe ${SAFE}`,
    `As a fee, a further 2 TKN goes to ${COW}`,
  ])
  expect(wordsOfMessage(order({ kind: 'buy' }))[0]).toContain('Sell at most 900 TKN for 1 ETH')
})

test.each([
  ['for the Safe', order({}), []],
  ['for zero', order({ receiver: zeroAddress }), []],
  ['for another', order({ receiver: BOB }), ['foreign-receiver']],
  ['for a lookalike', order({ receiver: LIKE_ALICE }), ['foreign-receiver', 'lookalike-address']],
  ['for a wei', order({ buyAmount: 1n }), ['nothing-in-return']],
  ['with a fee larger than itself', order({ feeAmount: 1000n }), ['foreign-receiver']],
  ['of no known kind', order({ kind: 'gift' }), ['unrecognised-message']],
  ['for another contract', order({}, { verifyingContract: TARGET }), ['unverified-contract']],
  [
    'with one more field',
    order({ tip: 1n }, { type: COW_ORDER.replace(')', ',uint256 tip)') }),
    ['unrecognised-message'],
  ],
])('an order %s', (_, typed, expected) => {
  expect(alarmsOfMessage(typed)).toEqual(expected)
})

const UID = `0x${'ab'.repeat(32)}${SAFE.slice(2)}77359400`
const COMPOSABLE = '0xfdaFc9d1902f4e0b84f65F49f244b32b31013b74'
function twap(receiver, handler = '0x6cF1e9cA41f7611dEf408122793c358a3d11E5a5') {
  const types = parseAbiParameters('address, address, address, uint256[6], bytes32')
  const input = encodeAbiParameters(types, [TOKEN, TOKEN, receiver, [10n, 2n, 0n, 3n, 60n, 0n], zeroHash])
  return call(COMPOSABLE, 'create((address,bytes32,bytes),bool)', [handler, zeroHash, input], true)
}
const setRoot = (root) => call(COMPOSABLE, 'setRoot(bytes32,(uint256,bytes))', root, [0n, '0x'])
const sellCoin = (receiver) =>
  call(
    '0xbA3cB449bD2B4ADddBc894D8697F5170800EAdeC',
    'createOrder((address,address,uint256,uint256,bytes32,uint256,uint32,bool,int64))',
    [TOKEN, receiver, 5n, 5n, zeroHash, 0n, LATER, false, 0n],
  )

test.each([
  ['pre-signing', call(COW, 'setPreSignature(bytes,bool)', UID, true), ['presigned-order'], 'until 2033-05-18'],
  ['unsetting', call(COW, 'setPreSignature(bytes,bool)', UID, false), [], 'Take back'],
  ['unsetting elsewhere', call(TARGET, 'setPreSignature(bytes,bool)', UID, false), ['unverified-contract'], UID],
  ['cancelling', call(COW, 'invalidateOrder(bytes)', UID), [], 'Cancel'],
  ['a TWAP', twap(zeroAddress), ['presigned-order'], 'Sell 30 TKN for at least 6 TKN on CoW, in 3 parts'],
  ['a TWAP for another', twap(BOB), ['foreign-receiver', 'presigned-order'], BOB],
  ['an unknown handler', twap(SAFE, TARGET), ['presigned-order'], 'cannot be seen'],
  ['a root', setRoot(UID.slice(0, 66)), ['presigned-order'], 'every CoW order'],
  ['no root', setRoot(zeroHash), [], 'Cancel'],
  ['selling the coin', sellCoin(SAFE), ['presigned-order'], 'ETH for at least 5 TKN'],
  ['selling it for another', sellCoin(BOB), ['foreign-receiver', 'presigned-order'], BOB],
])('%s', (_, tx, expected, words) => {
  expect(alarmsOfCall(tx)).toEqual(expected)
  expect(meaningOf(tx).sentence).toContain(words)
})
