import type { ExtensionsConnection, ExtensionsPort, WalletReply } from '@safe-cli/core'
import { cancelled, walletError } from '@safe-cli/core/adapter'
import { findWallets, type Wallet } from './discovery.js'
import { assertListedMethod } from './methods.js'
import { errorReply, resultReply } from './outside-values.js'

/** In a page that has only just loaded, a wallet may not have started yet. */
const LATE_WALLET_MS = 1500

async function ask({ provider }: Wallet, method: string, params: readonly unknown[]): Promise<WalletReply> {
  try {
    return resultReply(await provider.request({ method, params }))
  } catch (error) {
    return errorReply(error)
  }
}

/** To the wallets in this page. */
export function connectToWallets(): ExtensionsConnection {
  const listed = new Map<string, Wallet>()
  const closing = new AbortController()
  const closed = () => walletError('The connection to the wallet is closed.', 'Reject any request that it still shows.')
  return {
    async list() {
      const wallets = await findWallets(LATE_WALLET_MS)
      for (const wallet of wallets) listed.set(wallet.extension.id, wallet)
      return wallets.map(({ extension }) => extension)
    },
    async request(id, method, params) {
      assertListedMethod(method)
      if (closing.signal.aborted) throw closed()
      const wallet = listed.get(id)
      if (!wallet) throw walletError('That wallet is not in this browser.', 'Run the command again.')
      // EIP-1193 has no way to take a request back, so closing only ends the wait.
      return new Promise((resolve, reject) => {
        closing.signal.addEventListener('abort', () => reject(closed()))
        void ask(wallet, method, params).then(resolve)
      })
    },
    close: async () => closing.abort(),
  }
}

export const browserExtensions: ExtensionsPort = {
  detect: async () => (await findWallets(0)).map(({ extension }) => extension),
  async open(signal) {
    if (signal.aborted) throw cancelled()
    return connectToWallets()
  },
}
