import { encodeFunctionData, erc20Abi } from 'viem'
import { expect, test } from 'vitest'
import { calldataDigest } from './digests.js'

test("the Calldata Digest of ERC-8213's example", () => {
  const args = ['0x4675c7e5baafbffbca748158becba61ef3b0a263', 10n ** 18n]
  expect(calldataDigest(encodeFunctionData({ abi: erc20Abi, functionName: 'transfer', args }))).toBe(
    '0x812cee5d9cc7461c04bbcd7b70af9c28b243ac5d74d3453b008b93b7dac69985',
  )
})
