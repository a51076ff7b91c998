// Loaded into the binary under test, in the place of node-hid. Ledger's real transport runs on top of it.
const Module = require('node:module')
const { connect } = require('node:net')
const { createInterface } = require('node:readline')

const { port, plugged, refusal, loadError } = JSON.parse(process.env.LEDGER_DOUBLE ?? '{}')

class HID {
  constructor() {
    if (refusal) throw new TypeError(refusal)
    this.socket = connect(port, '127.0.0.1')
      .setNoDelay()
      .on('error', () => {})
    this.lines = createInterface({ input: this.socket })
      .on('error', () => {})
      [Symbol.asyncIterator]()
  }
  getDeviceInfo() {
    return { product: 'Nano S Plus' }
  }
  write([reportId, ...report]) {
    if (reportId !== 0) throw new Error('The report id must be 0')
    this.socket.write(`${Buffer.from(report).toString('hex')}\n`)
  }
  async read(callback) {
    const interrupted = new Promise((resolve) => {
      this.pause = () => resolve({})
    })
    this.isReading = true
    const { value } = await Promise.race([this.lines.next().catch(() => ({})), interrupted])
    this.isReading = false
    callback(value ? null : new Error('could not read from HID device'), value && Buffer.from(value, 'hex'))
  }
  close() {
    // As the native module does.
    if (this.isReading) throw new TypeError('read is still running')
    this.socket.end('close\n')
  }
}

function devices() {
  if (loadError) throw new Error(loadError)
  return plugged ? [{ path: 'double', interface: 0, usagePage: 0xffa0, productId: 0x5011 }] : []
}

const load = Module._load
Module._load = (name, ...rest) => (name === 'node-hid' ? { HID, devices } : load(name, ...rest))
