// The firmware's double behind its packets, and the three wires that reach it.
import { createSocket } from 'node:dgram'
import { fileURLToPath } from 'node:url'
import { Firmware } from './firmware.js'

export const USB_DOUBLE = fileURLToPath(new URL('usb.cjs', import.meta.url))

export function packetsFor(type, payload) {
  const header = Buffer.from('##......')
  header.writeUInt16BE(type, 2)
  header.writeUInt32BE(payload.length, 4)
  const stream = Buffer.concat([header, payload])
  const packets = []
  for (let at = 0; at < stream.length; at += 63)
    packets.push(Buffer.concat([Buffer.from('?'), stream.subarray(at, at + 63)], 64))
  return packets
}

export class TrezorDouble extends Firmware {
  #stream = Buffer.alloc(0)
  #turn = Promise.resolve()

  /** `send` gets each packet of the reply. What a killed program left unread, in `stale`, comes first. */
  receive(packet, send) {
    if (packet.length !== 64 || packet[0] !== 0x3f) throw new Error('That is no packet')
    this.#stream = Buffer.concat([this.#stream, packet.subarray(1)])
    const [stream, length] = [this.#stream, this.#stream.readUInt32BE(4)]
    if (stream.length < 8 + length) return
    this.#stream = Buffer.alloc(0)
    this.#turn = this.#turn.then(async () => {
      const reply = await this.exchange(stream.readUInt16BE(2), stream.subarray(8, 8 + length))
      for (const each of [...(this.stale?.splice(0) ?? []), ...(reply ? packetsFor(...reply) : [])]) send(each)
    })
  }
}

/** As Trezor's emulator listens. */
export async function listenOnUdp(device) {
  const socket = createSocket({ type: 'udp4', recvBufferSize: 2 ** 21 })
  socket.on('message', (packet, from) => device.receive(packet, (reply) => socket.send(reply, from.port, from.address)))
  await new Promise((resolve) => socket.bind(0, '127.0.0.1', resolve))
  const { port } = socket.address()
  return { port, address: `127.0.0.1:${port}`, stop: () => socket.close() }
}

/** Takes the place of `navigator.usb`. The page's `usbState` has what a test may change or count. */
export async function plugIntoPage(device, page) {
  const toPage = (packet) => page.evaluate((bytes) => window.usbPacket(bytes), [...packet]).catch(() => {})
  await page.exposeFunction('usbWrite', (bytes) => device.receive(Buffer.from(bytes), toPage))
  await page.addInitScript(() => {
    const state = { isPlugged: true, isOpen: false, isGranted: false, choosers: 0, refusal: undefined }
    const packets = []
    let waiting
    function deliver() {
      if (!waiting || packets.length === 0) return
      waiting.resolve({ status: 'ok', data: new DataView(Uint8Array.from(packets.shift()).buffer) })
      waiting = undefined
    }
    const refuse = (name) => Promise.reject(new DOMException('Refused', name))
    const trezor = {
      vendorId: 0x1209,
      productId: 0x53c1,
      configuration: null,
      async open() {
        if (state.refusal === 'SecurityError') return refuse(state.refusal)
        state.isOpen = true
      },
      async selectConfiguration(value) {
        trezor.configuration = { configurationValue: value }
      },
      claimInterface: async (number) =>
        (state.refusal || number !== 0 || !trezor.configuration) && refuse('NetworkError'),
      async releaseInterface() {},
      transferOut: (_, data) => window.usbWrite([...data]).then(() => ({ status: 'ok' })),
      transferIn: () =>
        new Promise((resolve, reject) => {
          waiting = { resolve, reject }
          deliver()
        }),
      async close() {
        state.isOpen = false
        waiting?.reject(new DOMException('The transfer was cancelled.', 'AbortError'))
        waiting = undefined
      },
    }
    const usb = {
      getDevices: async () => (state.isPlugged && state.isGranted ? [trezor] : []),
      async requestDevice() {
        state.choosers++
        state.isGranted = state.isPlugged
        return state.isPlugged ? trezor : refuse('NotFoundError')
      },
    }
    Object.defineProperty(navigator, 'usb', { value: usb })
    window.usbState = state
    window.usbPacket = (bytes) => deliver(packets.push(bytes))
  })
}
