import { readPinned } from '../../scripts/pinned-packages.js'
import { alice } from './anvil.js'
import { approvalOf, execution } from './signing.js'

export const PERMIT2 = '0x000000000022D473030F116dDEE9F6B43aC78BA3'

/** Uniswap's own bytecode, at its address. The domain separator that it has cached is wrong on chain 31337: ask it. */
export function installPermit2(chain) {
  const source = readPinned('@uniswap/v4-periphery@1.0.3', 'lib/permit2/test/utils/DeployPermit2.sol')
  return chain.request('anvil_setCode', PERMIT2, `0x${/hex"(\w+)"/.exec(source)[1]}`)
}

/** Alice executes alone, with no help from the product. It returns the hash of the Ethereum transaction. */
export const executeAlone = async (chain, safe, tx) =>
  (await chain.send({ from: alice.address, to: safe.address, data: execution(tx, approvalOf(alice)) })).transactionHash
