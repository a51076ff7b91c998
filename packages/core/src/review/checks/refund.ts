import { zeroAddress } from 'viem'
import { COIN } from '../../protocols/actions.js'
import type { Asset } from '../../safe/transfers.js'
import type { ExplainedCall } from '../decode/explain.js'
import { type Finding, finding } from '../findings.js'
import type { Facts } from './facts.js'

export function checkRefund({ refund, from }: ExplainedCall, { words }: Facts): Finding[] {
  if (!refund || refund.gasPrice === 0n) return []
  const { gasPrice, gasToken, baseGas, refundReceiver } = refund
  const asset: Asset = gasToken === zeroAddress ? COIN : { standard: 'erc20', token: gasToken }
  const receiver = refundReceiver === zeroAddress ? 'whoever executes it' : words.name(refundReceiver)
  const message = `Besides the call, and even if it fails, ${words.name(from)} pays ${receiver} ${words.amount(asset, gasPrice)} for each unit of gas used, plus ${words.amount(asset, baseGas * gasPrice)} for baseGas.`
  const cap = asset === COIN ? " From Safe 1.1.1 the price is capped at the sender's own." : ''
  return [finding('gas-refund', message + cap)]
}
