import type { CommandResult } from '../../command-line/declare.js'
import { done, type Field, fields } from '../../view/layout.js'

const MESSAGE = 'Wallet imported successfully'

export const imported = (wallet: { name: string; address: string }, rows: readonly Field[] = []): CommandResult => ({
  message: MESSAGE,
  data: wallet,
  view: [done(MESSAGE), ...fields([['Name', wallet.name], ['Address', wallet.address], ...rows])],
})
