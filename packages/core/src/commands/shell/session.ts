import type { CommandResult, Input } from '../../command-line/declare.js'
import type { Context } from '../../context.js'
import { prefixed } from '../../store/chains.js'
import { historyRecord } from '../../store/history.js'
import { unbroken } from '../../view/layout.js'
import { CLEAR_SCREEN, CLEAR_SCROLLBACK, MARKS } from '../../view/marks.js'
import { resolveAccount } from '../../workflows/resolve/accounts.js'
import type { history, use } from './index.js'

export async function useAccount(context: Context, input: Input<typeof use>): Promise<CommandResult> {
  const account = input.safe === undefined ? undefined : await resolveAccount(context, input.safe)
  const id = account && prefixed(account.chain, account.address)
  context.session.account = account?.saved?.name ?? id
  return { message: id ? `Using ${id}` : 'No Safe is in use' }
}

export async function lockKeys({ session }: Context): Promise<CommandResult> {
  session.unlocked?.clear()
  return { message: 'Every key is locked' }
}

export async function showHistory({ storage }: Context, input: Input<typeof history>): Promise<CommandResult> {
  if (input.clear) await historyRecord.update(storage, () => ({ lines: [] }))
  const { lines } = await historyRecord.read(storage)
  return { message: 'History retrieved', data: { lines }, view: lines.map(unbroken) }
}

export const clearScreen = async (): Promise<CommandResult> => ({
  message: 'Cleared',
  raw: CLEAR_SCREEN + CLEAR_SCROLLBACK + MARKS.cleared,
})

export async function exitShell({ session }: Context): Promise<CommandResult> {
  session.exit?.()
  return { message: 'The shell has ended', view: [] }
}
