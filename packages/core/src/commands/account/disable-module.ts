import type { Run } from '../../command-line/declare.js'
import { proposed } from '../../command-line/results/proposed.js'
import { badInput } from '../../errors.js'
import { predecessorOf } from '../../safe/abi.js'
import { openLiveAccount, storeProposal } from '../../workflows/propose/propose.js'
import { selfCall } from '../../workflows/propose/settings-change.js'
import { resolveAddress } from '../../workflows/resolve/addresses.js'
import type { disableModule } from './index.js'

export const run: Run<typeof disableModule> = async (context, input) => {
  const account = await openLiveAccount(context, input.account)
  const { modules } = account.live.safe
  const module = await resolveAddress(context, account.chain, input.module, 'The module')
  if (!modules.includes(module)) throw badInput(`${module} is not enabled.`, '`safe account info` lists the modules.')
  const call = selfCall(account.address, 'disableModule', [predecessorOf(modules, module), module])
  const transaction = await storeProposal(context, account, call, input)
  return proposed(account, transaction, 'Disable module transaction created', { module }, [['Module', module]])
}
