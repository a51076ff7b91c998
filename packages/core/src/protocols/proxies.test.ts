import { expect, test } from 'vitest'
import { BOB, encode, explainCall, SAFE, TARGET, TOKEN } from '../../../../test/support/review.js'

const data = encode('initialize()')

test.each([
  ['upgradeTo(address)', [BOB], TARGET, []],
  ['upgradeToAndCall(address,bytes)', [BOB, '0x'], TARGET, []],
  ['upgradeToAndCall(address,bytes)', [BOB, data], TARGET, [{ from: SAFE, to: TARGET, data }]],
  ['upgrade(address,address)', [TOKEN, BOB], TOKEN, []],
  ['upgradeAndCall(address,address,bytes)', [TOKEN, BOB, data], TOKEN, [{ from: TARGET, to: TOKEN, data }]],
])('%s', (signature, args, proxy, inner) => {
  expect(explainCall(TARGET, signature, ...args)).toMatchObject({
    actions: [{ kind: 'upgrade' }],
    sentence: `Replace the code of ${proxy} with that of ${BOB}`,
    inner,
  })
})
