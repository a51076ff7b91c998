import type { Context } from '../../context.js'
import { formatCoin } from '../../view/amounts.js'
import type { Input, Outcome } from '../declare.js'
import { resolveAccount } from '../shared/accounts.js'
import { addressResolver } from '../shared/addresses.js'
import { proposed, storeProposal, targetOf } from '../shared/propose.js'
import { readFieldFlags } from './field-flags.js'
import type { create } from './index.js'

export async function run(context: Context, input: Input<typeof create>): Promise<Outcome> {
  const account = await resolveAccount(context, input.account)
  const call = await readFieldFlags(input, await addressResolver(context, account.chain))
  const transaction = await storeProposal(context, await targetOf(context, account), call, input)
  return proposed(account, transaction, 'Transaction created successfully', {}, [
    ['To', call.to],
    ['Value', formatCoin(call.value, account.chain)],
  ])
}
