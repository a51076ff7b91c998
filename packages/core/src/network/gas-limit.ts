import type { Address, Hex } from 'viem'
import { revertedError, type SafeError } from '../errors.js'
import { GAS_CAP } from '../evm/fork.js'
import { brief } from '../view/harmless.js'
import { callParameters, revertReasonOf } from './eth.js'
import { cannotPayGas } from './fees.js'
import type { Rpc } from './rpc.js'
import { RpcRefusal } from './rpc-errors.js'

/** What checking one more signature costs a Safe, rounded up. */
export const SIGNATURE_GAS = 5000n

export const wouldRevert = (reason: string, hint = 'Nothing was sent.'): SafeError =>
  revertedError(`The dry run failed: ${reason}.`, hint)

export const SPLIT_HINT = 'Nothing was sent. Make smaller transactions; `safe tx batch --split` divides a batch.'

/** The least gas with which the node says that a transaction succeeds. */
export async function estimateGas(
  rpc: Rpc,
  request: { from: Address; to: Address; data: Hex; value?: bigint },
  block?: Hex,
): Promise<bigint> {
  try {
    // Not every node takes a block here, so none is named without need.
    return await rpc.quantity('eth_estimateGas', callParameters(request), ...(block ? [block] : []))
  } catch (error) {
    if (error instanceof RpcRefusal && error.saysTooPoor)
      throw cannotPayGas(`${request.from} has too little to pay for gas.`)
    if (error instanceof RpcRefusal && error.saysNeedsMoreGas)
      throw wouldRevert(`it needs more gas than one transaction may have (${brief(error.reason)})`, SPLIT_HINT)
    throw wouldRevert(revertReasonOf(error))
  }
}

/**
 * A fifth more than is needed, unless that would break a ceiling under which the need fits. A need above the cap is
 * left to the node, since not every chain has the cap.
 */
export function gasLimitFor(needed: bigint, blockGasLimit: bigint): bigint {
  let limit = (needed * 6n) / 5n
  for (const ceiling of [GAS_CAP, blockGasLimit]) {
    if (needed <= ceiling && limit > ceiling) limit = ceiling
  }
  return limit
}

/** The chain's own cap, from a rejection such as "transaction gas limit too high (cap: 16777216, tx: 17931834)". */
export function gasCapNamedBy({ reason }: RpcRefusal): bigint | undefined {
  const cap = /gas.{0,40}\bcap\W{1,3}(\d{1,12})\b/i.exec(reason)?.[1]
  return cap && !/fee|tip/i.test(reason) ? BigInt(cap) : undefined
}
