import type { Address } from 'viem'
import type { Context } from '../../context.js'
import { hasCode } from '../../errors.js'
import { connect } from '../../network/connect.js'
import { getCode, getCoinBalance } from '../../network/eth.js'
import { readSafe } from '../../network/safe-state.js'
import { isSameControl } from '../../review/checks/copy.js'
import { changedFields } from '../../store/chain-changes.js'
import { type Chain, chainsIn } from '../../store/chains.js'
import { configRecord } from '../../store/config.js'
import { listSafes } from '../../store/safes.js'
import { isSandbox } from '../../store/sandbox.js'
import { compareOwnerContracts } from '../accounts/owner-contracts.js'
import { hasOtherWayIn } from '../accounts/safe-code.js'
import { type AuditSource, leavesGap } from './source.js'

/** The Safe's address on another chain. */
export type Elsewhere = Pick<Chain, 'chainId' | 'name'> &
  (
    | { status: 'not-deployed'; balance: bigint }
    | { status: 'not-a-safe' }
    | {
        status: 'same' | 'different'
        owners: readonly Address[]
        threshold: number
        /** It has a module, a handler or code there that it lacks here. */
        hasOtherWayIn: boolean
        /** Contracts that may obey others there than here. */
        unlikeOwners: readonly Address[]
      }
  )

/** Those on which the user has saved a Safe or set an RPC. A chain that is merely built in is never contacted. */
async function savedChains({ storage }: Context, here: Chain): Promise<Chain[]> {
  if (isSandbox(here)) return []
  const [config, safes] = await Promise.all([configRecord.read(storage), listSafes(storage)])
  const isSaved = ({ chainId }: Chain): boolean =>
    safes.some((safe) => safe.chainId === chainId) || changedFields(config.chains, chainId).includes('rpcUrls')
  return chainsIn(config).filter((chain) => chain.chainId !== here.chainId && !isSandbox(chain) && isSaved(chain))
}

async function readThere(context: Context, source: AuditSource, chain: Chain): Promise<Elsewhere> {
  const { address, safe } = source
  const place = { chainId: chain.chainId, name: chain.name }
  try {
    const rpc = await connect(context, chain)
    const [there, code, balance] = await Promise.all([
      readSafe(rpc, chain, address),
      getCode(rpc, address),
      getCoinBalance(rpc, address),
    ])
    if (!there) return { ...place, status: 'not-deployed', balance }
    const sides = { original: source, copy: { chain, rpc } }
    const { foreign, unlike } = await compareOwnerContracts(sides, there, safe, [address])
    const found = { hasOtherWayIn: hasOtherWayIn(chain, code, there, safe), unlikeOwners: [...foreign, ...unlike] }
    const isSame = isSameControl(there, safe) && !found.hasOtherWayIn && found.unlikeOwners.length === 0
    return {
      ...place,
      status: isSame ? 'same' : 'different',
      owners: there.owners,
      threshold: there.threshold,
      ...found,
    }
  } catch (error) {
    if (!hasCode(error, 'safe-not-found')) throw error
    return { ...place, status: 'not-a-safe' }
  }
}

export async function readOtherChains(context: Context, source: AuditSource): Promise<Elsewhere[]> {
  const chains = await savedChains(context, source.chain)
  if (context.options.rpcChainId && chains.length > 0) {
    const message = `With --rpc-url no other chain is read: ${chains.map(({ name }) => name).join(', ')}.`
    source.gaps.push({ part: 'other-chains', message })
    return []
  }
  const reads = chains.map((chain) =>
    readThere(context, source, chain).catch(leavesGap(source, 'other-chains', `this address on ${chain.name}`)),
  )
  return (await Promise.all(reads)).filter((found) => found !== undefined)
}
