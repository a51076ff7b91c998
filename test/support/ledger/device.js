import { EventEmitter, once } from 'node:events'
import { createServer } from 'node:net'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'
import { EthereumAppDouble } from './app.js'

const REPORT_BYTES = 64

/** The app behind USB: it takes and gives 64-byte HID reports. It emits `report` and `unplug`. */
export class LedgerDouble extends EventEmitter {
  app = new EthereumAppDouble()
  plugged = true
  /** The error that opening gives, if any. */
  refusal
  isOpen = false

  async write(report) {
    if (report.length !== REPORT_BYTES || report[2] !== 5) throw new Error('That is not an APDU report')
    const isFirst = report.readUInt16BE(3) === 0
    if (!isFirst && report.readUInt16BE(3) !== this.sequence + 1) throw new Error('A report is out of order')
    this.sequence = report.readUInt16BE(3)
    this.received = Buffer.concat([isFirst ? Buffer.alloc(0) : this.received, report.subarray(5)])
    const length = this.received.readUInt16BE()
    if (this.received.length < 2 + length) return

    const reply = await this.app.exchange(this.received.subarray(2, 2 + length))
    const framed = Buffer.concat([Buffer.of(reply.length >> 8, reply.length), reply])
    for (let sequence = 0; sequence * 59 < framed.length; sequence++) {
      const parts = [
        report.subarray(0, 3),
        Buffer.of(0, sequence),
        framed.subarray(sequence * 59, (sequence + 1) * 59),
        Buffer.alloc(59),
      ]
      this.emit('report', Buffer.concat(parts, REPORT_BYTES))
    }
  }

  unplug() {
    this.plugged = false
    this.isOpen = false
    this.emit('unplug')
  }
}

async function listen(onConnection) {
  const server = createServer((socket) => onConnection(socket.on('error', () => {}).setNoDelay())).listen(
    0,
    '127.0.0.1',
  )
  await once(server, 'listening')
  return { port: server.address().port, stop: () => server.close() }
}

export const NODE_HID_DOUBLE = fileURLToPath(new URL('node-hid.cjs', import.meta.url))

/** Carries reports between the device and the stand-in for node-hid in another process. */
export async function plugIntoNode(device) {
  const { port, stop } = await listen((socket) => {
    const [forward, drop] = [(report) => socket.write(`${report.toString('hex')}\n`), () => socket.destroy()]
    device.isOpen = true
    device.on('report', forward).once('unplug', drop)
    socket.once('close', () => device.off('report', forward).off('unplug', drop))
    createInterface({ input: socket })
      .on('error', () => {})
      .on('line', (line) => {
        // Only an explicit close counts, not the end of the process.
        if (line === 'close') device.isOpen = false
        else void device.write(Buffer.from(line, 'hex'))
      })
  })
  return {
    stop,
    env: () => ({ LEDGER_DOUBLE: JSON.stringify({ port, plugged: device.plugged, refusal: device.refusal }) }),
  }
}

/** The app behind Speculos's APDU port. */
export const emulate = (app) =>
  listen((socket) =>
    socket.on('data', async (message) => {
      const reply = await app.exchange(message.subarray(4, 4 + message.readUInt32BE()))
      socket.write(Buffer.concat([Buffer.of(0, 0, 0, reply.length - 2), reply]))
    }),
  )

function installWebHid() {
  const hid = new EventTarget()
  const device = Object.assign(new EventTarget(), {
    vendorId: 0x2c97,
    productId: 0x5011,
    open: () => window.ledgerDouble('open'),
    close: () => window.ledgerDouble('close'),
    sendReport: (_, report) => window.ledgerDouble('write', [...report]),
  })
  hid.getDevices = async () => (sessionStorage.granted && (await window.ledgerDouble('plugged')) ? [device] : [])
  hid.requestDevice = async () => {
    if (!navigator.userActivation.isActive) throw new DOMException('Must be handling a user gesture', 'SecurityError')
    if (!(await window.ledgerDouble('choose'))) return []
    sessionStorage.granted = 'yes'
    return [device]
  }
  window.ledgerReport = (bytes) =>
    device.dispatchEvent(Object.assign(new Event('inputreport'), { data: new DataView(new Uint8Array(bytes).buffer) }))
  window.ledgerUnplugged = () => hid.dispatchEvent(Object.assign(new Event('disconnect'), { device }))
  Object.defineProperty(navigator, 'hid', { value: hid, configurable: true })
}

/** Makes the device a page's `navigator.hid`. `device.choosers` counts the choosers that were shown. */
export async function plugIntoPage(device, page) {
  device.choosers = 0
  await page.exposeFunction('ledgerDouble', (action, bytes) => {
    if (action === 'open' && device.refusal) throw new Error(device.refusal)
    if (action === 'open' || action === 'close') device.isOpen = action === 'open'
    if (action === 'write') void device.write(Buffer.from(bytes))
    if (action === 'choose') device.choosers++
    return device.plugged
  })
  device.on('report', (report) => page.evaluate((bytes) => window.ledgerReport(bytes), [...report]))
  device.on('unplug', () => page.evaluate(() => window.ledgerUnplugged()))
  await page.addInitScript(installWebHid)
}
