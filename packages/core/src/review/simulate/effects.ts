import { type Address, zeroAddress } from 'viem'
import { withChecksum } from '../../abi/checksum.js'
import { COIN_IN_NODE_LOGS } from '../../network/node-simulation.js'
import {
  type Action,
  type Approval,
  COIN,
  type Total,
  type Transfer,
  tokenOf,
  totalsOf,
} from '../../protocols/actions.js'
import { findEvent } from '../../protocols/lookup.js'
import type { Log } from '../../safe/events.js'
import type { ReportedAction } from './simulation.js'

/** The protocol itself logs moves of the coin as transfers of this token (EIP-7708). */
const COIN_IN_PROTOCOL_LOGS = `0x${'f'.repeat(39)}e`

const isMintOrBurn = (effect: Action): boolean =>
  effect.kind === 'transfer' && effect.asset.standard !== 'erc1155' && [effect.from, effect.to].includes(zeroAddress)

function withCoinNamed(move: Transfer): Transfer {
  const token = tokenOf(move)?.toLowerCase()
  const isCoin = move.asset.standard === 'erc20' && (token === COIN_IN_NODE_LOGS || token === COIN_IN_PROTOCOL_LOGS)
  return isCoin ? { ...move, asset: COIN } : move
}

interface Effects {
  /** To or from the Safe. */
  transfers: Transfer[]
  approvals: Approval[]
  allTransfers: Transfer[]
  reported: ReportedAction[]
}

/** What contracts report in their logs. */
export function effectsIn(logs: readonly Log[], safe: Address): Effects {
  // Some nodes add their own log of a coin move to the protocol's.
  const protocolLogsCoin = logs.some(({ address }) => address === COIN_IN_PROTOCOL_LOGS)
  const events = logs.flatMap((log) => {
    const found = protocolLogsCoin && log.address === COIN_IN_NODE_LOGS ? undefined : findEvent(log)
    if (!found) return []
    const contract = withChecksum(log.address)
    const { definition, args } = found
    return [{ contract, repeatsMint: definition.repeatsMint, effects: definition.effects(args, { contract, safe }) }]
  })
  const reportsMints = new Set(
    events
      .filter(({ repeatsMint, effects }) => !repeatsMint && effects.some(isMintOrBurn))
      .map(({ contract }) => contract),
  )
  const all = events.flatMap(({ contract, repeatsMint, effects }) =>
    repeatsMint && reportsMints.has(contract) ? [] : effects.map((action) => ({ contract, action })),
  )
  const actions = all.map(({ action }) => action)
  const allTransfers = actions.filter((action) => action.kind === 'transfer').map(withCoinNamed)
  return {
    transfers: allTransfers.filter(({ from, to }) => from === safe || to === safe),
    approvals: all.flatMap(({ contract, action }) => {
      if (action.kind !== 'approval') return []
      return [action.token === contract ? action : { ...action, reportedBy: contract }]
    }),
    allTransfers,
    reported: all.filter(({ action }) => action.kind !== 'transfer'),
  }
}

/** What the Safe gains of each asset, or loses if that is negative. */
export const netChanges = (transfers: readonly Transfer[], safe: Address): Total[] =>
  totalsOf(
    transfers.map(({ asset, from, to, amount }) => ({
      asset,
      amount: (to === safe ? amount : 0n) - (from === safe ? amount : 0n),
    })),
  ).filter(({ amount }) => amount !== 0n)
