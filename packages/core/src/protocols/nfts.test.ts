import { zeroAddress } from 'viem'
import { expect, test } from 'vitest'
import {
  ALICE,
  approved,
  BOB,
  effectsOf,
  explainCall,
  log,
  SAFE,
  sent,
  TOKEN,
} from '../../../../test/support/review.js'

const nft = sent({ standard: 'erc721', token: TOKEN, id: 7n }, SAFE, BOB, 1n)
const item = (id, amount) => sent({ standard: 'erc1155', token: TOKEN, id }, SAFE, BOB, amount)
const TWO = 'address indexed,address indexed'

test.each([
  ['safeTransferFrom(address,address,uint256)', [SAFE, BOB, 7n], [nft], `Send NFT #7 of ${TOKEN} to ${BOB}`],
  [
    'safeTransferFrom(address,address,uint256,bytes)',
    [SAFE, BOB, 7n, '0x'],
    [nft],
    `Send NFT #7 of ${TOKEN} to ${BOB}`,
  ],
  [
    'safeTransferFrom(address,address,uint256,uint256,bytes)',
    [SAFE, BOB, 7n, 2n, '0x'],
    [item(7n, 2n)],
    `Send 2 of item #7 of ${TOKEN} to ${BOB}`,
  ],
  [
    'safeBatchTransferFrom(address,address,uint256[],uint256[],bytes)',
    [SAFE, BOB, [7n, 8n], [2n, 3n], '0x'],
    [item(7n, 2n), item(8n, 3n)],
    `Send 2 of item #7 of ${TOKEN} to ${BOB}; Send 3 of item #8 of ${TOKEN} to ${BOB}`,
  ],
  ['setApprovalForAll(address,bool)', [BOB, true], [approved('all')], `Let ${BOB} move EVERY NFT of ${TOKEN}`],
  ['setApprovalForAll(address,bool)', [BOB, false], [approved(0n)], `Take back the approval of ${BOB} for ${TOKEN}`],
])('%s', (signature, args, actions, sentence) => {
  expect(explainCall(TOKEN, signature, ...args)).toMatchObject({ actions, sentence })
})

test.each([
  [`Transfer(${TWO},uint256 indexed)`, [SAFE, BOB, 7n], [nft]],
  [`TransferSingle(address indexed,${TWO},uint256,uint256)`, [ALICE, SAFE, BOB, 7n, 2n], [item(7n, 2n)]],
  [
    `TransferBatch(address indexed,${TWO},uint256[],uint256[])`,
    [ALICE, SAFE, BOB, [7n, 8n], [2n, 3n]],
    [item(7n, 2n), item(8n, 3n)],
  ],
  [`Approval(${TWO},uint256 indexed)`, [SAFE, BOB, 7n], [approved(1n, { id: 7n })]],
  [`Approval(${TWO},uint256 indexed)`, [SAFE, zeroAddress, 7n], [approved(0n, { id: 7n, spender: zeroAddress })]],
  [`Approval(${TWO},uint256 indexed)`, [ALICE, BOB, 7n], []],
  [`ApprovalForAll(${TWO},bool)`, [SAFE, BOB, true], [approved('all')]],
  [`ApprovalForAll(${TWO},bool)`, [ALICE, BOB, true], []],
])('the event %s', (signature, args, effects) => {
  expect(effectsOf(log(signature, ...args))).toEqual(effects)
})
