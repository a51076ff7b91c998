import { accessSync, constants } from 'node:fs'
import type { LedgerConnection, LedgerPort } from '@safe-cli/core'
import { messageOf, walletError } from '@safe-cli/core/adapter'
import { codeOf } from '../system-error.js'
import { heldElsewhere, unplugged } from './failures.js'

const UDEV_HINT = `Put this line in /etc/udev/rules.d/20-ledger.rules, and plug the device in again: SUBSYSTEMS=="usb", ATTRS{idVendor}=="2c97", TAG+="uaccess"`
const RELEASE_WAIT_MS = 500

async function loadTransport() {
  try {
    const { default: Transport } = await import('@ledgerhq/hw-transport-node-hid')
    // The native module loads only now, at its first call.
    return { Transport, paths: (await Transport.list()) as string[] }
  } catch (error) {
    const library = /lib(usb|udev)/.exec(messageOf(error))?.[0]
    throw library
      ? walletError(
          `USB support needs ${library}, which is not installed.`,
          'On Debian or Ubuntu: apt install libusb-1.0-0 libudev1. On Fedora: dnf install libusb1.',
        )
      : walletError(
          'USB support cannot be loaded on this system.',
          'Reinstall safe, or use the Ledger from `safe web` in Chrome.',
        )
  }
}

function lacksPermission(path: string, error: unknown): boolean {
  try {
    if (path.startsWith('/')) accessSync(path, constants.R_OK | constants.W_OK)
  } catch (refusal) {
    if (codeOf(refusal) === 'EACCES') return true
  }
  return /permission|EACCES/i.test(messageOf(error))
}

async function openUsb(): Promise<LedgerConnection> {
  const { Transport, paths } = await loadTransport()
  const [path] = paths
  if (!path)
    throw walletError(
      'No Ledger is connected.',
      'Plug it in with a data cable, enter its PIN and open the Ethereum app.',
    )
  const transport = await Transport.open(path).catch((error: unknown) => {
    if (lacksPermission(path, error))
      throw walletError('This user may not open the Ledger: a udev rule is missing.', UDEV_HINT)
    throw heldElsewhere()
  })
  let waiting = false
  return {
    async exchange(apdu) {
      waiting = true
      const reply = await transport.exchange(Buffer.from(apdu)).catch(() => undefined)
      waiting = false
      if (!reply) throw unplugged()
      return new Uint8Array(reply)
    },
    async close() {
      try {
        if (waiting) {
          // The transport would wait for the user before closing. This interrupts the read that it is waiting on.
          transport.device.pause?.()
          await Promise.race([
            transport.exchangeBusyPromise,
            new Promise((resolve) => setTimeout(resolve, RELEASE_WAIT_MS)),
          ])
        }
        transport.device.close()
      } catch {
        // It is gone already.
      }
    },
  }
}

export const createNodeLedger = ({ SAFE_LEDGER_SPECULOS: emulator }: NodeJS.ProcessEnv): LedgerPort => ({
  open: async () => (emulator ? (await import('./speculos.js')).openSpeculos(emulator) : openUsb()),
})
