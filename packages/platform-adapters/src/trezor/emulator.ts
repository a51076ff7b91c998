import { createSocket } from 'node:dgram'
import { on, once } from 'node:events'
import type { TrezorConnection } from '@safe-cli/core'
import { type SafeError, walletError } from '@safe-cli/core/adapter'
import { loopbackAddress } from '../loopback-address.js'
import { unplugged } from './usb.js'

/** UDP drops what a busy reader has no room for, so a long message goes out in bursts. */
const BURST = { packets: 32, pauseMs: 10 }

/** Trezor's emulator takes the same packets as the device, over UDP. */
export async function openEmulator(address: string): Promise<TrezorConnection> {
  const { host, port } = loopbackAddress('SAFE_TREZOR_EMULATOR', address, '127.0.0.1:21324')
  const absent = (): SafeError =>
    walletError(`No Trezor emulator is listening at ${address}.`, 'Start it, or unset SAFE_TREZOR_EMULATOR.')
  const socket = createSocket(host.includes(':') ? 'udp6' : 'udp4').on('error', () => {})
  const packets = on(socket, 'message')
  socket.connect(port, host)
  await once(socket, 'connect').catch(() => {
    socket.close()
    throw absent()
  })
  let written = 0
  return {
    async write(packet) {
      if (++written % BURST.packets === 0) await new Promise((resolve) => setTimeout(resolve, BURST.pauseMs))
      if (await new Promise((resolve) => socket.send(packet, resolve))) throw absent()
    },
    async read() {
      const { value, done } = await packets.next().catch(() => Promise.reject(absent()))
      if (done) throw unplugged()
      return new Uint8Array(value[0])
    },
    async close() {
      await packets.return?.()
      socket.close()
    },
  }
}
