import { type Address, decodeFunctionData, type Hex, parseAbi, toFunctionSelector } from 'viem'
import { withChecksum } from '../../abi/checksum.js'
import { unlessNetworkFails, unlessThrows } from '../../errors.js'
import { isObject } from '../../is-object.js'
import { recogniseModule } from '../../network/modules.js'
import type { Rpc } from '../../network/rpc.js'
import { contractAt } from '../../safe/deployments.js'
import { moduleAt } from '../../safe/modules.js'
import { type Call, hashTransaction, type SafeTransaction } from '../../safe/transaction.js'
import { callOf } from './events.js'
import type { Activity } from './history-logs.js'
import { isModifier } from './modules.js'
import type { AuditSource } from './source.js'

/** In one Ethereum transaction. */
const MOST_CANDIDATES = 100

const CALL = 'address to, uint256 value, bytes data, uint8 operation'
const executionAbi = parseAbi([
  `function execTransaction(${CALL}, uint256 safeTxGas, uint256 baseGas, uint256 gasPrice, address gasToken, address refundReceiver, bytes signatures)`,
])
/** Those of a Safe, a Delay and Roles that make the call which they are given. */
const moduleAbi = parseAbi([
  `function execTransactionFromModule(${CALL})`,
  `function execTransactionFromModuleReturnData(${CALL})`,
  `function executeNextTx(${CALL})`,
  `function execTransactionWithRole(${CALL}, uint16 role, bool shouldRevert)`,
  `function execTransactionWithRole(${CALL}, bytes32 role, bool shouldRevert)`,
  `function execTransactionWithRoleReturnData(${CALL}, uint16 role, bool shouldRevert)`,
  `function execTransactionWithRoleReturnData(${CALL}, bytes32 role, bool shouldRevert)`,
])

type Unnumbered = Omit<SafeTransaction, 'nonce'>

/** What the Safe was made to do in one Ethereum transaction. Without `module`, it was by its owners. */
export interface Executed {
  calls: { call: Call; module?: Address }[]
  unread: { module?: Address }[]
}

interface SentTransaction {
  from: Address
  to?: Address
  input: Hex
}

async function readSent(rpc: Rpc, txHash: Hex): Promise<SentTransaction | undefined> {
  const method = 'eth_getTransactionByHash'
  const sent = await rpc.request(method, txHash)
  if (!isObject(sent)) return undefined
  const addressIn = (value: unknown): Address => withChecksum(rpc.asBytes(value, method))
  return {
    from: addressIn(sent.from),
    to: sent.to ? addressIn(sent.to) : undefined,
    input: rpc.asBytes(sent.input, method),
  }
}

function executionIn(data: Hex): Unnumbered | undefined {
  const args = unlessThrows(() => decodeFunctionData({ abi: executionAbi, data }).args)
  if (!args) return undefined
  const [to, value, bytes, operation, safeTxGas, baseGas, gasPrice, gasToken, refundReceiver] = args
  return { ...callOf({ to, value, data: bytes, operation }), safeTxGas, baseGas, gasPrice, gasToken, refundReceiver }
}

/** Relayers, bundlers and other Safes carry the call somewhere in their own data. */
function executionsWithin(input: Hex): Unnumbered[] {
  const starts = [...input.matchAll(new RegExp(toFunctionSelector(executionAbi[0]).slice(2), 'g'))]
  return starts
    .filter(({ index }) => index % 2 === 0)
    .slice(0, MOST_CANDIDATES)
    .flatMap(({ index }) => executionIn(`0x${input.slice(index)}`) ?? [])
}

/** A candidate counts only if it has the hash that the Safe logged: code that runs as the Safe can log anything else. */
function byOwners(
  { safe, address }: AuditSource,
  { executions, announced }: Activity,
  sent?: SentTransaction,
): Executed {
  const successes = executions.filter(({ succeeded }) => succeeded)
  if (successes.length === 0) return { calls: [], unread: [] }
  const direct = sent?.to === address ? executionIn(sent.input) : undefined
  if (direct && executions.length === 1) return { calls: [{ call: direct }], unread: [] }

  const nonces = executions
    .slice(0, MOST_CANDIDATES)
    .map(({ nonce }) => nonce)
    .filter((nonce) => nonce >= 0n)
  const carried = executionsWithin(sent?.input ?? '0x').flatMap((tx) => nonces.map((nonce) => ({ ...tx, nonce })))
  const byHash = new Map<Hex, Call>()
  // The Safe may have been upgraded from a version that signed no chain id.
  for (const signsChainId of [true, false])
    for (const tx of [...announced, ...carried])
      byHash.set(hashTransaction({ ...safe.domain, signsChainId }, tx).safeTxHash, tx)
  const found = successes.map(({ safeTxHash }) => byHash.get(safeTxHash))
  const unread = found.filter((call) => !call).map(() => ({}))
  const calls = [...found, unread.length > 0 ? direct : undefined].flatMap((call) => (call ? [{ call }] : []))
  return { calls, unread }
}

/** Safe's allowance and recovery modules have no way to delegatecall. */
const mayDelegate = (module: Address): boolean => !['allowance', 'recovery'].includes(moduleAt(module)?.family ?? '')

/** Reads the calls of Ethereum transactions from the Safe's logs, and from the transactions where those do not tell. */
export class ExecutionReader {
  private readonly modifiers = new Map<Address, Promise<boolean>>()
  private readonly announcesCalls: boolean

  constructor(private readonly source: AuditSource) {
    this.announcesCalls = contractAt(source.chain, source.safe.singleton)?.role === 'singletonL2'
  }

  async fromTransaction(activity: Activity): Promise<Executed> {
    const { rpc, address } = this.source
    const [module, another] = activity.modules
    const [sent, passesOn] = await Promise.all([
      readSent(rpc, activity.txHash).catch(unlessNetworkFails),
      module && this.isModifier(module).catch(unlessNetworkFails),
    ])
    // Any other module may do something else than its data says.
    const isPassedOn = sent?.to === address ? sent.from === module : sent?.to === module && passesOn
    const decode = (data: Hex) => unlessThrows(() => decodeFunctionData({ abi: moduleAbi, data }).args)
    const args = sent && isPassedOn ? decode(sent.input) : undefined
    const executed = this.fromLogs(activity, sent)
    if (!args) return executed
    const [to, value, data, operation] = args
    return {
      calls: [...executed.calls, { module, call: callOf({ to, value, data, operation }) }],
      unread: executed.unread.filter((each) => another || !each.module),
    }
  }

  private isModifier(module: Address): Promise<boolean> {
    const known = this.modifiers.get(module) ?? recogniseModule(this.source.rpc, module).then(isModifier)
    this.modifiers.set(module, known)
    return known
  }

  /** With no request. */
  fromLogs(activity: Activity, sent?: SentTransaction): Executed {
    const { calls, unread } = byOwners(this.source, activity, sent)
    for (const module of new Set(activity.modules.filter(mayDelegate))) {
      const announced = activity.announcedByModules.filter((each) => each.module === module)
      const count = activity.modules.filter((each) => each === module).length
      calls.push(...announced)
      if (!this.announcesCalls || announced.length < count) unread.push({ module })
    }
    return { calls, unread }
  }
}
