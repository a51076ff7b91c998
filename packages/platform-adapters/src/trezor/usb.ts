import type { TrezorConnection } from '@safe-cli/core'
import { type SafeError, walletError } from '@safe-cli/core/adapter'

const [INTERFACE, ENDPOINT, PACKET_BYTES] = [0, 1, 64]

export const USB_IDS = {
  firmware: { vendorId: 0x1209, productId: 0x53c1 },
  bootloader: { vendorId: 0x1209, productId: 0x53c0 },
  veryOld: { vendorId: 0x534c, productId: 0x0001 },
}

/** WebUSB's device, as far as it is used. */
export interface UsbDevice {
  vendorId: number
  productId: number
  configuration?: unknown
  open(): Promise<void>
  selectConfiguration(value: number): Promise<void>
  claimInterface(number: number): Promise<void>
  releaseInterface(number: number): Promise<void>
  transferOut(endpoint: number, data: Uint8Array, timeoutMs?: number): Promise<{ status?: string }>
  transferIn(endpoint: number, length: number, timeoutMs?: number): Promise<{ data?: DataView }>
  close(): Promise<void>
}

export const unplugged = (): SafeError =>
  walletError('The Trezor was disconnected.', 'Nothing was signed. Plug it in, and try again.')

const noUdevRule = (): SafeError =>
  walletError(
    'This user may not open the Trezor: on Linux, a udev rule is missing.',
    'Put this line in /etc/udev/rules.d/51-trezor.rules, and plug the device in again: SUBSYSTEM=="usb", ATTR{idVendor}=="1209", ATTR{idProduct}=="53c1", TAG+="uaccess"',
  )

const heldElsewhere = (): SafeError =>
  walletError(
    'The Trezor is held by another program.',
    'Close Trezor Suite and Bridge, wallet extensions and other tabs that use it, and try again.',
  )

/** `undefined` if none of them is a Trezor. One that cannot sign as it is gets its instruction. */
export function findTrezor(devices: readonly UsbDevice[]): UsbDevice | undefined {
  const find = ({ vendorId, productId }: typeof USB_IDS.firmware): UsbDevice | undefined =>
    devices.find((device) => device.vendorId === vendorId && device.productId === productId)
  const trezor = find(USB_IDS.firmware)
  if (!trezor && find(USB_IDS.bootloader))
    throw walletError('The Trezor is in its bootloader.', 'Unplug it, and plug it in again without touching it.')
  if (!trezor && find(USB_IDS.veryOld))
    throw walletError("The Trezor's firmware is too old to be reached.", 'Update it in Trezor Suite.')
  return trezor
}

/** A page's tabs share one device object, which a browser would let each of them claim and close. */
const claimed = new WeakSet<UsbDevice>()

/** `isDenied` tells the system's refusal of this user from other failures to open. */
export async function claim(device: UsbDevice, isDenied: (error: unknown) => boolean): Promise<TrezorConnection> {
  if (claimed.has(device)) throw heldElsewhere()
  claimed.add(device)
  const close = async (): Promise<void> => {
    await device.releaseInterface(INTERFACE).catch(() => {})
    await device.close().catch(() => {})
    claimed.delete(device)
  }
  try {
    await device.open()
    if (!device.configuration) await device.selectConfiguration(1)
    await device.claimInterface(INTERFACE)
  } catch (error) {
    await close()
    throw isDenied(error) ? noUdevRule() : heldElsewhere()
  }
  return {
    async write(packet) {
      const result = await device.transferOut(ENDPOINT, packet).catch(() => undefined)
      if (result?.status !== 'ok') throw unplugged()
    },
    async read() {
      for (;;) {
        const { data } = await device.transferIn(ENDPOINT, PACKET_BYTES).catch(() => ({ data: undefined }))
        if (!data) throw unplugged()
        if (data.byteLength > 0) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
      }
    },
    close,
  }
}
