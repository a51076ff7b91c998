import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { commandReference } from './reference.js'

// Not a file snapshot, which a test run can write.
test('the committed command reference is current', () => {
  const committed = readFileSync(new URL('../../../../docs/command-reference.md', import.meta.url), 'utf8')
  expect(committed, 'Run `npm run reference`, and commit the result').toBe(commandReference())
})
