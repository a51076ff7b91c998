import { numberToHex } from 'viem'
import { hasCode } from '../../errors.js'
import { getBlock } from '../../network/eth.js'
import { isMissingBlock } from '../../network/rpc-errors.js'
import { isZkSyncChain } from '../../safe/deployments.js'
import type { SimulationRequest } from './execution.js'
import { onEvm } from './on-evm.js'
import { onNode } from './on-node.js'
import { type Simulation, skipped } from './simulation.js'

/** A node that lacks the block is no reason to skip: that error is thrown on. */
async function simulateAtBlock(request: SimulationRequest): Promise<Simulation> {
  try {
    return await (isZkSyncChain(request.proposal.chainId)
      ? onNode(request, 'this chain has a virtual machine of its own')
      : onEvm(request))
  } catch (error) {
    if (hasCode(error, 'cancelled') || isMissingBlock(error)) throw error
    return skipped(hasCode(error, 'network') ? error.message.replace(/\.$/, '') : 'the embedded EVM could not run it')
  }
}

export async function simulate(request: SimulationRequest): Promise<Simulation> {
  const { live, proposal } = request
  if (proposal.tx.nonce < live.safe.nonce) return skipped('its nonce is already used')
  if (proposal.tx.nonce === 2n ** 256n - 1n || proposal.signsChainId !== live.safe.domain.signsChainId)
    return skipped('this Safe can never execute it')
  try {
    return await simulateAtBlock(request)
  } catch (error) {
    if (!isMissingBlock(error)) throw error
    // The newest block was waited for in vain. The nodes that serve state may always be one behind.
    const block = await getBlock(live.rpc, numberToHex(live.safe.block.number - 1n))
    return simulateAtBlock({ ...request, live: { ...live, safe: { ...live.safe, block } } })
  }
}
