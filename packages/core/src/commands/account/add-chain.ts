import type { Run } from '../../command-line/declare.js'
import { succeeded } from '../../command-line/results/succeeded.js'
import { nextStep } from '../../view/layout.js'
import { addChain } from '../../workflows/accounts/add-chain.js'
import { accountFields, accountWord } from '../../workflows/resolve/accounts.js'
import type { addChain as declaration } from './index.js'

export const run: Run<typeof declaration> = async (context, input) => {
  const { account, found, findings } = await addChain(context, input)
  const { owners, threshold, saltNonce, version } = account.saved.creation
  const data = {
    ...accountFields(account),
    ...{ deployed: false, owners, threshold, saltNonce, version },
    ...{ source: found.source, creationTx: found.txHash, findings },
  }
  const message = `Saved as ${account.saved.name}, and not yet deployed on ${account.chain.name}`
  return succeeded(message, data, [], nextStep(`account deploy ${accountWord(account)}`))
}
