import { expect, test } from 'vitest'
import { codes, said } from '../../../../../test/support/review.js'
import { checkWitnesses } from './witnesses.js'

const agrees = { url: 'a', status: 'agrees' } as const
const lags = { url: 'b', status: 'lags', reason: 'B lags' } as const
const contradicts = { url: 'c', status: 'contradicts', reason: 'C contradicts the RPC on the owners' } as const

test('one contradiction is a danger, whoever else agrees', () => {
  const findings = checkWitnesses({ status: 'contradicted', confirmedBy: 1, witnesses: [agrees, lags, contradicts] })
  expect(findings).toMatchObject([{ code: 'state-contradicted', level: 'danger' }])
  expect(said(findings)).toContain('on the owners')
})

test('when no witness agrees, the warning says why', () => {
  const findings = checkWitnesses({ status: 'unconfirmed', confirmedBy: 0, witnesses: [lags] })
  expect(codes(findings)).toEqual(['state-unconfirmed'])
  expect(said(findings)).toContain('B lags')
})

test('confirmed state, or a chain with no witness, raises nothing', () => {
  expect(checkWitnesses({ status: 'confirmed', confirmedBy: 1, witnesses: [agrees, lags] })).toEqual([])
  expect(checkWitnesses({ status: 'unconfirmed', confirmedBy: 0, witnesses: [] })).toEqual([])
})
