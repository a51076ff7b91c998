import type { Run } from '../../command-line/declare.js'
import { succeeded } from '../../command-line/results/succeeded.js'
import { badInput } from '../../errors.js'
import { parseAddress, parseName, parseUrl } from '../../formats/values.js'
import { addWallet, assertNameFree, assertNewWallet, walletsRecord } from '../../store/wallets.js'
import { shellWord } from '../../view/layout.js'
import { connectWallet } from '../../workflows/wallets/connect.js'
import { reachedBy } from '../../workflows/wallets/reached-by.js'
import type { connect } from './index.js'

export const run: Run<typeof connect> = async (context, input) => {
  const { storage } = context
  const name = parseName(input.name, '--name')
  const given = input.address === undefined ? undefined : parseAddress(input.address, '--address')
  const rpcUrl = input.rpcUrl === undefined ? undefined : parseUrl(input.rpcUrl, '--rpc-url')
  if (rpcUrl && input.extension !== undefined)
    throw badInput('--rpc-url and --extension each name a wallet.', 'Give one of them.')
  const { wallets } = await walletsRecord.read(storage)
  if (given) assertNewWallet(wallets, { name, address: given })
  else assertNameFree(wallets, name)

  const wallet = await connectWallet(context, { name, address: given, rpcUrl, extension: input.extension })
  await addWallet(storage, wallet)
  const { address, type } = wallet
  const isActive = (await walletsRecord.read(storage)).active === address
  return succeeded(
    'Wallet connected successfully',
    { name, address, type },
    [
      ['Name', name],
      ['Address', address],
      [type === 'rpc' ? 'Signer' : 'Extension', reachedBy(wallet)],
    ],
    ...(isActive ? [] : [`To sign with it by default, run \`safe wallet use ${shellWord(name)}\`.`]),
  )
}
