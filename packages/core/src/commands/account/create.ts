import type { Run } from '../../command-line/declare.js'
import { labelled, readLabels } from '../../store/address-book.js'
import { prefixed } from '../../store/chains.js'
import { done, fields, nextStep } from '../../view/layout.js'
import { createAccount } from '../../workflows/accounts/create.js'
import { accountFields, accountWord } from '../../workflows/resolve/accounts.js'
import { deployAccount } from './deploy.js'
import type { create } from './index.js'

export const run: Run<typeof create> = async (context, input) => {
  const { storage, ui } = context
  const account = await createAccount(context, input)
  const { chain, address, saved } = account
  const { owners, threshold, saltNonce, version } = saved.creation
  const labels = await readLabels(storage, chain)
  const message = 'Safe created successfully'
  const summary = [
    done(message),
    ...fields([
      ['Name', saved.name],
      ['Address', prefixed(chain, address)],
      ['Version', `${version}, salt nonce ${saltNonce}${input.multichain ? ', multichain' : ''}`],
      ['Threshold', `${threshold} of ${owners.length}`],
      ['Owners', ...owners.map((owner) => labelled(labels, owner))],
    ]),
  ]
  const offers = ui.canAsk && !input.noDeploy && !context.options.yes && !context.options.offline
  if (offers) ui.show(summary)
  if (offers && (await ui.offer('Deploy it now?'))) return deployAccount(context, account, {})
  return {
    message,
    data: { ...accountFields(account), deployed: false, owners, threshold, saltNonce, version },
    view: [
      ...(offers ? [] : summary),
      nextStep(`account deploy ${accountWord(account)}`),
      ...(input.multichain
        ? [nextStep(`account add-chain ${accountWord(account)} --chain-id <chain>`, 'Elsewhere')]
        : []),
    ],
  }
}
