import type { Run } from '../../command-line/declare.js'
import { SANDBOX_WALLETS } from '../../store/sandbox.js'
import { isConnected, type Wallet, walletsRecord } from '../../store/wallets.js'
import { nextStep, table } from '../../view/layout.js'
import { dim } from '../../view/text.js'
import { reachedBy } from '../../workflows/wallets/reached-by.js'

export const run: Run = async ({ storage }) => {
  const { active, wallets } = await walletsRecord.read(storage)
  const describe = (wallet: Wallet) => {
    const { name, address, type } = wallet
    return { name, address, type, active: address === active, via: isConnected(wallet) ? reachedBy(wallet) : undefined }
  }
  const [own, builtIn] = [wallets.map(describe), SANDBOX_WALLETS.map(describe)]
  const rows = own.map((wallet) => [wallet.active ? '*' : '', wallet.name, wallet.address, wallet.type])
  const connections = own.flatMap(({ name, via }) => (via ? [dim(`${name} is connected to ${via}`)] : []))
  return {
    message: 'Wallets retrieved',
    data: { wallets: own, sandboxWallets: builtIn },
    view: [
      ...(own.length > 0
        ? table(['', 'Name', 'Address', 'Type'], rows)
        : ['You have no wallet yet.', nextStep('wallet connect'), nextStep('wallet create')]),
      '',
      ...connections,
      dim(`On the sandbox only: ${builtIn.map(({ name, active }) => (active ? `${name} (active)` : name)).join(', ')}`),
    ],
  }
}
