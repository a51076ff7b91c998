import { MNEMONIC } from '../anvil.js'

const OTHER_MNEMONIC = `${'abandon '.repeat(11)}about`

/** What can go wrong on either platform: how to bring it about, the exit code, and what the user must be told. */
export const DEVICE_FAILURES = [
  ['locked', ({ app }) => Object.assign(app, { locked: true }), 7, 'Enter its PIN'],
  ['in another app', ({ app }) => Object.assign(app, { running: 'Bitcoin' }), 7, 'Bitcoin is'],
  ['on its dashboard', ({ app }) => Object.assign(app, { running: 'BOLOS' }), 7, 'Open the Ethereum app'],
  [
    'without blind signing',
    ({ app }) => Object.assign(app.settings, { blindSigning: false }),
    7,
    'turn on Blind signing',
  ],
  [
    'held elsewhere',
    (device) => Object.assign(device, { refusal: 'cannot open device with path double' }),
    7,
    'Close Ledger Live',
  ],
  ['of another person', ({ app }) => Object.assign(app, { mnemonic: OTHER_MNEMONIC }), 7, 'Connect the right device'],
  [
    'unplugged while waiting',
    (device) => Object.assign(device.app, { user: () => new Promise(() => device.unplug()) }),
    7,
    'was disconnected',
  ],
  ['rejecting', ({ app }) => Object.assign(app, { user: () => false }), 10, 'rejected on the Ledger'],
  [
    'signing something else',
    ({ app }) => Object.assign(app, { tamper: () => `0x${'1'.repeat(64)}` }),
    11,
    'not its own',
  ],
]

export function mend(device) {
  Object.assign(device, { plugged: true, refusal: undefined })
  Object.assign(device.app, {
    locked: false,
    running: 'Ethereum',
    mnemonic: MNEMONIC,
    user: () => true,
    tamper: (digest) => digest,
    screens: [],
  })
  device.app.settings.blindSigning = true
}
