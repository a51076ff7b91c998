import type { Address, Hex } from 'viem'
import { encodeExecution } from '../safe/abi.js'
import { word } from '../safe/slots.js'
import type { SafeTransaction } from '../safe/transaction.js'
import { type CallResult, call } from './eth.js'
import { estimateGas, wouldRevert } from './fees.js'
import { type Rpc, unlessRefused } from './rpc.js'
import type { SafeState } from './safe-state.js'

const succeeded = (result: CallResult | undefined): boolean => result?.ok === true && result.data === word(1)

/** Up to 1.4.1 a Safe drops the reason for a failed call, so the call is made again as the Safe. */
async function innerReason(rpc: Rpc, safe: SafeState, tx: SafeTransaction): Promise<string> {
  if (tx.operation === 1) return ''
  if (tx.value > safe.balance) return ': the Safe holds less than it would send'
  const result = await call(rpc, { ...tx, from: safe.domain.safe }).catch(unlessRefused)
  return result?.ok === false ? `: ${result.reason}` : ''
}

/** Runs an execution without sending it, and returns a gas limit with which the Safe's own call succeeds. */
export async function dryRunExecution(
  rpc: Rpc,
  safe: SafeState,
  tx: SafeTransaction,
  signatures: Hex,
  from: Address,
): Promise<bigint> {
  const request = { from, to: safe.domain.safe, data: encodeExecution(tx, signatures) }
  const estimating = estimateGas(rpc, request)
  const [result] = await Promise.all([call(rpc, request), estimating.catch(() => undefined)])
  if (!succeeded(result)) {
    const reason = result.ok ? 'the call that the Safe makes failed, which would use up the nonce' : result.reason
    throw wouldRevert(result.ok || reason.includes('GS013') ? reason + (await innerReason(rpc, safe, tx)) : reason)
  }
  const estimate = await estimating
  if (safe.domain.signsChainId && tx.safeTxGas === 0n && tx.gasPrice === 0n) return estimate

  // Here a failed call does not revert, so the node's estimate may be just enough for it to run out of gas.
  const limits = [1n, 2n, 4n, 8n, 16n, 32n, 64n]
    .map((factor) => estimate * factor)
    .filter((gas, index) => index === 0 || gas <= safe.block.gasLimit)
  const trials = await Promise.all(limits.map((gas) => call(rpc, { ...request, gas }).catch(unlessRefused)))
  const enough = limits.find((_, index) => succeeded(trials[index]))
  if (!enough) throw wouldRevert('the call that the Safe makes needs more gas than a block has')
  return (enough * 11n) / 10n
}
