import type { Address } from 'viem'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { connectWitnessed } from '../../network/connect.js'
import { hasEns, resolveEns } from '../../network/ens.js'
import { type Chain, getChain } from '../../store/chains.js'
import { isSandbox } from '../../store/sandbox.js'
import { confirmReads } from './confirm-reads.js'

/** Looks a name up on the Safe's own chain if that has ENS, and otherwise on Ethereum. The address is always shown. */
export async function lookUpName(context: Context, chain: Chain, name: string, what: string): Promise<Address> {
  const own = await connectWitnessed(context, chain)
  const isLocal = chain.chainId === '1' || isSandbox(chain) || (await hasEns(own))
  const source = isLocal ? chain : await getChain(context.storage, '1')
  // --rpc-url stands for the Safe's chain, which is connected by now. Ethereum is asked as configured.
  const rpc = await connectWitnessed({ ...context, options: { ...context.options, rpcChainId: undefined } }, source)
  const [address, onEthereum] = await Promise.all([
    resolveEns(rpc, name, isLocal ? undefined : chain.chainId),
    isLocal ? undefined : resolveEns(rpc, name),
  ])
  if (address === 'off-chain') {
    throw badInput(
      `${what} is the ENS name ${name}, whose records are kept off chain. safe does not ask the host that keeps them.`,
      "Ask the name's owner for the address, and give that.",
    )
  }
  if (!address) {
    const hint =
      onEthereum && onEthereum !== 'off-chain'
        ? `On Ethereum it is ${onEthereum}. Give that address only if its owner also controls it here.`
        : 'Check its spelling, or give the address.'
    throw badInput(`${what} is the ENS name ${name}, which has no address for ${chain.name}.`, hint)
  }
  if (chain.witnessUrls?.length && !source.witnessUrls?.length)
    context.ui.warn(`${name} was looked up on ${source.name}, which has no witness to confirm it.`)
  context.ui.show([`${name} is ${address}`])
  return address
}

export async function lookUpConfirmedName(
  context: Context,
  chain: Chain,
  name: string,
  what: string,
): Promise<Address> {
  const address = await lookUpName(context, chain, name, what)
  await confirmReads(context)
  return address
}
