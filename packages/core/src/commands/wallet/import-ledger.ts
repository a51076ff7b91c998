import type { Run } from '../../command-line/declare.js'
import { importFromDevice } from '../../command-line/import-device.js'
import { withLedger } from '../../signers/ledger/app.js'
import type { importLedger } from './index.js'

export const run: Run<typeof importLedger> = (context, input) =>
  importFromDevice(context, input, { type: 'ledger', label: 'Ledger', use: (work) => withLedger(context, work) })
