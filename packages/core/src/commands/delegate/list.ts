import type { Run } from '../../command-line/declare.js'
import { ServiceClient } from '../../network/service-client.js'
import { fields } from '../../view/layout.js'
import { openLiveAccount } from '../../workflows/propose/propose.js'
import { delegationsOf } from '../../workflows/sync/delegates.js'
import type { list } from './index.js'

export const run: Run<typeof list> = async (context, input) => {
  const account = await openLiveAccount(context, input.account)
  const service = await ServiceClient.open(context, account.chain)
  const listed = await context.ui.progress('Asking the service', () => delegationsOf(service, account))
  const delegates = listed.map((each) => ({
    ...each,
    active: account.live.safe.owners.includes(each.delegator) && !(Date.parse(each.expiryDate ?? '') < Date.now()),
  }))
  const view = delegates.flatMap(({ delegate, delegator, safe, label, expiryDate, active }) => [
    '',
    ...fields([
      ['Delegate', `${delegate}${active ? '' : ' (no longer in force)'}`],
      ['For', `${delegator}${safe ? '' : ', on all their Safes'}`],
      ['Label', label],
      ['Expires', expiryDate],
    ]),
  ])
  return {
    message: 'Delegates retrieved',
    data: { delegates },
    view: view.length > 0 ? view.slice(1) : ['The service lists no delegate.'],
  }
}
