import { pad, stringToHex, toFunctionSelector } from 'viem'
import { expect, test } from 'vitest'
import { BOB, explainCall, TARGET, TOKEN } from '../../../../test/support/review.js'
import { zodiacAbi } from '../../../../test/support/zodiac.js'
import { zodiacRoles } from './zodiac-roles.js'

const OPS = pad(stringToHex('ops'), { dir: 'right' })
const SELECTOR = '0xa9059cbb'

test("every signature is in Zodiac's own ABIs", () => {
  const functions = ['RolesV1', 'RolesV2'].flatMap(zodiacAbi).filter(({ type }) => type === 'function')
  const real = functions.map((entry) => toFunctionSelector(entry))
  expect(zodiacRoles.functions.filter(({ signature }) => !real.includes(toFunctionSelector(signature)))).toEqual([])
})

test.each([
  ['allowTarget(bytes32,address,uint8)', [OPS, TOKEN]],
  ['allowFunction(bytes32,address,bytes4,uint8)', [OPS, TOKEN, SELECTOR]],
  [
    'scopeFunction(bytes32,address,bytes4,(uint8,uint8,uint8,bytes)[],uint8)',
    [OPS, TOKEN, SELECTOR, [[0, 5, 5, '0x']]],
  ],
  ['scopeAllowFunction(uint16,address,bytes4,uint8)', [1, TOKEN, SELECTOR]],
  ['scopeFunctionExecutionOptions(uint16,address,bytes4,uint8)', [1, TOKEN, SELECTOR]],
])('%s says whether the role may delegatecall', (signature, args) => {
  const scopes = [0, 1, 2, 3].map((options) => explainCall(TARGET, signature, ...args, options).actions[0].scope)
  expect(scopes).toEqual(['module', 'module', 'delegatecall', 'delegatecall'])
})

test('one call can give a role and take another, and only a plain key is read as a name', () => {
  const odd = pad(stringToHex('a\u202eb'), { dir: 'right' })
  expect(explainCall(TARGET, 'assignRoles(address,bytes32[],bool[])', BOB, [OPS, odd], [true, false])).toMatchObject({
    actions: [{ kind: 'power', holders: [BOB] }, { kind: 'revocation' }],
    sentence: expect.stringMatching(`Give ${BOB} the role "ops".*Take the role ${odd}`),
  })
})
