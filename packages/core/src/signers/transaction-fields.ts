import { formatEther, size, slice } from 'viem'
import type { Context } from '../context.js'
import { type EthereumTransaction, priceCap } from '../network/fees.js'
import { chainOrStandIn, listChains } from '../store/chains.js'
import { fields, plural } from '../view/layout.js'
import { bold, type Line } from '../view/text.js'

/** A selector and one word: all of `approveHash`, and whom `execTransaction` calls. */
const FIRST_BYTES = 36

/** What to compare with a device that shows an Ethereum transaction's fields, and no hash of it. */
export async function transactionFields(
  { storage }: Context,
  transaction: EthereumTransaction,
  device: string,
): Promise<Line[]> {
  const { to, value, gas, data, chainId } = transaction
  const chain = chainOrStandIn(await listChains(storage), String(chainId))
  const inCoin = (wei: bigint): string => `${formatEther(wei)} ${chain.currency}`
  const start = size(data) > FIRST_BYTES ? `${slice(data, 0, FIRST_BYTES)}…` : data
  return [
    bold(`Compare these with the ${device}'s screen. If an address or a number differs, reject.`),
    ...fields([
      ['To', to],
      ['Amount', inCoin(value)],
      ['Data', data === '0x' ? undefined : `${start} (${plural(size(data), 'byte')})`],
      ['Max fee', inCoin(gas * priceCap(transaction))],
    ]),
  ]
}
