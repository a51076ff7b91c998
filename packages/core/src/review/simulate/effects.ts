import { type Address, decodeAbiParameters, getAddress, type Hex, zeroAddress } from 'viem'
import { type Approval, type Total, type Transfer, totalsOf } from '../../protocols/actions.js'
import type { Log } from '../../safe/events.js'
import { addressInWord } from '../../safe/slots.js'
import type { Asset } from '../../safe/transfers.js'

const TOPICS = {
  transfer: '0xddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef',
  single: '0xc3d58168c5ae7397731d063d5bbf3d657854427343f4c083240f7aacaa2d0f62',
  batch: '0x4a39dc06d4c0dbc64b70af90fd698a233a518aa5d07e595d983b8c0526c8f7fb',
  wrap: '0xe1fffcc4923d04b559f4d29a8bfc6cda04eb5b0d3c460751c2402c5c5cc9109c',
  unwrap: '0x7fcf532c15f0a6db0bd6d0e038bea71d30d808c7d98cb3bf7268a95bf5081b65',
  approval: '0x8c5be1e5ebec7d5bd14f71427d1e84f3dd0314c0f7b2291e5b200ac8c7c3b925',
  operator: '0x17307eab39ab6107e8899845ad3d59bd9653f200f220920489ca2b5937696c31',
  permit2: '0xda9fa7c1b00402c17d0161b249b1ab8bbec047c5a52207b9c112deffd817036b',
}
/** Moves of the coin are logged from these: by a node that simulates, and by the protocol itself (EIP-7708). */
const COIN_IN_NODE_LOGS = `0x${'e'.repeat(40)}`
const COIN_IN_PROTOCOL_LOGS = `0x${'f'.repeat(39)}e`

/** Whose assets or allowance an event is about, and what it says. It throws on an event of another shape. */
function readEvent({ address, topics, data }: Log, safe: Address): (Transfer | Approval)[] {
  const token = getAddress(address)
  const party = (index: number): Address => addressInWord(topics[index] as Hex)
  const number = (index = 0): bigint => BigInt(`0x${data.slice(2 + 64 * index, 66 + 64 * index)}`)
  const moves = (asset: Asset, from: Address, to: Address, amount: bigint): Transfer[] =>
    from === safe || to === safe ? [{ kind: 'transfer', asset, from, to, amount }] : []
  const approves = (approval: Omit<Approval, 'kind'>): Approval[] =>
    party(1) === safe ? [{ kind: 'approval', ...approval }] : []
  // ERC-721 indexes its last argument, where ERC-20 does not.
  const id = topics[3] === undefined ? undefined : BigInt(topics[3])
  switch (topics[0]) {
    case TOPICS.transfer:
      if (id !== undefined) return moves({ standard: 'erc721', token, id }, party(1), party(2), 1n)
      return moves(
        [COIN_IN_NODE_LOGS, COIN_IN_PROTOCOL_LOGS].includes(address)
          ? { standard: 'coin' }
          : { standard: 'erc20', token },
        party(1),
        party(2),
        number(),
      )
    case TOPICS.single:
      return moves({ standard: 'erc1155', token, id: number(0) }, party(2), party(3), number(1))
    case TOPICS.batch: {
      const [ids, amounts] = decodeAbiParameters([{ type: 'uint256[]' }, { type: 'uint256[]' }], data)
      return ids.flatMap((each, index) =>
        moves({ standard: 'erc1155', token, id: each }, party(2), party(3), amounts[index] ?? 0n),
      )
    }
    case TOPICS.wrap:
      return moves({ standard: 'erc20', token }, zeroAddress, party(1), number())
    case TOPICS.unwrap:
      return moves({ standard: 'erc20', token }, party(1), zeroAddress, number())
    case TOPICS.approval:
      return approves({
        token,
        spender: party(2),
        id,
        amount: id === undefined ? number() : BigInt(party(2) !== zeroAddress),
      })
    case TOPICS.operator:
      return approves({ token, spender: party(2), amount: number() === 0n ? 0n : 'all' })
    case TOPICS.permit2:
      return approves({ token: party(2), spender: party(3), amount: number() })
    default:
      return []
  }
}

/** The transfers and approvals that tokens report for a Safe. */
export function effectsIn(logs: readonly Log[], safe: Address): { transfers: Transfer[]; approvals: Approval[] } {
  // Some wrapped coins report a deposit both ways.
  const reportsMints = new Set(
    logs
      .filter(({ topics }) => topics[0] === TOPICS.transfer && topics.slice(1, 3).some((topic) => /^0x0+$/.test(topic)))
      .map(({ address }) => address),
  )
  // Some nodes add their own log of a coin move to the protocol's.
  const protocolLogsCoin = logs.some(({ address }) => address === COIN_IN_PROTOCOL_LOGS)
  const events = logs.flatMap((log) => {
    if (protocolLogsCoin && log.address === COIN_IN_NODE_LOGS) return []
    try {
      const isRepeat =
        reportsMints.has(log.address) && (log.topics[0] === TOPICS.wrap || log.topics[0] === TOPICS.unwrap)
      return isRepeat ? [] : readEvent(log, safe)
    } catch {
      return []
    }
  })
  return {
    transfers: events.filter((event) => event.kind === 'transfer'),
    approvals: events.filter((event) => event.kind === 'approval'),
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
