import type { CommandResult, Input } from '../../command-line/declare.js'
import { succeeded } from '../../command-line/results/succeeded.js'
import type { Context } from '../../context.js'
import { explorerLink, prefixed } from '../../store/chains.js'
import { type Field, nextStep } from '../../view/layout.js'
import { deploySafe } from '../../workflows/execute/deploy.js'
import { type Account, accountFields, accountWord, resolveAccount } from '../../workflows/resolve/accounts.js'
import type { deploy } from './index.js'

export async function deployAccount(
  context: Context,
  account: Account,
  input: Partial<Input<typeof deploy>>,
): Promise<CommandResult> {
  const { chain, address } = account
  const deployment = await deploySafe(context, account, input)
  const message = deployment?.isOurs ? 'Safe deployed successfully' : 'Safe is already deployed'
  const explorerUrl = explorerLink(chain, 'address', address)
  const data = { ...accountFields(account), deployed: true, txHash: deployment?.txHash, explorerUrl }
  const rows: Field[] = [
    ['Address', prefixed(chain, address)],
    ['Explorer', explorerUrl],
  ]
  return succeeded(message, data, rows, nextStep(`account info ${accountWord(account)}`))
}

export const run = async (context: Context, input: Input<typeof deploy>): Promise<CommandResult> =>
  deployAccount(context, await resolveAccount(context, input.account), input)
