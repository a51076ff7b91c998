import { zeroHash } from 'viem'
import { expect, test } from 'vitest'
import { BOB, explainCall, SAFE, TARGET, TOKEN } from '../../../../test/support/review.js'

const ROLE = `0x${'ab'.repeat(32)}`

test.each([
  ['transferOwnership(address)', [BOB], BOB, `Give ownership of ${TARGET} to ${BOB}`],
  ['setOwner(address)', [BOB], BOB, `Give ownership of ${TARGET} to ${BOB}`],
  ['acceptOwnership()', [], SAFE, `Give ownership of ${TARGET} to this Safe ${SAFE}`],
  ['renounceOwnership()', [], undefined, `End ownership of ${TARGET}`],
  ['grantRole(bytes32,address)', [ROLE, BOB], BOB, `Give the role ${ROLE} of ${TARGET} to ${BOB}`],
  ['revokeRole(bytes32,address)', [zeroHash, BOB], undefined, `Take the admin role of ${TARGET} from ${BOB}`],
  ['renounceRole(bytes32,address)', [ROLE, BOB], undefined, `Take the role ${ROLE} of ${TARGET} from ${BOB}`],
  ['beginDefaultAdminTransfer(address)', [BOB], BOB, `Give the admin role of ${TARGET} to ${BOB}`],
  ['setPendingAdmin(address)', [BOB], BOB, `Give the admin role of ${TARGET} to ${BOB}`],
  ['changeAdmin(address)', [BOB], BOB, `Give the admin role of ${TARGET} to ${BOB}`],
  ['changeProxyAdmin(address,address)', [TOKEN, BOB], BOB, `Give the admin role of ${TOKEN} to ${BOB}`],
])('%s changes control', (signature, args, holder, sentence) => {
  const meaning = explainCall(TARGET, signature, ...args)
  expect(meaning).toMatchObject({ actions: [{ kind: 'control' }], sentence })
  expect(meaning.actions[0].holder).toBe(holder)
})
