import type { Address } from 'viem'
import { formatAmount } from '../view/amounts.js'
import type { Action } from './actions.js'
import { fn, type Protocol } from './define.js'
import { phrase } from './phrase.js'

function atVault(vault: Address, verb: string, amount: bigint, receiver: Address, takesAtMost?: bigint): Action[] {
  const sentence = phrase`${verb} (${formatAmount(amount, 0)} base units) at the vault ${vault}, for ${receiver}`
  return [{ kind: 'vault', vault, receiver, takesAtMost, sentence }]
}

export const erc4626: Protocol = {
  functions: [
    fn('deposit(uint256 assets, address receiver)', {
      actions: ({ assets, receiver }, call) => atVault(call.to, 'Deposit assets', assets, receiver, assets),
    }),
    fn('mint(uint256 shares, address receiver)', {
      actions: ({ shares, receiver }, call) => atVault(call.to, 'Mint shares', shares, receiver),
    }),
    fn('withdraw(uint256 assets, address receiver, address owner)', {
      actions: ({ assets, receiver }, call) => atVault(call.to, 'Withdraw assets', assets, receiver, 0n),
    }),
    fn('redeem(uint256 shares, address receiver, address owner)', {
      actions: ({ shares, receiver }, call) => atVault(call.to, 'Redeem shares', shares, receiver, 0n),
    }),
  ],
}
