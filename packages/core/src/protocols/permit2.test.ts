import { maxUint256 } from 'viem'
import { expect, test } from 'vitest'
import {
  ALICE,
  approved,
  BOB,
  effectsOf,
  explainCall,
  log,
  meaningOfTyped,
  SAFE,
  sent,
  TARGET,
  TKN,
  TOKEN,
} from '../../../../test/support/review.js'

const DETAILS = '(address,uint160,uint48,uint48)'
const LETS = `Let ${BOB} spend 7 TKN`

test.each([
  ['approve(address,address,uint160,uint48)', [TOKEN, BOB, 7n, 9], [approved(7n)], LETS],
  [
    `permit(address,(${DETAILS},address,uint256),bytes)`,
    [SAFE, [[TOKEN, 7n, 9, 0], BOB, 9n], '0x'],
    [approved(7n)],
    LETS,
  ],
  [
    `permit(address,(${DETAILS}[],address,uint256),bytes)`,
    [
      SAFE,
      [
        [
          [TOKEN, 7n, 9, 0],
          [ALICE, 8n, 9, 0],
        ],
        BOB,
        9n,
      ],
      '0x',
    ],
    [approved(7n), approved(8n, { token: ALICE })],
    `${LETS}; Let ${BOB} spend 8 base units of ${ALICE}`,
  ],
  [
    'transferFrom(address,address,uint160,address)',
    [SAFE, BOB, 7n, TOKEN],
    [sent(TKN, SAFE, BOB, 7n)],
    `Send 7 TKN to ${BOB}`,
  ],
])('%s is about the token that it names', (signature, args, actions, sentence) => {
  expect(explainCall(TARGET, signature, ...args)).toMatchObject({ actions, sentence })
})

test("an approval in a log counts only if it is the Safe's", () => {
  const signature = 'Approval(address indexed,address indexed,address indexed,uint160,uint48)'
  const by = (owner) => effectsOf({ ...log(signature, owner, TOKEN, BOB, 7n, 9), address: TARGET })
  expect(by(SAFE)).toEqual([{ ...approved(7n), reportedBy: TARGET }])
  expect(by(ALICE)).toEqual([])
})

test.each([
  ['PermitSingle', { details: { token: TOKEN, amount: 7n } }, [approved(7n)]],
  ['PermitBatch', { details: [{ token: TOKEN, amount: 7n }, { token: TOKEN }] }, [approved(7n), approved(maxUint256)]],
  ['PermitTransferFrom', { permitted: { token: TOKEN, amount: 7n } }, [approved(7n)]],
])('the message %s', (primaryType, message, actions) => {
  expect(meaningOfTyped(primaryType, { ...message, spender: BOB }, { verifyingContract: TARGET })).toEqual({ actions })
})
