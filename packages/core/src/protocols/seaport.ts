import type { Address } from 'viem'
import { addressIn, type TypedData } from '../formats/typed-data.js'
import type { Asset } from '../safe/transfers.js'
import { plural } from '../view/layout.js'
import { type Action, COIN } from './actions.js'
import { deployedAt, fn, type MessageContext, type MessageMeaning, type Protocol } from './define.js'
import { type Deployment, unverifiedAs } from './deployment.js'
import { asksNothing, type Item, itemWords, payoutActions } from './orders.js'
import { joined, phrase } from './phrase.js'
import { revokes } from './powers.js'
import { until } from './time.js'

const SEAPORT: Deployment = {
  name: 'Seaport 1.5 or 1.6',
  addresses: {
    everywhere: ['0x00000000000000ADc04C56Bf30aC9d3c0aAF14dC', '0x0000000000000068F116a894984e2DB1123eB395'],
  },
}

/** A marketplace's 2.5% and a royalty of 10% fit. */
const MOST_FEE_BIPS = 1500n
const MOST_TREE_HEIGHT = 24

const ITEM = 'uint8 itemType, address token, uint256 identifierOrCriteria, uint256 startAmount, uint256 endAmount'
const TERMS =
  'uint8 orderType, uint256 startTime, uint256 endTime, bytes32 zoneHash, uint256 salt, bytes32 conduitKey, uint256 counter'
const ITEM_TYPES = `ConsiderationItem(${ITEM},address recipient)OfferItem(${ITEM})`
const ORDER_TYPE = `OrderComponents(address offerer,address zone,OfferItem[] offer,ConsiderationItem[] consideration,${TERMS})`
const BULK_TYPES = Array.from(
  { length: MOST_TREE_HEIGHT },
  (_, level) => `BulkOrder(OrderComponents${'[2]'.repeat(level + 1)} tree)${ITEM_TYPES}${ORDER_TYPE}`,
)
const ITEMS = `(${ITEM})[] offer, (${ITEM}, address recipient)[] consideration` as const
const ORDER_TUPLE = `(address offerer, address zone, ${ITEMS}, ${TERMS})` as const

interface SeaportItem {
  itemType: bigint
  token: Address
  identifierOrCriteria: bigint
  startAmount: bigint
  endAmount: bigint
}

interface Order {
  offer: SeaportItem[]
  consideration: (SeaportItem & { recipient: Address })[]
  endTime: bigint
}

/** Types 0 to 3 are the coin, ERC-20, ERC-721 and ERC-1155. Types 4 and 5 are the last two, by criteria. */
function assetOf({ itemType, token, identifierOrCriteria: id }: SeaportItem): Asset {
  if (itemType === 0n) return COIN
  if (itemType === 1n) return { standard: 'erc20', token }
  return { standard: itemType === 2n || itemType === 4n ? 'erc721' : 'erc1155', token, id }
}

function itemOf(item: SeaportItem): Item {
  const { itemType, token, identifierOrCriteria, startAmount: start, endAmount: end } = item
  if (itemType < 4n) return { asset: assetOf(item), start, end }
  const count = start === end ? `${start}` : `between ${start} and ${end}`
  const which = identifierOrCriteria === 0n ? 'ANY of the NFTs' : 'a list that cannot be seen here, of the NFTs'
  return { asset: assetOf(item), start, end, words: phrase`${count} from ${which} of ${token}` }
}

function orderActions({ offer, consideration, endTime }: Order, maker: Address, isPresigned: boolean): Action[] {
  // A bulk order's tree is filled up with empty orders.
  if (offer.length + consideration.length === 0) return []
  const offered = offer.map(itemOf)
  const payouts = consideration.map((item) => ({ ...itemOf(item), receiver: item.recipient }))
  const what = offered.length === 0 ? 'nothing' : joined(offered.map(itemWords), ' and ')
  const sentence = phrase`Offer ${what} on Seaport, ${until(endTime)}`
  return [
    { kind: 'order', isPresigned, asksNothing: offered.length > 0 && asksNothing(payouts), sentence },
    ...payoutActions(maker, offered, payouts, MOST_FEE_BIPS),
  ]
}

function signedOrders({ domain, message }: TypedData, { safe, chainId }: MessageContext): MessageMeaning | undefined {
  const contract = addressIn(domain.verifyingContract)
  const tree: unknown[] = [message.tree ?? message]
  const orders = tree.flat(MOST_TREE_HEIGHT) as Order[]
  const actions = orders.flatMap((order) => orderActions(order, safe, false))
  return contract && { actions, unverified: unverifiedAs(SEAPORT, chainId, contract) }
}

export const seaport: Protocol = {
  functions: deployedAt(SEAPORT, [
    fn(`validate((${ORDER_TUPLE} parameters, bytes signature)[] orders)`, {
      actions: ({ orders }: { orders: { parameters: Order }[] }, call) =>
        orders.flatMap(({ parameters }) => orderActions(parameters, call.from, true)),
    }),
    fn(`cancel(${ORDER_TUPLE}[] orders)`, {
      actions: ({ orders }: { orders: Order[] }) => revokes([`Cancel ${plural(orders.length, 'Seaport order')}`]),
    }),
  ]),
  messages: [
    {
      primaryType: /^(OrderComponents|BulkOrder)$/,
      types: [ORDER_TYPE + ITEM_TYPES, ...BULK_TYPES].map((type) => type.replaceAll(', ', ',')),
      isExactOnly: true,
      meaning: signedOrders,
    },
  ],
}
