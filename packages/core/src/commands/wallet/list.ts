import type { Run } from '../../command-line/declare.js'
import { SANDBOX_WALLETS } from '../../store/sandbox.js'
import { type Wallet, walletsRecord } from '../../store/wallets.js'
import { nextStep, table } from '../../view/layout.js'
import { dim } from '../../view/text.js'

export const run: Run = async ({ storage }) => {
  const { active, wallets } = await walletsRecord.read(storage)
  const describe = ({ name, address, type }: Wallet) => ({ name, address, type, active: address === active })
  const [own, builtIn] = [wallets.map(describe), SANDBOX_WALLETS.map(describe)]
  const rows = own.map((wallet) => [wallet.active ? '*' : '', wallet.name, wallet.address, wallet.type])
  return {
    message: 'Wallets retrieved',
    data: { wallets: own, sandboxWallets: builtIn },
    view: [
      ...(own.length > 0
        ? table(['', 'Name', 'Address', 'Type'], rows)
        : ['You have no wallet yet.', nextStep('wallet create')]),
      '',
      dim(`On the sandbox only: ${builtIn.map(({ name, active }) => (active ? `${name} (active)` : name)).join(', ')}`),
    ],
  }
}
