// A fork has its chain's id. A wallet that sends through its own node would make a rehearsal on one real.
import { numberToHex } from 'viem'
import type { Context } from '../../context.js'
import { unlessNetworkFails, walletError } from '../../errors.js'
import { isObject } from '../../is-object.js'
import type { Rpc } from '../../network/rpc.js'
import type { Chain } from '../../store/chains.js'
import { sleep } from '../../waiting.js'
import { ask, type Provider } from './provider.js'

/** Two nodes may differ for a moment over the newest block. */
const SETTLE_MS = 3000
/** A fork that has made no block of its own shows only by standing still. */
const MOST_LAG_SECONDS = 120n

interface Header {
  number: bigint
  timestamp: bigint
  hash: string
}

type ReadHeader = (tag: string) => Promise<Header | undefined>

const isQuantity = (value: unknown): value is string => typeof value === 'string' && /^0x[0-9a-f]{1,64}$/i.test(value)

function headerIn(block: unknown): Header | undefined {
  const { number, timestamp, hash } = isObject(block) ? block : {}
  if (!isQuantity(number) || !isQuantity(timestamp) || !isQuantity(hash)) return undefined
  return { number: BigInt(number), timestamp: BigInt(timestamp), hash: hash.toLowerCase() }
}

/** `undefined` also where either will not say. */
async function differenceOf(fromRpc: ReadHeader, fromWallet: ReadHeader): Promise<string | undefined> {
  const [rpcHead, walletHead] = await Promise.all([fromRpc('latest'), fromWallet('latest')])
  if (!rpcHead || !walletHead) return undefined
  const number = rpcHead.number < walletHead.number ? rpcHead.number : walletHead.number
  const [ofRpc, ofWallet] = await Promise.all([fromRpc(numberToHex(number)), fromWallet(numberToHex(number))])
  if (ofRpc && ofWallet && ofRpc.hash !== ofWallet.hash) return `they have different blocks at height ${number}`
  const lag = walletHead.timestamp - rpcHead.timestamp
  return lag > MOST_LAG_SECONDS ? `the RPC's newest block is ${lag} seconds older` : undefined
}

export async function assertSameBlocks(context: Context, provider: Provider, chain: Chain, rpc: Rpc): Promise<void> {
  const method = 'eth_getBlockByNumber'
  const fromRpc: ReadHeader = async (tag) => headerIn(await rpc.request(method, tag, false).catch(unlessNetworkFails))
  const fromWallet: ReadHeader = async (tag) => {
    const reply = await ask(context, provider, method, tag, false)
    return 'result' in reply ? headerIn(reply.result) : undefined
  }
  if (!(await differenceOf(fromRpc, fromWallet))) return
  await sleep(SETTLE_MS, context.signal)
  const difference = await differenceOf(fromRpc, fromWallet)
  if (!difference) return
  throw walletError(
    `The RPC for ${chain.name} and ${provider.label} are not on the same chain: ${difference}.`,
    'One may be a fork, or far behind. Nothing was sent. Give both the same RPC.',
  )
}
