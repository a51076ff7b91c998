import { type SafeError, walletError } from '@safe-cli/core/adapter'

export const unplugged = (): SafeError =>
  walletError('The Ledger was disconnected.', 'Nothing was signed. Plug it in, open the Ethereum app, and try again.')

export const heldElsewhere = (more = ''): SafeError =>
  walletError(
    'The Ledger is held by another program.',
    `Close Ledger Live, wallet extensions and other tabs that use it, and try again.${more}`,
  )
