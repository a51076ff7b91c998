import type { LedgerPort } from '@safe-cli/core'
import { SafeError, walletError } from '@safe-cli/core/adapter'
import { Buffer } from 'buffer/'
import { heldElsewhere, unplugged } from './failures.js'

const VENDOR_ID = 0x2c97
const APDU_USAGE_PAGE = 0xffa0

interface HidDevice {
  vendorId: number
  collections?: { usagePage?: number }[]
  close(): Promise<void>
}

interface Hid {
  getDevices(): Promise<HidDevice[]>
  requestDevice(options: { filters: { vendorId: number }[] }): Promise<HidDevice[]>
}

/** A Ledger shows up as several devices, of which one takes APDUs. */
function apduInterface(devices: readonly HidDevice[]): HidDevice | undefined {
  const ledgers = devices.filter(({ vendorId }) => vendorId === VENDOR_ID)
  return (
    ledgers.find(({ collections }) => collections?.some(({ usagePage }) => usagePage === APDU_USAGE_PAGE)) ?? ledgers[0]
  )
}

async function choose(hid: Hid, awaitKeyPress: () => Promise<void>): Promise<HidDevice> {
  const request = (): Promise<HidDevice[]> => hid.requestDevice({ filters: [{ vendorId: VENDOR_ID }] })
  // The key that started the command has gone stale if the review took more than a few seconds.
  const atOnce = navigator.userActivation?.isActive ? await request().catch(() => undefined) : undefined
  if (!atOnce) await awaitKeyPress()
  const device = apduInterface(atOnce ?? (await request().catch(() => [])))
  if (!device)
    throw new SafeError(
      'cancelled',
      'No Ledger was chosen.',
      'Plug it in, enter its PIN, open the Ethereum app, and pick it in the dialog.',
    )
  return device
}

export const browserLedger: LedgerPort = {
  async open(awaitKeyPress) {
    const { hid } = navigator as { hid?: Hid }
    if (!hid)
      throw walletError(
        'This browser cannot reach a Ledger: it has no WebHID.',
        'Use Chrome or Edge on a computer, or the installed program.',
      )
    const device = apduInterface(await hid.getDevices()) ?? (await choose(hid, awaitKeyPress))
    // Ledger's packages read the global as they load.
    Object.assign(globalThis, { Buffer })
    const { default: Transport } = await import('@ledgerhq/hw-transport-webhid')
    const transport = await Transport.open(device as never).catch(() => {
      throw heldElsewhere(' On Linux, a missing udev rule looks the same.')
    })
    // The transport would wait for ever on a device that has gone.
    const gone = new Promise<undefined>((resolve) => transport.on('disconnect', () => resolve(undefined)))
    return {
      async exchange(apdu) {
        const reply = await Promise.race([transport.exchange(Buffer.from(apdu) as never).catch(() => undefined), gone])
        if (!reply) throw unplugged()
        return new Uint8Array(reply)
      },
      async close() {
        // Not through the transport, which would first wait for the user.
        transport.device.removeEventListener('inputreport', transport.onInputReport)
        await device.close().catch(() => {})
      },
    }
  },
}
