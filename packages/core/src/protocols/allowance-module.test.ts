import { zeroAddress } from 'viem'
import { expect, test } from 'vitest'
import {
  ALICE,
  BOB,
  call,
  explainAll,
  explainCall,
  SAFE,
  sent,
  TARGET,
  TKN,
  TOKEN,
} from '../../../../test/support/review.js'

const MODULE = '0xAA46724893dedD72658219405185Fb0Fc91e091C'
const SET = 'setAllowance(address,address,uint96,uint16,uint32)'

test.each([
  [TOKEN, 500n, 1440, '500 TKN every day'],
  [TOKEN, 500n, 10080, '500 TKN every 7 days'],
  [TOKEN, 500n, 90, '500 TKN every 1 hour 30 minutes'],
  [zeroAddress, 10n ** 18n, 0, '1 ETH in all'],
])('a limit is put in words (%#)', (token, amount, period, words) => {
  expect(explainCall(MODULE, SET, BOB, token, amount, period, 0)).toMatchObject({
    actions: [{ kind: 'power', scope: 'allowance', holders: [BOB] }],
    sentence: expect.stringContaining(`${BOB} may take ${words} with no signature`),
  })
})

test.each([
  ['addDelegate(address)', [BOB], 'power'],
  ['resetAllowance(address,address)', [BOB, TOKEN], 'power'],
  [SET, [BOB, TOKEN, 0n, 0, 0], 'revocation'],
  ['deleteAllowance(address,address)', [BOB, TOKEN], 'revocation'],
  ['removeDelegate(address,bool)', [BOB, false], 'revocation'],
])('%s, which is believed only at the module', (signature, args, kind) => {
  expect(explainAll(call(MODULE, signature, ...args))).toMatchObject([{ actions: [{ kind }], assumes: undefined }])
  expect(explainAll(call(TARGET, signature, ...args))[0].assumes).toBe("Safe's allowance module")
})

test('spending is a transfer, and a fee for the executor is not passed over', () => {
  const signature = 'executeAllowanceTransfer(address,address,address,uint96,address,uint96,address,bytes)'
  const spend = (fee) => explainCall(MODULE, signature, ALICE, TOKEN, BOB, 7n, TOKEN, fee, SAFE, '0x')
  expect(spend(0n)).toMatchObject({ actions: [sent(TKN, ALICE, BOB, 7n)], unknown: undefined })
  expect(spend(2n).unknown).toContain('also pays 2 TKN')
})
