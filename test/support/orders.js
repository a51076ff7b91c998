// Typed messages, and the calls of routers, as dapps make them.
import { encodeAbiParameters, parseAbiParameters, toHex, zeroAddress, zeroHash } from 'viem'
import { call } from './calls.js'

export const COW = '0x9008D19f58AAbD9eD0D60971565AA8510560ab41'
export const SEAPORT = '0x0000000000000068F116a894984e2DB1123eB395'
export const V2_ROUTER = '0x7a250d5630B4cF539739dF2C5dAcb4c659F2488D'
export const V3_ROUTER = '0xE592427A0AEce92De3Edee1F18E0157C05861564'
export const ROUTER_02 = '0x68b3465833fb72A70ecDF485E0e4C7bD8665Fc45'
export const UNIVERSAL_ROUTER = '0x66a9893cC07D91D95644AEDD05D03f95e1dBA8Af'
export const WETH = '0xC02aaA39b223FE8D0A0e5C4F27eAD9083C756Cc2'
export const [THE_CALLER, THE_ROUTER] = [1, 2].map((number) => toHex(number, { size: 20 }))
/** 2033-05-18 03:33 UTC */
export const LATER = 2_000_000_000n

/** Typed data from its types, written as in `Mail(address to,string text)`. The first is the primary one. */
export function typedAs(encoded, message, domain) {
  const field = (text) => ({ type: text.split(' ')[0], name: text.split(' ')[1] })
  const types = [...encoded.matchAll(/(\w+)\((.*?)\)/g)].map(([, name, fields]) => [name, fields.split(',').map(field)])
  return { types: Object.fromEntries(types), primaryType: types[0][0], domain, message }
}

export const COW_ORDER =
  'Order(address sellToken,address buyToken,address receiver,uint256 sellAmount,uint256 buyAmount,uint32 validTo,bytes32 appData,uint256 feeAmount,string kind,bool partiallyFillable,string sellTokenBalance,string buyTokenBalance)'

export function cowOrder(fields, { type = COW_ORDER, verifyingContract = COW } = {}) {
  const terms = { validTo: LATER, appData: zeroHash, feeAmount: 0n, kind: 'sell', partiallyFillable: false }
  const message = { ...terms, sellTokenBalance: 'erc20', buyTokenBalance: 'erc20', ...fields }
  return typedAs(type, message, { name: 'Gnosis Protocol', version: 'v2', chainId: 1n, verifyingContract })
}

const ITEM = 'uint8 itemType,address token,uint256 identifierOrCriteria,uint256 startAmount,uint256 endAmount'
const SEAPORT_ORDER = `OrderComponents(address offerer,address zone,OfferItem[] offer,ConsiderationItem[] consideration,uint8 orderType,uint256 startTime,uint256 endTime,bytes32 zoneHash,uint256 salt,bytes32 conduitKey,uint256 counter)OfferItem(${ITEM})ConsiderationItem(${ITEM},address recipient)`

export const item = (itemType, token, id, startAmount, recipient, endAmount = startAmount) => ({
  ...{ itemType: BigInt(itemType), token, identifierOrCriteria: id, startAmount, endAmount },
  ...(recipient && { recipient }),
})

export const seaportOrder = (offerer, offer, consideration) => ({
  ...{ offerer, zone: zeroAddress, offer, consideration, orderType: 0n, startTime: 0n, endTime: LATER },
  ...{ zoneHash: zeroHash, salt: 0n, conduitKey: zeroHash, counter: 0n },
})

/** One order, or a tree of them as nested pairs. */
export function seaportMessage(orders, height = 0) {
  const domain = { name: 'Seaport', version: '1.6', chainId: 1n, verifyingContract: SEAPORT }
  if (height === 0) return typedAs(SEAPORT_ORDER, orders, domain)
  return typedAs(`BulkOrder(OrderComponents${'[2]'.repeat(height)} tree)${SEAPORT_ORDER}`, { tree: orders }, domain)
}

const SWAP = 'address, uint256, uint256'
const PAY = 'address, address, uint256'
const COMMANDS = {
  v3In: [0x00, `${SWAP}, bytes, bool`],
  v3Out: [0x01, `${SWAP}, bytes, bool`],
  pull: [0x02, PAY],
  sweep: [0x04, PAY],
  transfer: [0x05, PAY],
  portion: [0x06, PAY],
  v2In: [0x08, `${SWAP}, address[], bool`],
  permit: [0x0a, '((address, uint160, uint48, uint48), address, uint256), bytes'],
  wrap: [0x0b, 'address, uint256'],
  unwrap: [0x0c, 'address, uint256'],
  pullMany: [0x0d, '(address, address, uint160, address)[]'],
  v4: [0x10, 'bytes, bytes[]'],
  position: [0x14, 'bytes'],
  subPlan: [0x21, 'bytes, bytes[]'],
  subPlanThatMayFail: [0xa1, 'bytes, bytes[]'],
  // Inside `v4`
  v4Swap: [0x07, 'bytes'],
  settleAll: [0x0c, 'address, uint256'],
  take: [0x0e, PAY],
  takeAll: [0x0f, 'address, uint256'],
}

/** The Universal Router's commands and inputs, from steps such as `['sweep', token, recipient, 1n]`. */
export const plan = (...steps) => [
  toHex(Uint8Array.from(steps, ([name]) => COMMANDS[name][0])),
  steps.map(([name, ...args]) => encodeAbiParameters(parseAbiParameters(COMMANDS[name][1]), args)),
]

export const route = (...steps) => call(UNIVERSAL_ROUTER, 'execute(bytes,bytes[],uint256)', ...plan(...steps), LATER)
