import { type Address, type Hex, zeroAddress } from 'viem'
import { tryDecode } from '../abi/try-decode.js'
import { addressIn, type TypedData } from '../formats/typed-data.js'
import { brief } from '../view/harmless.js'
import type { Action } from './actions.js'
import {
  deployedAt,
  fn,
  type MeaningContext,
  type MessageContext,
  type MessageMeaning,
  type Protocol,
} from './define.js'
import { type Deployment, unverifiedAs } from './deployment.js'
import { amountOf, coinOrToken, isDust } from './orders.js'
import { type Phrase, phrase } from './phrase.js'
import { revokes } from './powers.js'
import { duration, until } from './time.js'

const SETTLEMENT: Deployment = {
  name: "CoW's settlement contract",
  addresses: { everywhere: ['0x9008D19f58AAbD9eD0D60971565AA8510560ab41'] },
}
const COMPOSABLE: Deployment = {
  name: 'ComposableCoW',
  addresses: { everywhere: ['0xfdaFc9d1902f4e0b84f65F49f244b32b31013b74'] },
}
const ETH_FLOW: Deployment = {
  name: "CoW's contract for selling the coin",
  addresses: { everywhere: ['0xbA3cB449bD2B4ADddBc894D8697F5170800EAdeC'] },
}
const TWAP_HANDLER: Address = '0x6cF1e9cA41f7611dEf408122793c358a3d11E5a5'

const ORDER =
  'Order(address sellToken,address buyToken,address receiver,uint256 sellAmount,uint256 buyAmount,uint32 validTo,bytes32 appData,uint256 feeAmount,string kind,bool partiallyFillable,string sellTokenBalance,string buyTokenBalance)'
const CONDITIONAL_ORDER = '(address handler, bytes32 salt, bytes staticInput) params'
const PROOF = '(uint256 location, bytes data) proof'

/** An order's id is its hash, its owner and its end: 32, 20 and 4 bytes. */
const UID_LENGTH = 2 + 2 * 56
const MOST_FEE_PERCENT = 10n

interface Trade {
  sellToken: Address
  sellAmount: bigint
  buyToken: Address
  buyAmount: bigint
  receiver: Address
  feeAmount: bigint
  kind: string
}

/** `terms` ends the first sentence. A receiver of zero is the order's owner. */
function tradeActions(trade: Trade, owner: Address, contract: Address, terms: Phrase, isPresigned: boolean): Action[] {
  const { sellToken, sellAmount, buyToken, buyAmount, feeAmount, kind } = trade
  const receiver = trade.receiver === zeroAddress ? owner : trade.receiver
  const [atMost, atLeast] = kind === 'buy' ? ['at most ', ''] : ['', 'at least ']
  const [sold, bought] = [amountOf(sellToken, sellAmount), amountOf(buyToken, buyAmount)]
  const fee: Action = {
    kind: 'exchange',
    receiver: contract,
    isFee: feeAmount * 100n <= sellAmount * MOST_FEE_PERCENT,
    sentence: phrase`As a fee, a further ${amountOf(sellToken, feeAmount)} goes to ${contract}`,
  }
  return [
    {
      kind: 'order',
      isPresigned,
      asksNothing: isDust(coinOrToken(buyToken), buyAmount),
      sentence: phrase`Sell ${atMost}${sold} for ${atLeast}${bought} on CoW, ${terms}`,
    },
    { kind: 'exchange', receiver, sentence: phrase`In return, ${atLeast}${bought} goes to ${receiver}` },
    ...(feeAmount > 0n ? [fee] : []),
  ]
}

const termsOf = (validTo: bigint, partiallyFillable: boolean): Phrase => [
  `${partiallyFillable ? 'in whole or in part, ' : ''}${until(validTo)}`,
]

function signedOrder({ domain, message }: TypedData, { safe, chainId }: MessageContext): MessageMeaning | undefined {
  const order = message as unknown as Trade & { validTo: bigint; partiallyFillable: boolean }
  const contract = addressIn(domain.verifyingContract)
  if (!contract || !['sell', 'buy'].includes(order.kind)) return undefined
  return {
    actions: tradeActions(order, safe, contract, termsOf(order.validTo, order.partiallyFillable), false),
    unverified: unverifiedAs(SETTLEMENT, chainId, contract),
  }
}

const unseenOrders = (what: Phrase): Action[] => [
  {
    kind: 'order',
    isPresigned: true,
    sentence: phrase`${what}. What is sold, at what price and for whom cannot be seen here`,
  },
]

const orderName = (orderUid: Hex): string => `the CoW order ${brief(orderUid, UID_LENGTH)}`

function presign(orderUid: Hex): Action[] {
  const end = orderUid.length === UID_LENGTH ? `, ${until(BigInt(`0x${orderUid.slice(-8)}`))}` : ''
  return unseenOrders([`Sign ${orderName(orderUid)}${end}`])
}

function conditionalOrder(
  { params: { handler, staticInput } }: { params: { handler: Address; staticInput: Hex } },
  call: MeaningContext,
): Action[] {
  const twap = tryDecode(
    'address sellToken, address buyToken, address receiver, uint256 partSellAmount, uint256 minPartLimit, uint256 start, uint256 parts, uint256 interval, uint256 span, bytes32 appData',
    staticInput,
  )
  if (handler !== TWAP_HANDLER || !twap) return unseenOrders(phrase`Sign every CoW order that ${handler} makes`)
  const [sellToken, buyToken, receiver, partSellAmount, minPartLimit, , parts, interval] = twap
  const totals = { sellAmount: partSellAmount * parts, buyAmount: minPartLimit * parts }
  const trade = { sellToken, buyToken, receiver, ...totals, feeAmount: 0n, kind: 'sell' }
  return tradeActions(trade, call.from, call.to, phrase`in ${parts} parts, ${duration(interval)} apart`, true)
}

const orderTree = {
  actions: ({ root }: { root: Hex }) =>
    BigInt(root) === 0n
      ? revokes(['Cancel the CoW orders under the Merkle root'])
      : unseenOrders([`Sign every CoW order under the Merkle root ${root}`]),
}

export const cow: Protocol = {
  functions: [
    ...deployedAt(SETTLEMENT, [
      fn('setPreSignature(bytes orderUid, bool signed)', {
        actions: ({ orderUid, signed }) =>
          signed ? presign(orderUid) : revokes([`Take back the signature on ${orderName(orderUid)}`]),
      }),
      fn('invalidateOrder(bytes orderUid)', { actions: ({ orderUid }) => revokes([`Cancel ${orderName(orderUid)}`]) }),
    ]),
    ...deployedAt(COMPOSABLE, [
      fn(`create(${CONDITIONAL_ORDER}, bool dispatch)`, { actions: conditionalOrder }),
      fn(`createWithContext(${CONDITIONAL_ORDER}, address factory, bytes data, bool dispatch)`, {
        actions: conditionalOrder,
      }),
      fn(`setRoot(bytes32 root, ${PROOF})`, orderTree),
      fn(`setRootWithContext(bytes32 root, ${PROOF}, address factory, bytes data)`, orderTree),
    ]),
    ...deployedAt(ETH_FLOW, [
      fn(
        'createOrder((address buyToken, address receiver, uint256 sellAmount, uint256 buyAmount, bytes32 appData, uint256 feeAmount, uint32 validTo, bool partiallyFillable, int64 quoteId) order)',
        {
          actions: ({ order }, call) => {
            const trade = { ...order, sellToken: zeroAddress, kind: 'sell' }
            return tradeActions(trade, call.from, call.to, termsOf(order.validTo, order.partiallyFillable), true)
          },
        },
      ),
    ]),
  ],
  messages: [
    { primaryType: /^Order$/, types: [ORDER], isExactOnly: true, meaning: signedOrder },
    {
      primaryType: /^OrderCancellations?$/,
      types: ['OrderCancellation(bytes orderUid)', 'OrderCancellations(bytes[] orderUids)'],
      isExactOnly: true,
      meaning: () => ({ actions: revokes(['Cancel the CoW orders below']) }),
    },
  ],
}
