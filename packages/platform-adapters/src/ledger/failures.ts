import { type SafeError, walletError } from '@safe-cli/core/adapter'

export const deviceFault = (message: string, hint: string): SafeError => walletError(message, hint)

export const unplugged = (): SafeError =>
  deviceFault('The Ledger was disconnected.', 'Nothing was signed. Plug it in, open the Ethereum app, and try again.')

export const heldElsewhere = (more = ''): SafeError =>
  deviceFault(
    'The Ledger is held by another program.',
    `Close Ledger Live, wallet extensions and other tabs that use it, and try again.${more}`,
  )
