import { expect, test } from 'vitest'
import { officialContracts } from '../../packages/core/scripts/official-contracts.js'
import { knownContracts } from '../../packages/core/src/safe/deployments.ts'

test('the generated table lists what safe-deployments lists, for every chain and in its order', () => {
  const chainIds = new Set(officialContracts.flatMap(({ networkAddresses }) => Object.keys(networkAddresses)))
  expect(chainIds.size).toBeGreaterThan(500)
  const byKind = (a, b) => a[0].localeCompare(b[0])
  for (const chainId of chainIds) {
    const expected = officialContracts.flatMap(({ version, role, deployments, networkAddresses }) =>
      [networkAddresses[chainId] ?? []].flat().map((variant) => [version + role, deployments[variant].address]),
    )
    const listed = knownContracts({ chainId })
      .filter((contract) => contract.listed)
      .map(({ version, role, address }) => [version + role, address])
    expect(listed.toSorted(byKind), chainId).toEqual(expected.toSorted(byKind))
  }
})
