import { parseTransaction } from 'viem'
import { expect, test } from 'vitest'
import { hasKnownType } from '../../packages/core/src/protocols/lookup.ts'
import { corpusFiles, corpusJson } from '../support/corpus.js'
import { explainAll } from '../support/review.js'

const FOLDER = 'erc7730/registry/uniswap/testsv2'
const examples = corpusFiles(FOLDER, '.json').flatMap((file) => corpusJson(FOLDER, file).tests)

test.each(examples.filter(({ data }) => data))('the type of "$description" is known to the letter', ({ data }) => {
  expect(hasKnownType(data)).toBe(true)
})

test.each(examples.filter(({ rawTx }) => rawTx))('the real "$description" is read as a swap', ({ rawTx }) => {
  const { to, data } = parseTransaction(rawTx)
  const [{ actions, assumes }] = explainAll({ to, data })
  expect(actions).toMatchObject([{ kind: 'exchange' }])
  expect(assumes).toBeUndefined()
})
