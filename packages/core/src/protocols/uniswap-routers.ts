import { type Address, type Hex, zeroAddress } from 'viem'
import type { Action } from './actions.js'
import { deployedAt, fn, type MeaningContext, type Protocol } from './define.js'
import type { Deployment } from './deployment.js'
import { MOST_FEE_BIPS, packedPath, portion, resolveSentinel, type Swap, swap, sweep, unwrap } from './swaps.js'

const V3_ROUTER_ADDRESS = '0xE592427A0AEce92De3Edee1F18E0157C05861564'
const ROUTER_02_ADDRESS = '0x68b3465833fb72A70ecDF485E0e4C7bD8665Fc45'

const V2_ROUTER: Deployment = {
  name: "Uniswap's v2 router",
  addresses: {
    1: ['0x7a250d5630B4cF539739dF2C5dAcb4c659F2488D'],
    10: ['0x4a7b5da61326a6379179b40d00f57e5bbdc962c2'],
    137: ['0xedf6066a2b290c185783862c7f4776a2c8077ad1'],
    8453: ['0x4752ba5dbc23f44d87826276bf6fd6b1c372ad24'],
    42161: ['0x4752ba5dbc23f44d87826276bf6fd6b1c372ad24'],
  },
}

/** SwapRouter and SwapRouter02, which share the steps after a swap. */
const V3_ROUTERS: Deployment = {
  name: "one of Uniswap's v3 routers",
  addresses: {
    1: [V3_ROUTER_ADDRESS, ROUTER_02_ADDRESS],
    10: [V3_ROUTER_ADDRESS, ROUTER_02_ADDRESS],
    137: [V3_ROUTER_ADDRESS, ROUTER_02_ADDRESS],
    8453: ['0x2626664c2603336E57B271c5C0b26F421741e481'],
    42161: [V3_ROUTER_ADDRESS, ROUTER_02_ADDRESS],
  },
}

interface V2Swap {
  amountIn?: bigint
  amountOut: bigint
  path: Address[]
  to: Address
}

/** `coin` is the end of the path that the router wraps or unwraps. */
const v2 = (exact: Swap['exact'], coin?: 'first' | 'last') => ({
  actions({ amountIn, amountOut, path, to }: V2Swap, call: MeaningContext): Action[] {
    const first = coin === 'first' ? zeroAddress : path[0]
    const last = coin === 'last' ? zeroAddress : path.at(-1)
    const ends = [first ?? zeroAddress, last ?? zeroAddress]
    return [
      swap(call, { path: ends, exact, amountIn: amountIn ?? call.value, amountOut, receiver: to, payer: 'caller' }),
    ]
  },
})

type V3Swap = { recipient: Address; amountIn: bigint; amountOut: bigint } & (
  | { tokenIn: Address; tokenOut: Address }
  | { path: Hex }
)

const pathOf = (params: V3Swap, exact: Swap['exact']): Address[] =>
  'path' in params ? packedPath(params.path, exact) : [params.tokenIn, params.tokenOut]

/** SwapRouter reads a recipient of zero as itself. */
const v3 = (exact: Swap['exact']) => ({
  actions({ params }: { params: V3Swap }, call: MeaningContext): Action[] {
    const { recipient, amountIn, amountOut } = params
    const receiver = recipient === zeroAddress ? call.to : recipient
    return [swap(call, { path: pathOf(params, exact), exact, amountIn, amountOut, receiver, payer: 'coin-first' })]
  },
})

/** SwapRouter02 reads an exact input of zero as all that it holds. */
function swap02(call: MeaningContext, details: Omit<Swap, 'payer'>): Action[] {
  const amountIn = details.exact === 'in' && details.amountIn === 0n ? undefined : details.amountIn
  return [swap(call, { ...details, amountIn, receiver: resolveSentinel(details.receiver, call), payer: 'coin-first' })]
}

const v3In02 = (exact: Swap['exact']) => ({
  actions: ({ params }: { params: V3Swap }, call: MeaningContext) =>
    swap02(call, { ...params, path: pathOf(params, exact), exact, receiver: params.recipient }),
})

const v2In02 = (exact: Swap['exact']) => ({
  actions: ({ amountIn, amountOut, path, to }: V2Swap, call: MeaningContext) =>
    swap02(call, { path, exact, amountIn, amountOut, receiver: to }),
})

interface Collection {
  /** Absent when it unwraps. */
  token?: Address
  least: bigint
  recipient?: Address
  feeBips?: bigint
  feeRecipient?: Address
}

/** These take their recipient as it is: a sentinel here loses the tokens. */
const collects = {
  actions({ token, least, recipient, feeBips, feeRecipient }: Collection, call: MeaningContext): Action[] {
    const receiver = recipient ?? call.from
    const rest = token ? sweep(call, token, least, receiver) : unwrap(call, least, receiver)
    if (feeBips === undefined || !feeRecipient) return [rest]
    // What goes back to the router can be charged again.
    return [portion(feeBips, feeRecipient, feeBips <= MOST_FEE_BIPS && receiver !== call.to), rest]
  },
}

const V2_END = 'address[] path, address to, uint256 deadline'
const IN_OUT = 'uint256 amountIn, uint256 amountOut'
const OUT_IN = 'uint256 amountOut, uint256 amountIn'
const POOL = 'address tokenIn, address tokenOut, uint24 fee, address recipient'
const FEE = 'uint256 feeBips, address feeRecipient'
const TAXED = 'SupportingFeeOnTransferTokens'

export const uniswapRouters: Protocol = {
  functions: [
    ...deployedAt(V2_ROUTER, [
      fn(`swapExactTokensForTokens(${IN_OUT}, ${V2_END})`, v2('in')),
      fn(`swapExactTokensForTokens${TAXED}(${IN_OUT}, ${V2_END})`, v2('in')),
      fn(`swapTokensForExactTokens(${OUT_IN}, ${V2_END})`, v2('out')),
      fn(`swapExactETHForTokens(uint256 amountOut, ${V2_END})`, v2('in', 'first')),
      fn(`swapExactETHForTokens${TAXED}(uint256 amountOut, ${V2_END})`, v2('in', 'first')),
      fn(`swapETHForExactTokens(uint256 amountOut, ${V2_END})`, v2('out', 'first')),
      fn(`swapExactTokensForETH(${IN_OUT}, ${V2_END})`, v2('in', 'last')),
      fn(`swapExactTokensForETH${TAXED}(${IN_OUT}, ${V2_END})`, v2('in', 'last')),
      fn(`swapTokensForExactETH(${OUT_IN}, ${V2_END})`, v2('out', 'last')),
    ]),
    ...deployedAt(V3_ROUTERS, [
      fn(`exactInputSingle((${POOL}, uint256 deadline, ${IN_OUT}, uint160 priceLimit) params)`, v3('in')),
      fn(`exactOutputSingle((${POOL}, uint256 deadline, ${OUT_IN}, uint160 priceLimit) params)`, v3('out')),
      fn(`exactInput((bytes path, address recipient, uint256 deadline, ${IN_OUT}) params)`, v3('in')),
      fn(`exactOutput((bytes path, address recipient, uint256 deadline, ${OUT_IN}) params)`, v3('out')),
      fn(`exactInputSingle((${POOL}, ${IN_OUT}, uint160 priceLimit) params)`, v3In02('in')),
      fn(`exactOutputSingle((${POOL}, ${OUT_IN}, uint160 priceLimit) params)`, v3In02('out')),
      fn(`exactInput((bytes path, address recipient, ${IN_OUT}) params)`, v3In02('in')),
      fn(`exactOutput((bytes path, address recipient, ${OUT_IN}) params)`, v3In02('out')),
      fn(`swapExactTokensForTokens(${IN_OUT}, address[] path, address to)`, v2In02('in')),
      fn(`swapTokensForExactTokens(${OUT_IN}, address[] path, address to)`, v2In02('out')),
      fn('sweepToken(address token, uint256 least)', collects),
      fn('sweepToken(address token, uint256 least, address recipient)', collects),
      fn(`sweepTokenWithFee(address token, uint256 least, ${FEE})`, collects),
      fn(`sweepTokenWithFee(address token, uint256 least, address recipient, ${FEE})`, collects),
      fn('unwrapWETH9(uint256 least)', collects),
      fn('unwrapWETH9(uint256 least, address recipient)', collects),
      fn(`unwrapWETH9WithFee(uint256 least, ${FEE})`, collects),
      fn(`unwrapWETH9WithFee(uint256 least, address recipient, ${FEE})`, collects),
      fn('refundETH()', { actions: (_, call) => [sweep(call, zeroAddress, 0n, call.from)] }),
    ]),
  ],
}
