import { type Address, getAddress, type Hex, numberToHex, zeroAddress } from 'viem'
import type { Asset } from '../safe/transfers.js'
import { type Action, COIN, type Exchange } from './actions.js'
import { deployedAt, fn, type MeaningContext, type Protocol } from './define.js'
import { type Deployment, isDeployedAt } from './deployment.js'
import { erc20Asset } from './erc20.js'
import { isOpenToAnyone } from './multicall.js'
import { type Phrase, phrase } from './phrase.js'

const OP_L2_BRIDGE: Address = '0x4200000000000000000000000000000000000010'
const OP_CHAINS = ['10', '130', '8453', '57073']
/** What `withdrawTo` calls the coin. */
const OP_COIN: Address = '0xDeadDeAddeAddEAddeadDEaDDEAdDeaDDeAD0000'
/** Arbitrum adds it to the address of a contract that calls from Ethereum. */
const ALIAS_OFFSET = 0x1111000000000000000000000000000000001111n
const AT_ALIAS = "on the other chain, which is the caller's alias"

/** From Ethereum to OP Mainnet, Base, Unichain and Ink, in that order, and back. */
const OP_BRIDGE: Deployment = {
  name: 'the bridge of an OP Stack chain',
  addresses: {
    1: [
      '0x99C9fc46f92E8a1c0deC1b1747d010903E884bE1',
      '0x3154Cf16ccdb4C6d922629664174b904d80F2C35',
      '0x81014F44b0a345033bB2b3B21C7a1A308B35fEeA',
      '0x88ff1e5b602916615391f55854588efcbb7663f0',
    ],
    ...Object.fromEntries(OP_CHAINS.map((chainId) => [chainId, [OP_L2_BRIDGE]])),
  },
}
const OP_PORTAL: Deployment = {
  name: 'the portal of an OP Stack chain',
  addresses: {
    1: [
      '0xbEb5Fc579115071764c7423A4f12eDde41f106Ed',
      '0x49048044D57e1C92A77f79988d21Fa8fAF74E97e',
      '0x0bd48f6B86a26D3a217d0Fa6FfE2B491B956A7a2',
      '0x5d66c1782664115999c47c9fa5cd031f495d3e4f',
    ],
  },
}
const ARBITRUM_GATEWAY: Deployment = {
  name: "Arbitrum's gateway router",
  addresses: {
    1: ['0x72Ce9c846789fdB6fC1f34aC4AD25Dd9ef7031ef'],
    42161: ['0x5288c571Fd7aD117beA99bF60FE0846C4E84F933'],
  },
}
const ARBITRUM_INBOX: Deployment = {
  name: "Arbitrum's inbox",
  addresses: { 1: ['0x4Dbd4fc535Ac27206064B68FfCf827b0A60BAB3f'] },
}
const ARB_SYS: Deployment = { name: 'ArbSys', addresses: { 42161: ['0x0000000000000000000000000000000000000064'] } }
const POLYGON: Deployment = {
  name: "Polygon's bridge",
  addresses: { 1: ['0xA0c68C638235ee32657e8f720a23ceC1bFc77C77'] },
}
const CCTP_2: Address = '0x28b5a0e9C621a5BadaA536219b3a228C8168cf5d'
const CCTP: Deployment = {
  name: "Circle's TokenMessenger",
  addresses: {
    1: [CCTP_2, '0xBd3fa81B58Ba92a82136038B25aDec7066af3155'],
    10: [CCTP_2, '0x2B4069517957735bE00ceE0fadAE88a26365528f'],
    130: [CCTP_2, '0x4e744b28E787c3aD0e810eD65A24461D4ac5a762'],
    137: [CCTP_2, '0x9daF8c91AEFAE50b9c0E69629D3F6Ca40cA3B3FE'],
    8453: [CCTP_2, '0x1682Ae6375C4E4A97e4B583BC394c861A46D8962'],
    42161: [CCTP_2, '0x19330d10D9Cc8751218eaf51E8885D058642E08A'],
    43114: [CCTP_2, '0x6B25532e1060CE10cc3B0A99e5683b91BFDe6982'],
  },
}
/** Noble, Solana, Sui and Aptos, where the Safe's address is nobody's. */
const CCTP_NOT_EVM = [4n, 5n, 8n, 9n]
const ACROSS: Deployment = {
  name: "Across's SpokePool",
  addresses: {
    1: ['0x5c7BCd6E7De5423a257D81B442095A1a6ced35C5'],
    10: ['0x6f26Bf09B1C792e3228e5467807a900A503c0281'],
    130: ['0x09aea4b2242abC8bb4BB78D537A67a245A7bEC64'],
    137: ['0x9295ee1d8C5b022Be115A2AD3c30C72E34e7F096'],
    8453: ['0x09aea4b2242abC8bb4BB78D537A67a245A7bEC64'],
    42161: ['0xe35e9842fceaCA96570B734083f4a58e8F7C5f2A'],
  },
}
/** Each token has its own, so none is known. */
const OFT: Deployment = { name: 'a LayerZero bridge', addresses: {} }

/** Some bridges name an account by 32 bytes. One that is no address belongs to another kind of chain, and gives zero. */
function addressIn(account: Hex): Address {
  const number = BigInt(account)
  return number < 2n ** 160n ? getAddress(numberToHex(number, { size: 20 })) : zeroAddress
}

const accountWords = (account: Hex): Phrase =>
  addressIn(account) === zeroAddress ? [account] : phrase`${addressIn(account)}`

function bridge(
  call: MeaningContext,
  asset: Asset,
  amount: bigint,
  account: Hex,
  where = 'on the other chain',
): Exchange {
  const sentence = phrase`Bridge ${{ asset, amount }} through ${call.to} to ${accountWords(account)} ${where}`
  return { kind: 'exchange', receiver: addressIn(account), bridged: { asset, amount }, sentence }
}

/** Whoever gets the refund gets what a transfer that is made to fail, or to overpay, leaves. */
function refundTo(call: MeaningContext, account: Hex, what: string): Action[] {
  const receiver = addressIn(account)
  if (receiver === call.from && !isOpenToAnyone(receiver)) return []
  return [{ kind: 'exchange', receiver, sentence: phrase`Refund ${what} to ${accountWords(account)}` }]
}

const coinTo = { actions: ({ to }: { to: Address }, call: MeaningContext) => [bridge(call, COIN, call.value, to)] }

const tokenTo = {
  actions: ({ token, to, amount }: { token: Address; to?: Address; amount: bigint }, call: MeaningContext) => [
    bridge(call, token === OP_COIN ? COIN : erc20Asset(token), amount, to ?? call.from),
  ],
}

/** The bridge does not check the pair, and tokens that are sent as the wrong one never arrive. */
const pairedTokenTo = {
  actions: (args: { token: Address; remoteToken: Address; to: Address; amount: bigint }, call: MeaningContext) => [
    bridge(call, erc20Asset(args.token), args.amount, args.to, `on the other chain, as the token ${args.remoteToken}`),
  ],
}

const carriesCall = ({ message }: { message: Hex }): Phrase | undefined =>
  message === '0x' ? undefined : ['The bridge also makes a call on the other chain, and what that does is unknown.']

/** For names so common that they mean a bridge only at its own address. Elsewhere they are only named. */
const onlyAt = <Arguments>(deployment: Deployment, actions: (args: Arguments, call: MeaningContext) => Action[]) => ({
  actions: (args: Arguments, call: MeaningContext) =>
    isDeployedAt(deployment, call.chain.chainId, call.to) ? actions(args, call) : [],
})

const aliasOf = (address: Address): Hex => numberToHex(BigInt.asUintN(160, BigInt(address) + ALIAS_OFFSET))

interface Burn {
  amount: bigint
  domain: bigint
  recipient: Hex
  token: Address
  /** Only this account can complete the transfer. */
  completer?: Hex
}

function dependsOnCompleter({ completer, recipient }: Burn): Phrase | undefined {
  if (!completer || BigInt(completer) === 0n || completer === recipient) return undefined
  return phrase`Only ${accountWords(completer)} can complete the transfer, and whether it ever will is unknown.`
}

const burns = {
  actions({ amount, domain, recipient, token, completer }: Burn, call: MeaningContext): Action[] {
    const only = completer && BigInt(completer) !== 0n ? `, once ${completer} completes it` : ''
    const sent = bridge(call, erc20Asset(token), amount, recipient, `on CCTP's domain ${domain}${only}`)
    if (!CCTP_NOT_EVM.includes(domain)) return [sent]
    return [{ ...sent, receiver: zeroAddress, sentence: [...sent.sentence, ', which is no EVM chain'] }]
  },
  unknown: dependsOnCompleter,
}

interface AcrossDeposit {
  depositor: Hex
  recipient: Hex
  inputToken: Hex
  outputToken: Hex
  inputAmount: bigint
  outputAmount: bigint
  chainId: bigint
  message: Hex
}

const across = {
  actions(deposit: AcrossDeposit, call: MeaningContext): Action[] {
    const asset = call.value > 0n ? COIN : erc20Asset(addressIn(deposit.inputToken))
    const outputToken =
      addressIn(deposit.outputToken) === zeroAddress ? deposit.outputToken : addressIn(deposit.outputToken)
    const where = `on chain ${deposit.chainId}, as ${deposit.outputAmount} base units of ${outputToken}`
    const sent = bridge(call, asset, deposit.inputAmount, deposit.recipient, where)
    const gift: Action = {
      kind: 'order',
      isPresigned: true,
      asksNothing: true,
      sentence: phrase`Offer ${{ asset, amount: deposit.inputAmount }} to any relayer of Across`,
    }
    return [
      sent,
      ...(deposit.outputAmount === 0n ? [gift] : []),
      ...refundTo(call, deposit.depositor, 'the deposit, if nobody delivers it,'),
    ]
  },
  unknown: carriesCall,
}

const OP_END = 'uint32 minGasLimit, bytes extraData'
const ARBITRUM_END = 'uint256 amount, uint256 maxGas, uint256 gasPriceBid, bytes data'
const BURN = 'uint256 amount, uint32 domain, bytes32 recipient, address token'
const ACROSS_AMOUNTS = 'uint256 inputAmount, uint256 outputAmount, uint256 chainId'
const ACROSS_V3 =
  `address depositor, address recipient, address inputToken, address outputToken, ${ACROSS_AMOUNTS}, address relayer` as const
const ACROSS_V4 =
  `bytes32 depositor, bytes32 recipient, bytes32 inputToken, bytes32 outputToken, ${ACROSS_AMOUNTS}, bytes32 relayer` as const
const ACROSS_END = 'uint32 fillDeadline, uint32 exclusivity, bytes message'

export const bridges: Protocol = {
  functions: [
    ...deployedAt(OP_BRIDGE, [
      fn(`depositETHTo(address to, ${OP_END})`, coinTo),
      fn(`bridgeETHTo(address to, ${OP_END})`, coinTo),
      fn(`depositERC20To(address token, address remoteToken, address to, uint256 amount, ${OP_END})`, pairedTokenTo),
      fn(`bridgeERC20To(address token, address remoteToken, address to, uint256 amount, ${OP_END})`, pairedTokenTo),
      fn(`withdrawTo(address token, address to, uint256 amount, ${OP_END})`, tokenTo),
    ]),
    ...deployedAt(OP_PORTAL, [
      fn('depositTransaction(address to, uint256 value, uint64 gasLimit, bool isCreation, bytes message)', {
        actions: ({ to, value }, call) => [
          bridge(call, COIN, value, to),
          ...(call.value > value ? [bridge(call, COIN, call.value - value, aliasOf(call.from), AT_ALIAS)] : []),
        ],
        unknown: carriesCall,
      }),
    ]),
    ...deployedAt(ARBITRUM_GATEWAY, [
      fn(`outboundTransfer(address token, address to, ${ARBITRUM_END})`, tokenTo),
      fn(`outboundTransferCustomRefund(address token, address refund, address to, ${ARBITRUM_END})`, {
        actions: (args, call) => [...tokenTo.actions(args, call), ...refundTo(call, args.refund, 'unused fees')],
      }),
      // On Arbitrum, where the token is named by its address on Ethereum.
      fn('outboundTransfer(address token, address to, uint256 amount, bytes data)', tokenTo),
    ]),
    ...deployedAt(ARBITRUM_INBOX, [
      fn(
        'createRetryableTicket(address to, uint256 value, uint256 maxSubmissionCost, address feeRefund, address valueRefund, uint256 gasLimit, uint256 maxFeePerGas, bytes message)',
        {
          actions: ({ to, value, feeRefund, valueRefund }, call) => [
            bridge(call, COIN, value, to),
            ...refundTo(call, feeRefund, 'unused fees'),
            ...refundTo(call, valueRefund, 'the coin, if it is not delivered,'),
          ],
          unknown: carriesCall,
        },
      ),
    ]),
    fn(
      'depositEth()',
      onlyAt(ARBITRUM_INBOX, (_, call) => [bridge(call, COIN, call.value, aliasOf(call.from), AT_ALIAS)]),
    ),
    fn('withdrawEth(address to)', onlyAt(ARB_SYS, coinTo.actions)),
    ...deployedAt(POLYGON, [
      fn('depositEtherFor(address to)', coinTo),
      fn('depositFor(address to, address token, bytes amount)', {
        actions: ({ to, token, amount }, call) => [
          bridge(call, erc20Asset(token), BigInt(amount.slice(0, 66).padEnd(66, '0')), to),
        ],
        unknown: ({ amount }) =>
          amount.length === 66 ? undefined : ['What is bridged is not a plain amount, and is unknown.'],
      }),
    ]),
    ...deployedAt(CCTP, [
      fn(`depositForBurn(${BURN})`, burns),
      fn(`depositForBurnWithCaller(${BURN}, bytes32 completer)`, burns),
      fn(`depositForBurn(${BURN}, bytes32 completer, uint256 maxFee, uint32 finality)`, burns),
      fn(`depositForBurnWithHook(${BURN}, bytes32 completer, uint256 maxFee, uint32 finality, bytes message)`, {
        ...burns,
        unknown: (burn) => carriesCall(burn) ?? dependsOnCompleter(burn),
      }),
    ]),
    ...deployedAt(ACROSS, [
      fn(`depositV3(${ACROSS_V3}, uint32 quoteTimestamp, ${ACROSS_END})`, across),
      fn(`depositV3Now(${ACROSS_V3}, ${ACROSS_END})`, across),
      fn(`deposit(${ACROSS_V4}, uint32 quoteTimestamp, ${ACROSS_END})`, across),
      fn(`depositNow(${ACROSS_V4}, ${ACROSS_END})`, across),
    ]),
    ...deployedAt(OFT, [
      fn(
        'send((uint32 endpoint, bytes32 to, uint256 amount, uint256 minAmount, bytes options, bytes message, bytes command) params, (uint256 nativeFee, uint256 tokenFee) fee, address refund)',
        {
          actions: ({ params: { endpoint, to, amount }, refund }, call) => [
            bridge(call, erc20Asset(call.to), amount, to, `on LayerZero's endpoint ${endpoint}`),
            ...refundTo(call, refund, 'unused fees'),
          ],
          unknown: ({ params }) => carriesCall(params),
        },
      ),
    ]),
  ],
}
