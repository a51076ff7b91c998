import { askFor } from '../../command-line/ask.js'
import type { CommandResult, Input } from '../../command-line/declare.js'
import { selectStored } from '../../command-line/select-wallet.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { parseName } from '../../formats/values.js'
import { assertNameFree, changeWallet } from '../../store/wallets.js'
import type { rename } from './index.js'

export async function run(context: Context, input: Input<typeof rename>): Promise<CommandResult> {
  // With the wallet named by a flag, a lone argument is the new name.
  const shifted = input.newName === undefined && (input.name ?? input.address) !== undefined
  const wallet = await selectStored(context, shifted ? { ...input, wallet: undefined } : input)
  const given = shifted ? input.wallet : input.newName
  if (given === undefined && !context.ui.canAsk)
    throw badInput('<newName> is missing.', 'See `safe wallet rename --help`.')
  const name = parseName(
    given ?? (await askFor(context, { about: 'New name', kind: 'name', required: true })),
    'The new name',
  )
  await changeWallet(context.storage, wallet, (held, others) => {
    assertNameFree(others, name)
    return { ...held, name }
  })
  return { message: 'Wallet renamed successfully', data: { name, address: wallet.address } }
}
