import { SafeError, walletError } from '../../errors.js'

export const STATUS = { ok: 0x9000, retry: 0x6a00, badData: 0x6a80 } as const

export const wrongApp = (running?: string): SafeError =>
  walletError(
    `The Ethereum app is not open on the Ledger${running ? `; ${running} is` : ''}.`,
    'Open the Ethereum app on the device, and try again.',
  )

export const blindSigningOff = (): SafeError =>
  walletError(
    'Blind signing is off on the Ledger, and a Safe needs it.',
    "In the Ethereum app's settings on the device, turn on Blind signing.",
  )

export const garbled = (): SafeError =>
  walletError(
    'The Ledger gave an answer that makes no sense.',
    'Unplug it, plug it in again, and reopen the Ethereum app.',
  )

/** `appIsOpen` tells an app that is too old for a command from the wrong app, which answer alike. */
export function explainStatus(status: number, appIsOpen: boolean): SafeError {
  const code = status.toString(16).toUpperCase().padStart(4, '0')
  switch (status) {
    case 0x6985:
    case 0x5501:
      return new SafeError('cancelled', 'It was rejected on the Ledger.', 'Nothing was signed.')
    case 0x5515:
    case 0x6982:
      return walletError('The Ledger is locked.', 'Enter its PIN, open the Ethereum app, and try again.')
    case 0x6e00:
    case 0x6e01:
    case 0x6d00:
    case 0x6d02:
    case 0x6511:
    case 0x6501:
      return appIsOpen
        ? walletError(
            "The Ledger's Ethereum app cannot do this.",
            'Update the app. On a Nano S, leave out --ledger-mode full.',
          )
        : wrongApp()
    case 0x6a15:
      return walletError('The Ethereum app does not allow that derivation path.', "Use one that starts with m/44'/60'.")
    case 0x6a84:
      return walletError('The Ledger ran out of memory.', 'Leave out --ledger-mode full.')
    case 0x6d07:
    case 0x6611:
      return walletError('The Ledger has not been set up.', 'Set it up, and install the Ethereum app.')
    default:
      return walletError(
        `The Ledger refused the request (status ${code}).`,
        'Close and reopen the Ethereum app, and try again.',
      )
  }
}
