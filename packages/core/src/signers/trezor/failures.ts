import { SafeError, walletError } from '../../errors.js'
import { brief } from '../../view/harmless.js'

const CODE = {
  unknownMessage: 1,
  badData: 3,
  rejected: 4,
  pinCancelled: 6,
  wrongPin: 7,
  notSetUp: 11,
  busy: 15,
  thp: 17,
}

/** Those that say what the device is or does now, whatever it was sent. */
export const isAboutDevice = (code: number): boolean => code === CODE.thp || code === CODE.busy

export const garbled = (): SafeError =>
  walletError('The Trezor gave an answer that makes no sense.', 'Unplug it, plug it in again, and try again.')

export const notSetUp = (): SafeError => walletError('The Trezor has not been set up.', 'Set it up in Trezor Suite.')

export const tooLarge = (): SafeError =>
  walletError(
    'This has too much data for the Trezor.',
    'Make smaller batches with --split, or use `safe tx approve`, which sends only the hash. Firmware before 2.6.0 takes 1,024 bytes.',
  )

export function explainFailure(code: number, text: string, wasLarge: boolean): SafeError {
  switch (code) {
    case CODE.rejected:
    case CODE.pinCancelled:
      return new SafeError('cancelled', 'It was rejected on the Trezor.', 'Nothing was signed.')
    case CODE.wrongPin:
      return walletError(
        'The PIN was wrong, and was not tried again.',
        "Type where its digits are on the Trezor's grid, not the digits. The device wipes itself after 16 wrong tries.",
      )
    case CODE.notSetUp:
      return notSetUp()
    case CODE.busy:
      return walletError('The Trezor is busy.', 'Finish or cancel what it shows, and try again.')
    case CODE.thp:
      return walletError(
        'This Trezor, such as a Safe 7, speaks a protocol that is not supported.',
        'Add it to MetaMask or Rabby, and run `safe wallet connect`.',
      )
    case CODE.unknownMessage:
      return walletError("The Trezor's firmware cannot do this.", 'Update it in Trezor Suite.')
  }
  if (code === CODE.badData && /path/i.test(text))
    return walletError('The Trezor does not allow that derivation path.', "Use one that starts with m/44'/60'.")
  if (wasLarge) return tooLarge()
  return walletError(
    `The Trezor refused the request (${code}: ${brief(text, 100)}).`,
    'Update its firmware, and try again.',
  )
}
