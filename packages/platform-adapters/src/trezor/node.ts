import type { TrezorConnection, TrezorPort } from '@safe-cli/core'
import { messageOf, walletError } from '@safe-cli/core/adapter'
import { claim, findTrezor, type UsbDevice } from './usb.js'

/** Long, because `usb` drops a packet that comes just as its read runs out. Only a silent device makes closing wait. */
const READ_MS = 3000
const WRITE_MS = 10_000

const isDenied = (error: unknown): boolean => /permission|errno 13\b/i.test(messageOf(error))

async function listDevices(): Promise<UsbDevice[]> {
  let native: { usb: { getDevices(): Promise<unknown> } }
  try {
    native = await import('usb')
  } catch {
    throw walletError(
      'USB support for a Trezor cannot be loaded on this system.',
      'It is packed for the system that built safe. Install safe from a checkout here, or use `safe web` in Chrome.',
    )
  }
  // A container may have no USB bus at all.
  return (await native.usb.getDevices().catch(() => [])) as UsbDevice[]
}

/** `usb` ends each transfer after a time, and nothing else can end one. So a read is a row of them, until closing. */
function patient(device: UsbDevice): UsbDevice {
  let isClosing = false
  let transfer: Promise<unknown> = Promise.resolve()
  return {
    vendorId: device.vendorId,
    productId: device.productId,
    // The system has chosen it. Asking `usb` would fetch the device's strings, and throw if one took over 100 ms.
    configuration: 1,
    open: () => device.open(),
    selectConfiguration: (value) => device.selectConfiguration(value),
    claimInterface: (number) => device.claimInterface(number),
    transferOut: (endpoint, data) => device.transferOut(endpoint, data, WRITE_MS),
    async transferIn(endpoint, length) {
      while (!isClosing) {
        const reading = device.transferIn(endpoint, length, READ_MS)
        transfer = reading.catch(() => {})
        try {
          return await reading
        } catch (error) {
          if (!/cancel|time/i.test(messageOf(error))) throw error
        }
      }
      return {}
    },
    async releaseInterface(number) {
      isClosing = true
      await transfer
      await device.releaseInterface(number)
    },
    close: () => device.close(),
  }
}

async function openUsb(): Promise<TrezorConnection> {
  const device = findTrezor(await listDevices())
  if (!device) throw walletError('No Trezor is connected.', 'Plug it in with a data cable.')
  return claim(patient(device), isDenied)
}

export const createNodeTrezor = ({ SAFE_TREZOR_EMULATOR: emulator }: NodeJS.ProcessEnv): TrezorPort => ({
  open: async () => (emulator ? (await import('./emulator.js')).openEmulator(emulator) : openUsb()),
})
