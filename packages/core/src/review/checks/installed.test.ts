import { expect, test } from 'vitest'
import { addressOf, codes, SETTINGS, TARGET, transactionFacts } from '../../../../../test/support/review.js'
import { checkInstalled } from './installed.js'

test.each([
  ['no handler', {}, []],
  ['the official handler', { fallbackHandler: addressOf('1.4.1', 'fallbackHandler') }, []],
  ['another handler', { fallbackHandler: TARGET }, ['unofficial-fallback-handler']],
  ['a library as handler', { fallbackHandler: addressOf('1.4.1', 'multiSend') }, ['unofficial-fallback-handler']],
  ['other code', { singleton: TARGET }, ['unofficial-singleton']],
])('%s, today or after the queue', (_, installed, expected) => {
  for (const when of ['safe', 'safeToday'])
    expect(codes(checkInstalled(transactionFacts({ [when]: { ...SETTINGS, ...installed } })))).toEqual(expected)
})
