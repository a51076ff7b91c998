import type { Run } from '../../command-line/declare.js'
import { proposedChange } from '../../command-line/results/proposed.js'
import { badInput } from '../../errors.js'
import { predecessorOf } from '../../safe/abi.js'
import { givenOrAsked } from '../../view/questions.js'
import { ruledOutByQueue, selfCall } from '../../workflows/propose/settings-change.js'
import { openSettings, storeSettingsChange } from '../../workflows/propose/settings-proposal.js'
import { oneOfAddresses } from '../../workflows/resolve/address-questions.js'
import { resolveAddress } from '../../workflows/resolve/addresses.js'
import type { disableModule } from './index.js'

export const run: Run<typeof disableModule> = async (context, input) => {
  const account = await openSettings(context, input)
  const { modules } = account.settings
  if (input.module === undefined && modules.length === 0)
    throw badInput('This Safe has no module.', '`safe account info` shows its settings.')
  const question = oneOfAddresses(context, account.chain, 'The module', modules)
  const module = await givenOrAsked(context.ui, input.module, 'The module', question, async (text, what) => {
    const module = await resolveAddress(context, account.chain, text, what)
    if (modules.includes(module)) return module
    if (account.live.safe.modules.includes(module)) throw ruledOutByQueue(account, `${module} is no longer enabled`)
    throw badInput(`${module} is not enabled.`, '`safe account info` lists the modules.')
  })
  const call = selfCall(account.address, 'disableModule', [predecessorOf(modules, module), module])
  const transaction = await storeSettingsChange(context, account, call)
  return proposedChange(account, transaction, 'Disable module transaction created', { module }, [['Module', module]])
}
