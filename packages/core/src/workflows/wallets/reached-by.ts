import { maskUrl } from '../../network/http.js'
import type { ConnectedWallet } from '../../store/wallets.js'
import { brief } from '../../view/harmless.js'

/** Where a connected wallet is, fit to be shown: a URL may hold a secret, and an `rdns` is outside text. */
export const reachedBy = (wallet: ConnectedWallet): string =>
  wallet.type === 'rpc' ? maskUrl(wallet.url) : brief(wallet.rdns, 100)
