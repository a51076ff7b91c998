import type { Run } from '../../command-line/declare.js'
import { selectWallet } from '../../command-line/select.js'
import { walletsRecord } from '../../store/wallets.js'
import { done } from '../../view/layout.js'
import type { use } from './index.js'

export const run: Run<typeof use> = async (context, input) => {
  const { name, address } = await selectWallet(context, input)
  await walletsRecord.update(context.storage, (record) => ({ ...record, active: address }))
  return {
    message: 'Wallet switched successfully',
    data: { name, address },
    view: [done(`Now using ${name} (${address})`)],
  }
}
