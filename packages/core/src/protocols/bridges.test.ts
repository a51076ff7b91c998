import { pad, toHex, zeroAddress, zeroHash } from 'viem'
import { expect, test } from 'vitest'
import { alarmsOfCall } from '../../../../test/support/order-findings.js'
import { BOB, call, meaningOf, SAFE, TARGET, TKN, TOKEN } from '../../../../test/support/review.js'

const OP = '0x99C9fc46f92E8a1c0deC1b1747d010903E884bE1'
const PORTAL = '0xbEb5Fc579115071764c7423A4f12eDde41f106Ed'
const GATEWAY = '0x72Ce9c846789fdB6fC1f34aC4AD25Dd9ef7031ef'
const INBOX = '0x4Dbd4fc535Ac27206064B68FfCf827b0A60BAB3f'
const POLYGON = '0xA0c68C638235ee32657e8f720a23ceC1bFc77C77'
const CCTP = '0xBd3fa81B58Ba92a82136038B25aDec7066af3155'
const ACROSS = '0x5c7BCd6E7De5423a257D81B442095A1a6ced35C5'

const paying = (tx) => ({ ...tx, value: 7n })
const burn = (to) => call(CCTP, 'depositForBurn(uint256,uint32,bytes32,address)', 7n, 6, pad(to), TOKEN)
const DEPOSIT = 'depositV3(address,address,address,address,uint256,uint256,uint256,address,uint32,uint32,uint32,bytes)'
const across = (to, depositor = SAFE, message = '0x') =>
  call(ACROSS, DEPOSIT, depositor, to, TOKEN, TOKEN, 7n, 6n, 10n, zeroAddress, 0, 0, 0, message)
const portal = (to, value = 7n) =>
  paying(call(PORTAL, 'depositTransaction(address,uint256,uint64,bool,bytes)', to, value, 0n, false, '0x'))
const TICKET = 'createRetryableTicket(address,uint256,uint256,address,address,uint256,uint256,bytes)'
const ticket = (to, refund = SAFE) => paying(call(INBOX, TICKET, to, 7n, 0n, refund, SAFE, 0n, 0n, '0x'))
const OUTBOUND = 'outboundTransfer(address,address,uint256,uint256,uint256,bytes)'
const ERC20_TO = 'depositERC20To(address,address,address,uint256,uint32,bytes)'

test.each([
  ['OP, coin', (to) => paying(call(OP, 'bridgeETHTo(address,uint32,bytes)', to, 0, '0x'))],
  ['OP, a token', (to) => call(OP, ERC20_TO, TOKEN, TOKEN, to, 7n, 0, '0x')],
  ["OP's portal", portal],
  ['Arbitrum, a token', (to) => call(GATEWAY, OUTBOUND, TOKEN, to, 7n, 0n, 0n, '0x')],
  ['Arbitrum, coin', ticket],
  ['Polygon, coin', (to) => paying(call(POLYGON, 'depositEtherFor(address)', to))],
  ['Polygon, a token', (to) => call(POLYGON, 'depositFor(address,address,bytes)', to, TOKEN, toHex(7, { size: 32 }))],
  ['CCTP', burn],
  ['Across', across],
])('%s', (_, bridgeTo) => {
  expect(meaningOf(bridgeTo(SAFE)).actions.at(-1)).toMatchObject({ receiver: SAFE, bridged: { amount: 7n } })
  expect(alarmsOfCall(bridgeTo(SAFE))).toEqual([])
  expect(alarmsOfCall(bridgeTo(BOB))).toEqual(['foreign-receiver'])
  expect(alarmsOfCall({ ...bridgeTo(SAFE), to: TARGET })).toEqual(['unverified-contract'])
})

const SEND = 'send((uint32,bytes32,uint256,uint256,bytes,bytes,bytes),(uint256,uint256),address)'
const oft = (to) => call(TOKEN, SEND, [30110, pad(to), 7n, 7n, '0x', '0x', '0x'], [0n, 0n], SAFE)

test.each([
  [
    'an account that only ends like the Safe',
    burn(`0x01${zeroHash.slice(4, 26)}${SAFE.slice(2)}`),
    ['foreign-receiver'],
  ],
  ["another's refund at Across", across(SAFE, BOB), ['foreign-receiver']],
  ["another's refund at Arbitrum", ticket(SAFE, BOB), ['foreign-receiver']],
  ['a call on the other chain', across(SAFE, SAFE, '0x12'), ['undecoded-call']],
  ['coin that stays with the alias', portal(SAFE, 1n), ['foreign-receiver']],
  ["Arbitrum's depositEth, which pays the alias", paying(call(INBOX, 'depositEth()')), ['foreign-receiver']],
  ["another contract's depositEth", paying(call(TARGET, 'depositEth()')), ['not-understood']],
  ['an OFT', oft(SAFE), ['unverified-contract']],
  ['an OFT for another', oft(BOB), ['foreign-receiver', 'unverified-contract']],
])('%s', (_, tx, expected) => {
  expect(alarmsOfCall(tx)).toEqual(expected)
})

test('a bridge in words', () => {
  expect(meaningOf(burn(BOB))).toMatchObject({
    sentence: `Bridge 7 TKN through ${CCTP} to ${BOB} on CCTP's domain 6`,
    actions: [{ bridged: { asset: TKN } }],
  })
})
