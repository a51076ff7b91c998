import { askForMissing } from '../../command-line/ask.js'
import type { Run } from '../../command-line/declare.js'
import { selectStored } from '../../command-line/select.js'
import { parseName } from '../../formats/values.js'
import { assertNameFree, changeWallet } from '../../store/wallets.js'
import type { rename } from './index.js'

export const run: Run<typeof rename> = async (context, input) => {
  // With the wallet named by a flag, a lone argument is the new name.
  const shifted = input.newName === undefined && (input.name ?? input.address) !== undefined
  const wallet = await selectStored(context, shifted ? { ...input, wallet: undefined } : input)
  const given = shifted ? input.wallet : input.newName
  const question = { about: 'New name', kind: 'name', required: true } as const
  const text = given ?? (await askForMissing(context, '<newName>', 'See `safe wallet rename --help`.', question))
  const name = parseName(text, 'The new name')
  await changeWallet(context.storage, wallet, (held, others) => {
    assertNameFree(others, name)
    return { ...held, name }
  })
  return { message: 'Wallet renamed successfully', data: { name, address: wallet.address } }
}
