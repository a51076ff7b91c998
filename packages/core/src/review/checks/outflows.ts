import { type Address, zeroAddress } from 'viem'
import {
  type Action,
  isCoinTransfer,
  isSameAsset,
  type Total,
  type Transfer,
  tokenOf,
  totalsOf,
} from '../../protocols/actions.js'
import type { ExplainedCall } from '../decode/explain.js'
import { type Finding, finding } from '../findings.js'
import { netChanges } from '../simulate/effects.js'
import type { TransactionFacts } from './facts.js'
import { type ComparedCall, compareCalls } from './made-calls.js'
import { roundingOf } from './rounding.js'

/** A share of a swap's proceeds up to this is taken for a fee. */
const FEE_PERCENT = 5n

/** What leaves the Safe in a call beyond what that call declares. */
function undeclaredLosses({ transfers, actions }: ComparedCall, safe: Address): Total[] {
  const declared = actions.flatMap((action): Total[] => {
    if (action.kind === 'exchange') return action.bridged ? [action.bridged] : []
    return action.kind === 'transfer' && action.from === safe ? [action] : []
  })
  const losses = netChanges(transfers, safe).filter(({ amount }) => amount < 0n)
  const rounding = totalsOf(
    declared.map(({ asset, amount }) => ({ asset, amount: asset.standard === 'erc20' ? roundingOf(amount) : 0n })),
  )
  return totalsOf([...losses, ...declared]).flatMap(({ asset, amount }) => {
    const allowed = rounding.find((each) => isSameAsset(each.asset, asset))?.amount ?? 0n
    return -amount > allowed ? [{ asset, amount: -amount }] : []
  })
}

/** Whether what is shown of a call leaves room for giving this in return for something. */
function mayTrade(call: ExplainedCall, { asset, amount }: Total): boolean {
  const { to, data, actions, innerCount, heading, unknown } = call
  if (actions.some(({ kind }) => kind === 'exchange' || kind === 'order')) return true
  const isItsOwnToken = 'token' in asset && asset.token === to
  const vault = actions.find((action) => action.kind === 'vault')
  if (vault) {
    const { takesAtMost = amount } = vault
    return isItsOwnToken || amount <= takesAtMost + roundingOf(takesAtMost)
  }
  if (data === '0x' || innerCount > 0 || !actions.every(isCoinTransfer)) return false
  // A call that is not understood may be any trade, and has a warning for that.
  return isItsOwnToken || !heading || unknown !== undefined
}

/** A payment, an approval or a revocation has nothing to come back, so no trifle that does can excuse it. */
function tradesNothing(action: Action): boolean {
  if (action.kind === 'transfer') return tokenOf(action) !== undefined
  return action.kind === 'approval' || action.kind === 'revocation'
}

function checkOutflow(made: ComparedCall, { words, proposal: { safe } }: TransactionFacts): Finding[] {
  const { transfers, actions, call, path } = made
  const comesBack = netChanges(transfers, safe).some(({ amount }) => amount > 0n)
  // A router's plan may hand in a permit before it swaps.
  const isSwap = actions.some(({ kind }) => kind === 'exchange')
  const isOneWay = call !== undefined && made.declared.length === 1 && !isSwap && actions.some(tradesNothing)
  const isTraded = (loss: Total): boolean =>
    call === undefined || made.declared.length === 0 || made.declared.some((each) => mayTrade(each, loss))
  const losses = undeclaredLosses(made, safe).filter((loss) => !(comesBack && !isOneWay && isTraded(loss)))
  return losses.map(({ asset, amount }) => {
    const recipients = new Set(
      transfers.filter((move) => move.from === safe && isSameAsset(move.asset, asset)).map(({ to }) => to),
    )
    const names = [...recipients].slice(0, 5).map((to) => words.name(to))
    const end = isOneWay || comesBack ? 'beyond what the call says' : 'which no call declares, and nothing comes back'
    const message = `In the simulation ${words.amount(asset, amount)} leaves the Safe for ${names.join(' and ')}${recipients.size > 5 ? ' and others' : ''}, ${end}.`
    return finding('undeclared-outflow', message, path)
  })
}

/** The Safe pays one asset, and an address that the calldata names ends up with another. */
function foreignProceeds({ transfers, call, declared }: ComparedCall, safe: Address): Transfer[] {
  const changes = netChanges(transfers, safe)
  if (!changes.some(({ amount }) => amount < 0n)) return []
  const calldata = call?.data ?? declared[0]?.data ?? ''
  // Pools and routers pass on what they get, and wrapped coins stand for it.
  const goBetweens = new Set([safe, zeroAddress, ...transfers.flatMap((move) => [move.from, tokenOf(move)])])
  return transfers.filter(({ asset, from, to, amount }) => {
    const own = changes.find((change) => isSameAsset(change.asset, asset))?.amount ?? 0n
    const isNamed = from !== safe && !goBetweens.has(to) && calldata.includes(to.slice(2).toLowerCase())
    return isNamed && own >= 0n && amount * 100n > (amount + own) * FEE_PERCENT
  })
}

/** Assets that leave with nothing in return, and proceeds that go to someone else. */
export function checkOutflows(facts: TransactionFacts): Finding[] {
  const { words, proposal } = facts
  return compareCalls(facts).flatMap((made) => {
    // A declared receiver has had its finding, and a declared payment is what it says.
    const named = made.actions.flatMap((action) => {
      if (action.kind === 'exchange') return [action.receiver]
      return action.kind === 'transfer' ? [action.to] : []
    })
    const foreign = foreignProceeds(made, proposal.safe)
      .filter(({ to }) => !named.includes(to))
      .map(
        ({ asset, amount, to }) =>
          `In the simulation the Safe pays, and ${words.amount(asset, amount)} goes to ${words.name(to)}, not to the Safe.`,
      )
    return [
      ...checkOutflow(made, facts),
      ...foreign.slice(0, 5).map((message) => finding('foreign-receiver', message, made.path)),
    ]
  })
}
