import { expect, test } from 'vitest'
import { BOB, call, explainAll, explainCall, TARGET } from '../../../../test/support/review.js'

// A master copy is known by its address, as a proxy of it is by its code.
const DELAY = '0xd54895B1121A2eE3f37b502F507631FA1331BED6'
const FACTORY = '0x000000000000aDdB49795b0f9bA5BC298cDda236'

test.each([
  ['enableModule(address)', { kind: 'module', enabled: true }, 'queue ANY call'],
  ['transferOwnership(address)', { kind: 'control', holder: BOB }, 'rewrite its rules'],
  ['setAvatar(address)', { kind: 'power', holders: [BOB] }, 'the avatar'],
  ['setTarget(address)', { kind: 'power', holders: [BOB] }, 'the target'],
])('%s on a modifier', (signature, action, words) => {
  expect(explainCall(DELAY, signature, BOB)).toMatchObject({
    actions: [action],
    sentence: expect.stringContaining(words),
  })
})

test.each([
  [FACTORY, DELAY, ['deployment', 'power']],
  [FACTORY, TARGET, []],
  [TARGET, DELAY, []],
])('a deployment whose set-up, master copy or factory is unknown is never plain (%#)', (factory, masterCopy, kinds) => {
  const [{ actions }] = explainAll(call(factory, 'deployModule(address,bytes,uint256)', masterCopy, '0x', 0n))
  expect(actions.map(({ kind }) => kind)).toEqual(kinds)
})
