import { type Address, numberToHex, toEventSelector } from 'viem'
import { readLogs } from '../../network/eth.js'
import { contractAt, isSingleton, knownContracts } from '../../safe/deployments.js'
import { factoryIn } from '../../safe/factory-calls.js'
import { addressInWord } from '../../safe/slots.js'
import type { Activity } from './history-logs.js'
import { type AuditSource, leavesGap } from './source.js'

/** The singleton ends its data, whether or not the proxy is indexed. */
const PROXY_CREATION = toEventSelector('ProxyCreation(address,address)')

/** Whatever else made the proxy could have written anything to its storage. */
async function firstSingleton(source: AuditSource, { txHash, blockNumber }: Activity): Promise<Address[]> {
  const { rpc, chain, address, gaps } = source
  const factories = knownContracts(chain).filter(({ role }) => role === 'proxyFactory')
  const block = numberToHex(blockNumber)
  const logs = await rpc.request('eth_getLogs', {
    address: [...new Set(factories.map((each) => each.address))],
    topics: [PROXY_CREATION],
    fromBlock: block,
    toBlock: block,
  })
  const log = readLogs(rpc, logs, 'eth_getLogs').find((each) => each.txHash === txHash && factoryIn([each], address))
  if (log) return [addressInWord(`0x${log.data.slice(-64)}`)]
  const message = `No official factory of 1.3.0 or later was seen to make this Safe in ${txHash}, which set it up. Whatever made it may have planted an owner or a module that no list shows.`
  gaps.push({ part: 'history', message })
  return []
}

/** The unofficial singletons that the Safe had before today's. Each ran as the Safe, as a delegatecall does. */
export async function findPastSingletons(
  source: AuditSource,
  activities: readonly Activity[],
): Promise<{ activity: Activity; to: Address }[]> {
  const setup = activities.find(({ initializers }) => initializers.length > 0)
  const first =
    setup && (await firstSingleton(source, setup).catch(leavesGap(source, 'history', "the Safe's creation")))
  return activities
    .flatMap((activity) =>
      [...(first && activity === setup ? first : []), ...activity.singletons].map((to) => ({ activity, to })),
    )
    .filter(({ to }) => to !== source.safe.singleton && !isSingleton(contractAt(source.chain, to)))
}
