import { readFileSync } from 'node:fs'
import { compile } from '../../packages/core/scripts/solidity.js'

/** Compiles a file in test/contracts. */
export const contractsIn = (name) => compile(readFileSync(new URL(`../contracts/${name}.sol`, import.meta.url), 'utf8'))

export const { TestToken } = compile(
  readFileSync(new URL('../../packages/core/contracts/TestToken.sol', import.meta.url), 'utf8'),
)

/** A token with six decimals, of which `holder` has a million. */
export async function deployToken(chain, holder) {
  const address = await chain.deploy(TestToken)
  await chain.send({ to: address, abi: TestToken.abi, functionName: 'mint', args: [holder, 10n ** 12n] })
  return {
    address,
    balanceOf: (owner) =>
      chain.client.readContract({ address, abi: TestToken.abi, functionName: 'balanceOf', args: [owner] }),
  }
}
