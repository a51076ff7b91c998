import type { TrezorPort } from '@safe-cli/core'
import { walletError } from '@safe-cli/core/adapter'
import { claim, findTrezor, USB_IDS, type UsbDevice } from './usb.js'

interface Usb {
  getDevices(): Promise<UsbDevice[]>
  requestDevice(options: { filters: object[] }): Promise<UsbDevice>
}

const isDenied = (error: unknown): boolean => error instanceof DOMException && error.name === 'SecurityError'

async function choose(usb: Usb, awaitKeyPress: () => Promise<void>): Promise<UsbDevice> {
  // The key that started the command has gone stale if the review took more than a few seconds.
  if (!navigator.userActivation?.isActive) await awaitKeyPress()
  const chosen = await usb.requestDevice({ filters: Object.values(USB_IDS) }).catch(() => undefined)
  const device = chosen && findTrezor([chosen])
  if (!device) throw walletError('No Trezor was chosen.', 'Plug it in with a data cable, and pick it in the dialog.')
  return device
}

export const browserTrezor: TrezorPort = {
  async open(awaitKeyPress) {
    const { usb } = navigator as { usb?: Usb }
    if (!usb)
      throw walletError(
        'This browser cannot reach a Trezor: it has no WebUSB.',
        'Use Chrome or Edge, or the installed program.',
      )
    return claim(findTrezor(await usb.getDevices()) ?? (await choose(usb, awaitKeyPress)), isDenied)
  },
}
