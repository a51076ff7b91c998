import type { Run } from '../../command-line/declare.js'
import { proposedChange } from '../../command-line/results/proposed.js'
import { openSettings, storeSettingsChange } from '../../workflows/propose/settings-proposal.js'
import { upgradeCall } from '../../workflows/propose/upgrade.js'
import type { upgrade } from './index.js'

export const run: Run<typeof upgrade> = async (context, input) => {
  const account = await openSettings(context, input)
  const { call, version } = await upgradeCall(context, account, input.safeVersion)
  const from = account.settings.version
  const transaction = await storeSettingsChange(context, account, call)
  return proposedChange(account, transaction, 'Upgrade transaction created', { from, version }, [
    ['Upgrade', `${from} to ${version}`],
  ])
}
