import type { Run } from '../../command-line/declare.js'
import { proposed } from '../../command-line/results/proposed.js'
import { openLiveAccount, storeProposal } from '../../workflows/propose/propose.js'
import { upgradeCall } from '../../workflows/propose/upgrade.js'
import type { upgrade } from './index.js'

export const run: Run<typeof upgrade> = async (context, input) => {
  const account = await openLiveAccount(context, input.account)
  const { call, version } = await upgradeCall(context, account, input.safeVersion)
  const from = account.live.safe.version
  const transaction = await storeProposal(context, account, call, { nonce: input.nonce })
  return proposed(account, transaction, 'Upgrade transaction created', { from, version }, [
    ['Upgrade', `${from} to ${version}`],
  ])
}
