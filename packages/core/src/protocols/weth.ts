import { zeroAddress } from 'viem'
import { transfer } from './actions.js'
import { event, fn, type Protocol } from './define.js'
import { erc20Asset } from './erc20.js'

export const weth: Protocol = {
  functions: [fn('deposit()'), fn('withdraw(uint256 amount)')],
  events: [
    event('Deposit(address indexed to, uint256 amount)', {
      effects: ({ to, amount }, { contract }) => [transfer(erc20Asset(contract), zeroAddress, to, amount)],
      repeatsMint: true,
    }),
    event('Withdrawal(address indexed from, uint256 amount)', {
      effects: ({ from, amount }, { contract }) => [transfer(erc20Asset(contract), from, zeroAddress, amount)],
      repeatsMint: true,
    }),
  ],
}
