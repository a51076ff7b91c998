import { zeroAddress } from 'viem'
import { expect, test } from 'vitest'
import { addressOf, BOB, codes, facts, SAFE, SETTINGS, said } from '../../../../../test/support/review.js'
import { checkFallbackHandler, checkGuard, checkModule, checkSingleton } from './safe-code.js'

const sets = (setting, address) => ({ kind: 'slot', safe: SAFE, setting, address })
const [SINGLETON, HANDLER] = [addressOf('1.4.1', 'singleton'), addressOf('1.4.1', 'fallbackHandler')]

test.each([
  ['unknown code', BOB, ['singleton-change']],
  ['an official contract that is no Safe', HANDLER, ['singleton-change']],
  ['an official Safe', SINGLETON, ['official-upgrade']],
])('the singleton becomes %s', (_, address, expected) => {
  expect(codes(checkSingleton(sets('singleton', address), facts()))).toEqual(expected)
})

test.each([
  ['unknown code', sets('fallbackHandler', BOB), ['fallback-handler-change']],
  ['an official one', sets('fallbackHandler', HANDLER), []],
  ['none', sets('fallbackHandler', zeroAddress), []],
  ['an extension', { kind: 'extension', contract: BOB }, ['fallback-handler-change']],
  ['an extension removed', { kind: 'extension', contract: zeroAddress }, []],
])('the fallback handler: %s', (_, action, expected) => {
  expect(codes(checkFallbackHandler(action, facts()))).toEqual(expected)
})

test.each(['guard', 'moduleGuard'])('the %s is set or removed, unless there was none to remove', (setting) => {
  const check = (address, before) => said(checkGuard(sets(setting, address), facts({ before })))
  expect(check(BOB, SETTINGS)).toMatch(/^guard-change: .*can block/)
  expect(check(zeroAddress, { ...SETTINGS, [setting]: BOB })).toContain(`becomes possible. It was ${BOB}.`)
  expect(check(zeroAddress, undefined)).toMatch(/^guard-change: .*becomes possible/)
  expect(check(zeroAddress, SETTINGS)).toBe('')
})

test.each([
  [true, ['module-enabled']],
  [false, []],
])('a module is enabled: %s', (enabled, expected) => {
  expect(codes(checkModule({ kind: 'module', safe: SAFE, module: BOB, enabled }, facts()))).toEqual(expected)
})
