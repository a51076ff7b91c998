import { expect, test } from 'vitest'
import {
  ALICE,
  BOB,
  call,
  codes,
  explainAll,
  facts,
  SAFE,
  TARGET,
  transactionFacts,
} from '../../../../../test/support/review.js'
import { checkExtensionCall, checkInstalledModules, checkNewModule } from './modules.js'

const DELAY = '0xd54895B1121A2eE3f37b502F507631FA1331BED6'
const FAULTY = '0x01F8cabB808D7dE0dF4202D4B60C8310d2f1339b'

test.each([
  [call(DELAY, 'setTxCooldown(uint256)', 1n), 'module', ['module-call']],
  [call(DELAY, 'mystery()'), 'module', ['module-call']],
  [call(DELAY, 'setTxNonce(uint256)', 1n), 'module', []],
  [call(TARGET, 'setTxNonce(uint256)', 1n), 'module', ['module-call']],
  [call(TARGET, 'mystery()'), 'guard', ['guard-call']],
  [call(TARGET, 'mystery()'), undefined, []],
])("a call to the Safe's own extension (%#)", (tx, extension, expected) => {
  expect(codes(checkExtensionCall({ ...explainAll(tx)[0], extension }, facts()))).toEqual(expected)
})

test.each([
  [SAFE, BOB, true, ['unknown-module']],
  [SAFE, FAULTY, true, ['faulty-module']],
  [DELAY, FAULTY, true, ['faulty-module']],
  [SAFE, DELAY, true, []],
  [DELAY, BOB, true, []],
  [SAFE, FAULTY, false, []],
])('a new module (%#)', (safe, module, enabled, expected) => {
  expect(codes(checkNewModule({ kind: 'module', safe, module, enabled }, facts()))).toEqual(expected)
})

test.each([
  [[FAULTY, BOB], {}, ['has-faulty-module', 'has-unknown-module']],
  [[FAULTY], call(TARGET, 'disableModule(address,address)', ALICE, FAULTY), ['has-faulty-module']],
  [[FAULTY], call(SAFE, 'disableModule(address,address)', ALICE, FAULTY), []],
  [[DELAY], {}, []],
])('the modules that the Safe keeps (%#)', (modules, tx, expected) => {
  expect(codes(checkInstalledModules(transactionFacts({ tx, safe: { modules } })))).toEqual(expected)
})
