import type { Run } from '../../command-line/declare.js'
import { succeeded } from '../../command-line/results/succeeded.js'
import { explorerLink } from '../../store/chains.js'
import { spendLimit } from '../../workflows/limits/spend.js'
import { readTerms } from '../../workflows/limits/terms.js'
import { openLiveAccount } from '../../workflows/propose/propose.js'
import { parseAccepted } from '../../workflows/sign/dangers.js'
import type { spend } from './index.js'

export const run: Run<typeof spend> = async (context, input) => {
  parseAccepted(input.acceptRisk)
  const account = await openLiveAccount(context, input.account)
  const { chain, address } = account
  const payment = await readTerms(context, account, input, 'To')
  const { txHash } = await spendLimit(context, account, payment, input)
  const explorerUrl = explorerLink(chain, 'tx', txHash)
  const data = { txHash, explorerUrl, ...payment, safeAddress: address, chainId: chain.chainId, chainName: chain.name }
  return succeeded('Paid from the spending limit', data, [
    ['Tx hash', txHash],
    ['Explorer', explorerUrl],
  ])
}
