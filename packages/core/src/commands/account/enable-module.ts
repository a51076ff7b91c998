import type { Run } from '../../command-line/declare.js'
import { proposedChange } from '../../command-line/results/proposed.js'
import { badInput } from '../../errors.js'
import { getCode } from '../../network/eth.js'
import { givenOrAsked } from '../../view/questions.js'
import { ruledOutByQueue, selfCall } from '../../workflows/propose/settings-change.js'
import { openSettings, storeSettingsChange } from '../../workflows/propose/settings-proposal.js'
import { anyAddress } from '../../workflows/resolve/address-questions.js'
import { resolveAddress } from '../../workflows/resolve/addresses.js'
import type { enableModule } from './index.js'

export const run: Run<typeof enableModule> = async (context, input) => {
  const account = await openSettings(context, input)
  const question = anyAddress(context, account.chain, 'The module', [account.address, ...account.settings.modules])
  const module = await givenOrAsked(context.ui, input.module, 'The module', question, async (text, what) => {
    const module = await resolveAddress(context, account.chain, text, what)
    if (account.settings.modules.includes(module)) {
      if (!account.live.safe.modules.includes(module)) throw ruledOutByQueue(account, `${module} is already enabled`)
      throw badInput(`${module} is already enabled.`, '`safe account info` lists the modules.')
    }
    if (BigInt(module) <= 1n) throw badInput(`${module} cannot be a module.`, 'Check the address.')
    return module
  })
  if ((await getCode(account.live.rpc, module)) === '0x')
    context.ui.warn(`${module} has no code: whoever holds its key could empty the Safe alone.`)
  const transaction = await storeSettingsChange(context, account, selfCall(account.address, 'enableModule', [module]))
  return proposedChange(account, transaction, 'Enable module transaction created', { module }, [['Module', module]])
}
