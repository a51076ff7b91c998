import { type Address, type Hex, parseAbi, toEventSelector } from 'viem'
import type { MinedLog } from '../../network/eth.js'
import { type BlockRange, type SearchOptions, searchLogs } from '../../network/log-search.js'
import type { Control } from '../../review/checks/copy.js'
import { EXECUTION_TOPICS, executionIn } from '../../safe/events.js'
import type { Call, SafeTransaction } from '../../safe/transaction.js'
import { isAtLeast } from '../../safe/versions.js'
import { callOf, eventIn } from './events.js'
import { type AuditSource, searchGaps } from './source.js'

/** The last two come only from an L2 singleton, and `SafeSetup` only from 1.3.0 on. */
const abi = parseAbi([
  'event SafeSetup(address indexed initiator, address[] owners, uint256 threshold, address initializer, address fallbackHandler)',
  'event ChangedMasterCopy(address singleton)',
  'event ExecutionFromModuleSuccess(address indexed module)',
  'event SafeModuleTransaction(address module, address to, uint256 value, bytes data, uint8 operation)',
  'event SafeMultiSigTransaction(address to, uint256 value, bytes data, uint8 operation, uint256 safeTxGas, uint256 baseGas, uint256 gasPrice, address gasToken, address refundReceiver, bytes signatures, bytes additionalInfo)',
])
const SETUP_TOPIC = toEventSelector(abi[0])

/** What the Safe logged in one Ethereum transaction. */
export interface Activity {
  txHash: Hex
  blockNumber: bigint
  /** The owners' transactions. `nonce` is counted back from today's, and so is a guess. */
  executions: { safeTxHash: Hex; succeeded: boolean; nonce: bigint }[]
  announced: SafeTransaction[]
  /** A module for each call of one that succeeded. */
  modules: Address[]
  announcedByModules: { module: Address; call: Call }[]
  /** What the Safe's set-up delegatecalled. The zero address for nothing. */
  initializers: Address[]
  /** Those that the Safe changed to. */
  singletons: Address[]
}

export interface History {
  activities: Activity[]
  /** No log of the Safe's doing is older. */
  firstBlock: bigint
  /** The owners and threshold that it was set up with. */
  firstControl?: Control
}

function record(activity: Activity, log: MinedLog): void {
  const event = eventIn(abi, log)
  if (event?.eventName === 'SafeSetup') activity.initializers.push(event.args.initializer)
  if (event?.eventName === 'ChangedMasterCopy') activity.singletons.push(event.args.singleton)
  if (event?.eventName === 'ExecutionFromModuleSuccess') activity.modules.push(event.args.module)
  if (event?.eventName === 'SafeModuleTransaction')
    activity.announcedByModules.push({ module: event.args.module, call: callOf(event.args) })
  if (event?.eventName === 'SafeMultiSigTransaction') {
    const { additionalInfo, signatures: _, ...fields } = event.args
    activity.announced.push({ ...fields, ...callOf(fields), nonce: BigInt(additionalInfo.slice(0, 66).padEnd(3, '0')) })
  }
}

export async function searchHistory(source: AuditSource, onProgress: SearchOptions['onProgress']): Promise<History> {
  const { rpc, address, safe, gaps } = source
  const executionsIn = (logs: readonly MinedLog[]): bigint =>
    BigInt(logs.filter((log) => executionIn(log, address)).length)
  function isEnough(logs: readonly MinedLog[], unsearched: readonly BlockRange[]): boolean {
    const setup = logs.find(({ topics }) => topics[0] === SETUP_TOPIC)
    return !!setup && unsearched.every(({ to }) => to < setup.blockNumber) && executionsIn(logs) >= safe.nonce
  }
  const filter = { address, topics: [[...EXECUTION_TOPICS, ...abi.map((event) => toEventSelector(event))]] }
  const search = await searchLogs(rpc, filter, { from: 0n, to: safe.block.number }, { onProgress, isEnough })
  const { logs } = search
  if (!isEnough(logs, search.unsearched)) gaps.push(...searchGaps('history', "the Safe's past", search))

  // Nodes drop old logs and do not say so. The nonce tells.
  const missing = safe.nonce - executionsIn(logs)
  if (missing > 0n) {
    const why = 'The RPC lacks them, or the Safe was of version 1.0.0, which logs no success.'
    const message = `No log was found for ${missing} of the Safe's ${safe.nonce} executions, so they were not read.`
    gaps.push({ part: 'history', message: search.reason ? message : `${message} ${why}` })
  }
  // A module's executions raise no nonce, so a Safe that only modules run has nothing else to tell by.
  const setupLog = logs.find(({ topics }) => topics[0] === SETUP_TOPIC)
  const setup = setupLog && eventIn([abi[0]], setupLog)?.args
  if (!setup && !search.reason) {
    const message =
      "The Safe's set-up, which may have run any code, was not read. The RPC lacks its log, or the Safe was made before 1.3.0 and has none."
    gaps.push({ part: 'history', message })
  }
  const lacksLogs =
    missing > 0n ? safe.version !== '1.0.0' : !setup && safe.nonce === 0n && isAtLeast(safe.version, '1.3.0')
  if (lacksLogs && !search.reason)
    gaps.push({ part: 'approvals', message: 'The RPC may lack old logs, of approvals too.' })

  const activities = new Map<Hex, Activity>()
  let nonce = missing
  for (const log of logs) {
    const { txHash, blockNumber } = log
    const empty = {
      executions: [],
      announced: [],
      modules: [],
      announcedByModules: [],
      initializers: [],
      singletons: [],
    }
    const activity: Activity = activities.get(txHash) ?? { txHash, blockNumber, ...empty }
    activities.set(txHash, activity)
    const execution = executionIn(log, address)
    if (execution) activity.executions.push({ ...execution, nonce: nonce++ })
    else record(activity, log)
  }
  // Code that ran as the Safe can log a false set-up, so it is believed only if no execution is missing.
  const [first] = activities.values()
  const isWhole = first && first.initializers.length > 0 && missing <= 0n
  const firstControl = setup && { owners: setup.owners, threshold: Number(setup.threshold) }
  return { activities: [...activities.values()], firstBlock: isWhole ? first.blockNumber : 0n, firstControl }
}
