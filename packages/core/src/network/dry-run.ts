import type { Address, Hex } from 'viem'
import { hasCode } from '../errors.js'
import { GAS_CAP } from '../evm/fork.js'
import { encodeExecution } from '../safe/abi.js'
import { word } from '../safe/slots.js'
import type { SafeTransaction } from '../safe/transaction.js'
import { type CallResult, call } from './eth.js'
import { estimateGas, SIGNATURE_GAS, SPLIT_HINT, wouldRevert } from './gas-limit.js'
import type { Rpc } from './rpc.js'
import { unlessRefused } from './rpc-errors.js'
import type { SafeState } from './safe-state.js'

/** Some chains state a block gas limit that no transaction could pay for. */
const MOST_TRIAL_GAS = 100_000_000n

const succeeded = (result: CallResult | undefined): boolean => result?.ok === true && result.data === word(1)

/** Up to 1.4.1 a Safe drops the reason for a failed call, so the call is made again as the Safe. */
async function innerReason(rpc: Rpc, safe: SafeState, tx: SafeTransaction, block?: Hex): Promise<string> {
  if (tx.operation === 1) return ''
  if (tx.value > safe.balance) return ': the Safe holds less than it would send'
  const result = await call(rpc, { ...tx, from: safe.domain.safe }, block).catch(unlessRefused)
  return result?.ok === false ? `: ${result.reason}` : ''
}

/** Runs an execution without sending it, and returns the gas with which the Safe's own call succeeds. */
export async function dryRunExecution(
  rpc: Rpc,
  safe: SafeState,
  tx: SafeTransaction,
  { signatures, from }: { signatures: Hex; from: Address },
  block?: Hex,
): Promise<bigint> {
  const request = { from, to: safe.domain.safe, data: encodeExecution(tx, signatures) }
  const estimating = estimateGas(rpc, request, block)
  const [result] = await Promise.all([call(rpc, request, block), estimating.catch(() => undefined)])
  if (!succeeded(result)) {
    const reason = result.ok ? 'the call that the Safe makes failed, which would use up the nonce' : result.reason
    const isInner = result.ok || reason.includes('GS013')
    throw wouldRevert(isInner ? reason + (await innerReason(rpc, safe, tx, block)) : reason)
  }
  const estimate = await estimating.catch((error: unknown) => {
    // A node lets a call have more gas than an estimate, so only the estimate runs out.
    if (!hasCode(error, 'reverted')) throw error
    throw wouldRevert('it needs more gas than one transaction may have', SPLIT_HINT)
  })
  if (safe.domain.signsChainId && tx.safeTxGas === 0n && tx.gasPrice === 0n) return estimate

  // Here a failed call does not revert, so the node's estimate may be just enough for it to run out of gas.
  const doublings = Array.from({ length: 10 }, (_, index) => estimate << BigInt(index + 1))
  const ceilings = [GAS_CAP, safe.block.gasLimit].map((ceiling) => ceiling - SIGNATURE_GAS)
  const larger = [(estimate * 6n) / 5n, ...doublings, ...ceilings]
    .filter((gas) => gas > estimate && gas <= safe.block.gasLimit && gas <= MOST_TRIAL_GAS)
    .sort((a, b) => Number(a - b))
  const limits = [estimate, ...larger]
  const trials = await Promise.all(limits.map((gas) => call(rpc, { ...request, gas }, block).catch(unlessRefused)))
  const enough = limits.find((_, index) => succeeded(trials[index]))
  if (!enough) throw wouldRevert('the call that the Safe makes needs more gas than a block has', SPLIT_HINT)
  return enough
}
