import type { Run } from '../../command-line/declare.js'
import { selectStored } from '../../command-line/select.js'
import { parseName } from '../../formats/values.js'
import { assertNameFree, changeWallet, walletsRecord } from '../../store/wallets.js'
import { givenOrAsked } from '../../view/questions.js'
import type { rename } from './index.js'

export const run: Run<typeof rename> = async (context, input) => {
  // With the wallet named by a flag, a lone argument is the new name.
  const shifted = input.newName === undefined && (input.name ?? input.address) !== undefined
  const wallet = await selectStored(context, shifted ? { ...input, wallet: undefined } : input)
  const given = shifted ? input.wallet : input.newName
  const { wallets } = await walletsRecord.read(context.storage)
  const rest = wallets.filter(({ address }) => address !== wallet.address)
  const readName = (text: string, what: string): string => {
    const name = parseName(text, given === undefined ? what : 'The new name')
    assertNameFree(rest, name)
    return name
  }
  const hint = 'See `safe wallet rename --help`.'
  const name = await givenOrAsked(context.ui, given, '<newName>', { message: 'New name' }, readName, hint)
  await changeWallet(context.storage, wallet, (held, others) => {
    assertNameFree(others, name)
    return { ...held, name }
  })
  return { message: 'Wallet renamed successfully', data: { name, address: wallet.address } }
}
