import type { Run } from '../../command-line/declare.js'
import { proposed } from '../../command-line/results/proposed.js'
import { readFieldFlags } from '../../command-line/safe-flags.js'
import { formatCoin } from '../../view/amounts.js'
import { openAccount, storeProposal } from '../../workflows/propose/propose.js'
import { resolveAccount } from '../../workflows/resolve/accounts.js'
import { proposalResolver } from '../../workflows/resolve/addresses.js'
import type { create } from './index.js'

export const run: Run<typeof create> = async (context, input) => {
  const account = await resolveAccount(context, input.account)
  const call = await readFieldFlags(input, await proposalResolver(context, account.chain))
  const transaction = await storeProposal(context, await openAccount(context, account), call, input)
  return proposed(account, transaction, 'Transaction created successfully', {}, [
    ['To', call.to],
    ['Value', formatCoin(call.value, account.chain)],
  ])
}
