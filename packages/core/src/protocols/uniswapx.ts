import type { Address } from 'viem'
import type { TypedData } from '../formats/typed-data.js'
import { approval } from './actions.js'
import type { MessageContext, MessageMeaning, Protocol } from './define.js'
import { type Deployment, unverifiedAs } from './deployment.js'
import { amountOf, asksNothing, coinOrToken, type Payout, payoutActions } from './orders.js'
import { phrase } from './phrase.js'
import { until } from './time.js'

/** Permit2 hands the tokens to the spender, and only a reactor holds itself to the order. */
const REACTORS: Deployment = {
  name: 'a reactor of UniswapX',
  addresses: {
    1: [
      '0x6000da47483062A0D734Ba3dc7576Ce6A0B645C4',
      '0x00000011F84B9aa48e5f8aA8B9897600006289Be',
      '0x0000000015757c461808EA25Eb309638B62681cf',
    ],
    10: ['0x000000000923439A92daE8930613568824108631'],
    130: ['0x00000006021a6Bce796be7ba509BBBA71e956e37', '0x000000005aF66799D1a6317714D66800f9CA1406'],
    137: ['0x6000da47483062A0D734Ba3dc7576Ce6A0B645C4', '0x00000000bAB6E234db8AD638B6A6395b7c499Bc4'],
    8453: ['0x000000001Ec5656dcdB24D90DFa42742738De729', '0x000000008a8330B5d1F43A62Bf4C673A49f27ba0'],
    42161: ['0x1bd1aAdc9E230626C44a139d7E70d842749351eb', '0xB274d5F4b833b61B340b654d600A864fB604a87c'],
  },
}

const MOST_FEE_BIPS = 100n

const SHARED_TYPES = [
  'TokenPermissions(address token,uint256 amount)',
  'OrderInfo(address reactor,address swapper,uint256 nonce,uint256 deadline,address additionalValidationContract,bytes additionalValidationData)',
]
const DUTCH_OUTPUT = 'DutchOutput(address token,uint256 startAmount,uint256 endAmount,address recipient)'
const DECAY = 'uint256 decayStartTime,uint256 decayEndTime'
const DUTCH_TERMS = 'address inputToken,uint256 inputStartAmount,uint256 inputEndAmount,DutchOutput[] outputs'

/** EIP-712 lists the types that a message uses in the order of their names. */
function withWitness(name: string, fields: string, ...used: string[]): string {
  const permit = `PermitWitnessTransferFrom(TokenPermissions permitted,address spender,uint256 nonce,uint256 deadline,${name} witness)`
  return permit + [`${name}(OrderInfo info,${fields})`, ...used, ...SHARED_TYPES].sort().join('')
}

const ORDER_TYPES = [
  withWitness('DutchOrder', `${DECAY},${DUTCH_TERMS}`, DUTCH_OUTPUT),
  withWitness(
    'ExclusiveDutchOrder',
    `${DECAY},address exclusiveFiller,uint256 exclusivityOverrideBps,${DUTCH_TERMS}`,
    DUTCH_OUTPUT,
  ),
  withWitness(
    'V2DutchOrder',
    'address cosigner,address baseInputToken,uint256 baseInputStartAmount,uint256 baseInputEndAmount,DutchOutput[] baseOutputs',
    DUTCH_OUTPUT,
  ),
  withWitness(
    'V3DutchOrder',
    'address cosigner,uint256 startingBaseFee,V3DutchInput baseInput,V3DutchOutput[] baseOutputs',
    'NonlinearDutchDecay(uint256 relativeBlocks,int256[] relativeAmounts)',
    'V3DutchInput(address token,uint256 startAmount,NonlinearDutchDecay curve,uint256 maxAmount,uint256 adjustmentPerGweiBaseFee)',
    'V3DutchOutput(address token,uint256 startAmount,NonlinearDutchDecay curve,address recipient,uint256 minAmount,uint256 adjustmentPerGweiBaseFee)',
  ),
  withWitness(
    'LimitOrder',
    'address inputToken,uint256 inputAmount,OutputToken[] outputs',
    'OutputToken(address token,uint256 amount,address recipient)',
  ),
  withWitness(
    'PriorityOrder',
    'address cosigner,uint256 auctionStartBlock,uint256 baselinePriorityFeeWei,PriorityInput input,PriorityOutput[] outputs',
    'PriorityInput(address token,uint256 amount,uint256 mpsPerPriorityFeeWei)',
    'PriorityOutput(address token,uint256 amount,uint256 mpsPerPriorityFeeWei,address recipient)',
  ),
]

type Output = { token: Address; recipient: Address } & (
  | { amount: bigint }
  | { startAmount: bigint; endAmount: bigint }
  | { startAmount: bigint; minAmount: bigint }
)

interface SignedOrder {
  permitted: { token: Address; amount: bigint }
  spender: Address
  deadline: bigint
  witness: { outputs: Output[] } | { baseOutputs: Output[] }
}

function payoutOf(output: Output): Payout {
  const who = { asset: coinOrToken(output.token), receiver: output.recipient }
  if ('amount' in output) return { ...who, start: output.amount, end: output.amount }
  return { ...who, start: output.startAmount, end: 'endAmount' in output ? output.endAmount : output.minAmount }
}

function order({ message }: TypedData, { safe, chainId }: MessageContext): MessageMeaning {
  const { permitted, spender, deadline, witness } = message as unknown as SignedOrder
  const payouts = ('outputs' in witness ? witness.outputs : witness.baseOutputs).map(payoutOf)
  const sentence = phrase`Sell at most ${amountOf(permitted.token, permitted.amount)} on UniswapX, ${until(deadline)}`
  return {
    actions: [
      approval({ token: permitted.token, spender, amount: permitted.amount }),
      { kind: 'order', asksNothing: asksNothing(payouts), sentence },
      ...payoutActions(safe, [], payouts, MOST_FEE_BIPS),
    ],
    unverified: unverifiedAs(REACTORS, chainId, spender),
  }
}

export const uniswapX: Protocol = {
  functions: [],
  messages: [{ primaryType: /^PermitWitnessTransferFrom$/, types: ORDER_TYPES, isExactOnly: true, meaning: order }],
}
