import { zeroAddress } from 'viem'
import { transfer } from './actions.js'
import { event, fn, type Protocol } from './define.js'
import { erc20Asset } from './erc20.js'
import { phrase } from './phrase.js'

export const weth: Protocol = {
  functions: [
    fn('deposit()', { heading: (_, { to }) => phrase`Wrap the coin, or deposit it, at ${to}` }),
    fn('withdraw(uint256 amount)', {
      heading: ({ amount }, { to }) => phrase`Unwrap or withdraw ${{ asset: erc20Asset(to), amount }}`,
    }),
  ],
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
