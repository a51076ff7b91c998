// Loaded into the binary under test, in the place of the usb package, whose errors and time limits it has.
const { createSocket } = require('node:dgram')
const Module = require('node:module')

const {
  port,
  ids = [0x1209, 0x53c1],
  plugged = true,
  openError,
  claimError,
  loadError,
  unplugAfter,
} = JSON.parse(process.env.USB_DOUBLE)
const packets = []
let socket
let wake
let writes = 0

const device = {
  vendorId: ids[0],
  productId: ids[1],
  // As when the device is slow to give its strings.
  get configuration() {
    throw new Error('getString error: transfer was cancelled')
  },
  async open() {
    if (openError) throw new Error(`open error: ${openError}`)
  },
  async claimInterface() {
    if (claimError) throw new Error(`claimInterface error: ${claimError}`)
    socket = createSocket('udp4').on('message', (packet) => {
      packets.push(new Uint8Array(packet))
      wake?.()
    })
  },
  async transferOut(_, data) {
    writes++
    await new Promise((resolve) => socket.send(data, port, '127.0.0.1', resolve))
    return { status: 'ok' }
  },
  async transferIn(_, __, timeout = 1000) {
    if (wake) throw new Error('transferIn error: endpoint not found')
    if (writes > unplugAfter) throw new Error('transferIn error: Disconnected')
    let timer
    if (packets.length === 0)
      await new Promise((resolve) => {
        wake = resolve
        timer = setTimeout(resolve, timeout)
      })
    clearTimeout(timer)
    wake = undefined
    if (packets.length === 0) throw new Error('transferIn error: Cancelled')
    return { status: 'ok', data: new DataView(packets.shift().buffer) }
  },
  // Until this is called, the socket keeps the process alive.
  releaseInterface: async () => socket.close(),
  async close() {},
}

const load = Module._load
Module._load = (name, ...rest) => {
  if (name !== 'usb') return load(name, ...rest)
  if (loadError) throw new Error(loadError)
  return { usb: { getDevices: async () => (plugged ? [device] : []) } }
}
