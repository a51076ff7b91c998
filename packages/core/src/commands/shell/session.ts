import type { CommandResult, Run } from '../../command-line/declare.js'
import { prefixed } from '../../store/chains.js'
import { historyRecord } from '../../store/history.js'
import { unbroken } from '../../view/layout.js'
import { CLEAR_SCREEN, CLEAR_SCROLLBACK, MARKS } from '../../view/marks.js'
import { resolveAccount } from '../../workflows/resolve/accounts.js'
import type { history, use } from './index.js'

export const useAccount: Run<typeof use> = async (context, input) => {
  const account = input.safe === undefined ? undefined : await resolveAccount(context, input.safe)
  const id = account && prefixed(account.chain, account.address)
  context.session.account = account?.saved?.name ?? id
  return { message: id ? `Using ${id}` : 'No Safe is in use' }
}

export const lockKeys: Run = async ({ session }) => {
  session.unlocked?.clear()
  return { message: 'Every key is locked' }
}

export const showHistory: Run<typeof history> = async ({ storage }, input) => {
  if (input.clear) await historyRecord.update(storage, () => ({ lines: [] }))
  const { lines } = await historyRecord.read(storage)
  return { message: 'History retrieved', data: { lines }, view: lines.map(unbroken) }
}

export const clearScreen = async (): Promise<CommandResult> => ({
  message: 'Cleared',
  raw: CLEAR_SCREEN + CLEAR_SCROLLBACK + MARKS.cleared,
})

export const exitShell: Run = async ({ session }) => {
  session.exit?.()
  return { message: 'The shell has ended', view: [] }
}
