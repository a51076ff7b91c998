import { maxUint256, zeroHash } from 'viem'
import { expect, test } from 'vitest'
import {
  ALICE,
  approved,
  BOB,
  call,
  effectsOf,
  explainCall,
  log,
  meaningOf,
  meaningOfTyped,
  SAFE,
  sent,
  TKN,
  TOKEN,
} from '../../../../test/support/review.js'

const SIGNATURE = [27, zeroHash, zeroHash]
const DAI_PERMIT = 'permit(address,address,uint256,uint256,bool,uint8,bytes32,bytes32)'

test.each([
  ['transfer(address,uint256)', [BOB, 7n], sent(TKN, SAFE, BOB, 7n), `Send 7 TKN to ${BOB}`],
  [
    'transferFrom(address,address,uint256)',
    [ALICE, BOB, 7n],
    sent(TKN, ALICE, BOB, 7n),
    `Send 7 TKN from ${ALICE} to ${BOB}`,
  ],
  ['approve(address,uint256)', [BOB, 7n], approved(7n, { mayBeNft: true }), `Let ${BOB} spend 7 TKN`],
  ['increaseAllowance(address,uint256)', [BOB, 7n], approved(7n, { adds: true }), `Let ${BOB} spend a further 7 TKN`],
  ['increaseApproval(address,uint256)', [BOB, 7n], approved(7n, { adds: true }), `Let ${BOB} spend a further 7 TKN`],
  [
    'permit(address,address,uint256,uint256,uint8,bytes32,bytes32)',
    [SAFE, BOB, 7n, 9n, ...SIGNATURE],
    approved(7n),
    `Let ${BOB} spend 7 TKN`,
  ],
  [
    DAI_PERMIT,
    [SAFE, BOB, 7n, 9n, true, ...SIGNATURE],
    approved(maxUint256),
    `Let ${BOB} spend an UNLIMITED amount of TKN`,
  ],
  [DAI_PERMIT, [SAFE, BOB, 7n, 9n, false, ...SIGNATURE], approved(0n), `Take back the approval of ${BOB} for ${TOKEN}`],
])('%s', (signature, args, action, sentence) => {
  expect(explainCall(TOKEN, signature, ...args)).toMatchObject({ actions: [action], sentence, inner: [] })
})

test('the amount is an id if the token says that it is an NFT, and has no decimals', () => {
  const approve = call(TOKEN, 'approve(address,uint256)', BOB, 7n)
  const move = call(TOKEN, 'transferFrom(address,address,uint256)', SAFE, BOB, 7n)
  const claims = { nft: 'erc721' }
  expect(meaningOf(approve, { claims }).actions).toEqual([approved(1n, { id: 7n })])
  expect(meaningOf(move, { claims }).sentence).toBe(`Send NFT #7 of ${TOKEN} to ${BOB}`)
  expect(meaningOf(move, { claims: { ...claims, decimals: 6 } }).actions).toEqual([sent(TKN, SAFE, BOB, 7n)])
})

test.each([
  ['Transfer', SAFE, [sent(TKN, SAFE, BOB, 7n)]],
  ['Approval', SAFE, [approved(7n)]],
  ['Approval', ALICE, []],
])('the event %s from %s', (name, from, effects) => {
  expect(effectsOf(log(`${name}(address indexed,address indexed,uint256)`, from, BOB, 7n))).toEqual(effects)
})

test.each([
  ['Permit', { spender: BOB, value: 7n }, [approved(7n)]],
  ['Permit', { spender: BOB, allowed: true }, [approved(maxUint256)]],
  ['Permit', { spender: BOB, allowed: false }, [approved(0n)]],
  ['Permit', { spender: BOB, tokenId: 7n }, [approved(1n, { id: 7n })]],
  ['Permit', { value: 7n }, undefined],
  ['TransferWithAuthorization', { from: SAFE, to: BOB, value: 7n }, [sent(TKN, SAFE, BOB, 7n)]],
  ['ReceiveWithAuthorization', { from: SAFE, to: BOB, value: 7n }, [sent(TKN, SAFE, BOB, 7n)]],
  ['Order', { spender: BOB, value: 7n }, undefined],
])('the message %s %o', (primaryType, message, actions) => {
  expect(meaningOfTyped(primaryType, message)?.actions).toEqual(actions)
})
