import { parseEther, zeroAddress } from 'viem'
import { expect, test } from 'vitest'
import { alarmsOfMessage, wordsOfMessage } from '../../../../test/support/order-findings.js'
import { item, seaportMessage, seaportOrder } from '../../../../test/support/orders.js'
import { ALICE, BOB, SAFE, TARGET, TOKEN } from '../../../../test/support/review.js'

const nft = (to) => item(2, TARGET, 7n, 1n, to)
const coin = (start, to, end = start) => item(0, zeroAddress, 0n, parseEther(start), to, parseEther(end))
const tokens = (amount, to) => item(1, TOKEN, 0n, amount, to)
const listing = (...payouts) => seaportOrder(SAFE, [nft()], payouts)
const usual = listing(coin('0.875', SAFE), coin('0.025', ALICE), coin('0.1', BOB))

test('a listing in words', () => {
  expect(wordsOfMessage(seaportMessage(usual))).toEqual([
    `Offer NFT #7 of ${TARGET} on Seaport, until 2033-05-18 03:33 UTC`,
    `In return, 0.875 ETH goes to this Safe ${SAFE}`,
    `As a fee, 0.025 ETH goes to ${ALICE}`,
    `As a fee, 0.1 ETH goes to ${BOB}`,
  ])
  const any = seaportOrder(SAFE, [item(4, TARGET, 0n, 1n)], [coin('2', SAFE, '1')])
  expect(wordsOfMessage(seaportMessage(any)).join()).toMatch(/1 from ANY of the NFTs.*between 2 ETH and 1 ETH/)
})

test.each([
  ['the usual fee and royalty', usual, []],
  ['a bid with a fee', seaportOrder(SAFE, [tokens(1000n)], [nft(SAFE), tokens(25n, BOB)]), []],
  ['a bid for another', seaportOrder(SAFE, [tokens(1000n)], [nft(BOB), tokens(25n, ALICE)]), ['foreign-receiver']],
  ['all to another', listing(coin('1', BOB)), ['foreign-receiver']],
  ['most to another', listing(coin('0.1', SAFE), coin('0.9', BOB)), ['foreign-receiver']],
  ['many small fees', listing(coin('0.5', SAFE), ...Array(10).fill(coin('0.05', BOB))), ['foreign-receiver']],
  ['a fee in another asset', listing(coin('1', SAFE), tokens(1n, BOB)), ['foreign-receiver']],
  ['a fee that grows', listing(coin('1', SAFE, '0.1'), coin('0.01', BOB, '0.9')), ['foreign-receiver']],
  ['no price', listing(), ['nothing-in-return']],
  ['a price that falls to nothing', listing(coin('1', SAFE, '0')), ['nothing-in-return']],
])('%s, alone and deep in a bulk order', (_, order, expected) => {
  const empty = seaportOrder(zeroAddress, [], [])
  const tree = [
    [usual, usual],
    [order, empty],
  ]
  expect(alarmsOfMessage(seaportMessage(order))).toEqual(expected)
  expect(alarmsOfMessage(seaportMessage(tree, 2))).toEqual(expected)
})
