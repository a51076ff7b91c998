import { expect, test } from 'vitest'
import { codes, facts } from '../../../../../test/support/review.js'
import { checkOrder } from './order.js'

test.each([
  [{}, ['open-order']],
  [{ isPresigned: true }, ['presigned-order']],
  [{ asksNothing: true }, ['nothing-in-return', 'open-order']],
  [{ kind: 'revocation' }, []],
])('%o', (more, expected) => {
  expect(codes(checkOrder({ kind: 'order', ...more }, facts()))).toEqual(expected)
})
