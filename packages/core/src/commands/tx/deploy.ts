import type { Run } from '../../command-line/declare.js'
import { proposed } from '../../command-line/results/proposed.js'
import { parseValue } from '../../formats/amounts.js'
import { readDraft } from '../../store/drafts.js'
import { ownerOf } from '../../workflows/draft/add.js'
import { previewOf } from '../../workflows/draft/proposal.js'
import { constructorFindings, deploymentCall } from '../../workflows/propose/deployment.js'
import { openAccount, storeProposal } from '../../workflows/propose/propose.js'
import { resolveAccount } from '../../workflows/resolve/accounts.js'
import type { deploy } from './index.js'

export const run: Run<typeof deploy> = async (context, input) => {
  const account = await openAccount(context, await resolveAccount(context, input.account))
  const { call, address } = await deploymentCall(context, account, input, parseValue(input.value, '--value'))
  const transaction = await storeProposal(context, account, call, input)
  const proposal =
    'added' in transaction
      ? await previewOf(context, account, await readDraft(context.storage, ownerOf(account)), input)
      : transaction
  const findings = await constructorFindings(context, account, proposal)
  for (const { message } of findings) context.ui.warn(message)
  return proposed(account, transaction, 'Transaction created successfully', { address, findings }, [
    ['Deploys at', address],
  ])
}
