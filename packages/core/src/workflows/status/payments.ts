import type { Address } from 'viem'
import type { StoragePort } from '../../ports/storage.js'
import { type Action, isRelayed, type Transfer } from '../../protocols/actions.js'
import { callsIn } from '../../review/decode/explain.js'
import type { Proposal } from '../../safe/proposal.js'
import { changeList, listKey } from '../../store/address-lists.js'
import { chainOrStandIn, listChains } from '../../store/chains.js'

export const paymentsAmong = (actions: readonly Action[], safe: Address): Transfer[] =>
  actions.filter((action) => action.kind === 'transfer').filter(({ from, amount }) => from === safe && amount > 0n)

export const erc20sAmong = (payments: readonly Transfer[]): Address[] => [
  ...new Set(payments.flatMap(({ asset }) => (asset.standard === 'erc20' ? [asset.token] : []))),
]

/** Makes the recipients of an executed transaction known. Nothing that comes in, and no empty transfer, ever does. */
export async function rememberPayees(storage: StoragePort, proposal: Proposal): Promise<void> {
  const chain = chainOrStandIn(await listChains(storage), proposal.chainId)
  // What another contract was asked to call, it may never have called, and the Safe has not dealt with.
  const calls = callsIn(chain, proposal.safe, [proposal.tx]).filter(({ from }) => from === proposal.safe)
  const actions = calls.flatMap((call) => call.actions)
  const payments = paymentsAmong(actions, proposal.safe)
  // Spenders too: a payment contract is approved rather than paid, and has been imitated.
  const spenders = actions.flatMap((action) =>
    action.kind === 'approval' && action.amount !== 0n && !isRelayed(action, proposal.safe) ? [action.spender] : [],
  )
  await changeList(storage, listKey('payees', proposal), [...payments.map(({ to }) => to), ...spenders])
  await changeList(storage, listKey('tokens', proposal), erc20sAmong(payments))
  const called = calls.filter(({ to, data, library }) => data !== '0x' && !library && to !== proposal.safe)
  await changeList(
    storage,
    listKey('contracts', proposal),
    called.map(({ to }) => to),
  )
}
