import type { Run } from '../../command-line/declare.js'
import { importFromDevice } from '../../command-line/import-device.js'
import { withTrezor } from '../../signers/trezor/device.js'
import type { importTrezor } from './index.js'

export const run: Run<typeof importTrezor> = (context, input) =>
  importFromDevice(context, input, { type: 'trezor', label: 'Trezor', use: (work) => withTrezor(context, work) })
