import { quote, walletError } from '@safe-cli/core/adapter'

/** All that a wallet is ever asked, each with what it leaves the user to do. */
export const METHODS: ReadonlyMap<string, string> = new Map([
  ['eth_accounts', 'list its accounts'],
  ['eth_requestAccounts', 'unlock and connect an account'],
  ['eth_chainId', 'name its network'],
  ['eth_getBlockByNumber', 'name a recent block'],
  ['wallet_switchEthereumChain', 'switch network'],
  ['eth_signTypedData_v4', 'sign'],
  ['eth_sendTransaction', 'send a transaction'],
])

export function assertListedMethod(method: string): void {
  if (!METHODS.has(method))
    throw walletError(`${quote(method)} is not a request that safe makes of a wallet.`, 'Report this as a fault.')
}
