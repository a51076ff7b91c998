import { type Address, type Hex, parseAbi, zeroAddress } from 'viem'
import { SafeError } from '../../errors.js'
import { getCode, view } from '../../network/eth.js'
import { recogniseModule } from '../../network/modules.js'
import { readSpendingLimits, type SpendingLimit } from '../../network/spending-limits.js'
import { SENTINEL, safeAbi } from '../../safe/abi.js'
import { type KnownModule, moduleBehind } from '../../safe/modules.js'
import type { Call } from '../../safe/transaction.js'
import type { AccountReader } from './accounts.js'
import { type AuditSource, atMost, leavesGap } from './source.js'

const MOST = { modules: 100, members: 200, delayed: 100n }

const abi = parseAbi([
  'function owner() view returns (address)',
  'function target() view returns (address)',
  'function txCooldown() view returns (uint256)',
  'function txExpiration() view returns (uint256)',
  'function txNonce() view returns (uint256)',
  'function queueNonce() view returns (uint256)',
  'function txCreatedAt(uint256 number) view returns (uint256)',
  'function txHash(uint256 number) view returns (bytes32)',
  'function getGuardians(address safe) view returns (address[])',
  'function threshold(address safe) view returns (uint256)',
  'function getRecoveryRequest(address safe) view returns ((uint256 approvals, uint256 threshold, uint64 executeAfter, address[] owners))',
])

export interface DelayedCall {
  number: bigint
  hash: Hex
  executableAt: bigint
  /** Only a log holds it. Absent if that was not found. */
  call?: Call
}

interface Recovery {
  guardians: readonly Address[]
  threshold: bigint
  waiting?: { owners: readonly Address[]; threshold: bigint; executableAt: bigint }
}

export interface AuditedModule {
  address: Address
  /** The Safe, or a modifier through which this one reaches it. */
  enabledOn: Address
  known?: KnownModule
  /** Of a module that is not known, this is only what it says. */
  owner?: Address
  /** A Zodiac proxy that nobody has set up, so that anyone still can. */
  isUnclaimed?: boolean
  /** Who may act through a Delay or Roles. */
  members?: readonly Address[]
  limits?: SpendingLimit[]
  /** `unread` counts the calls before those that were read, unless they have expired. */
  delay?: { cooldown: bigint; waiting: DelayedCall[]; unread: bigint }
  recovery?: Recovery
}

/** A module that acts for members of its own. */
export const isModifier = (known: KnownModule | undefined): boolean =>
  known?.family === 'delay' || known?.family === 'roles'

function answered<T>(answer: T | undefined): T {
  if (answer === undefined) throw new SafeError('failure', 'It does not answer as such a module does.', '')
  return answer
}

async function readRecovery({ rpc, address }: AuditSource, to: Address): Promise<Recovery> {
  const [guardians, threshold, request] = await Promise.all([
    view(rpc, { to, abi }, 'getGuardians', [address]).then(answered),
    view(rpc, { to, abi }, 'threshold', [address]).then(answered),
    view(rpc, { to, abi }, 'getRecoveryRequest', [address]).then(answered),
  ])
  const waiting = { owners: request.owners, threshold: request.threshold, executableAt: request.executeAfter }
  return { guardians, threshold, waiting: request.executeAfter > 0n ? waiting : undefined }
}

async function readDelay(source: AuditSource, to: Address): Promise<AuditedModule['delay']> {
  const { rpc, safe, gaps } = source
  const setting = (name: 'txCooldown' | 'txExpiration' | 'txNonce' | 'queueNonce') =>
    view(rpc, { to, abi }, name).then(answered)
  const [cooldown, expiration, first, end] = await Promise.all([
    setting('txCooldown'),
    setting('txExpiration'),
    setting('txNonce'),
    setting('queueNonce'),
  ])
  // The newest, since it is the oldest that expire.
  const start = end - first > MOST.delayed ? end - MOST.delayed : first
  async function readQueued(number: bigint): Promise<DelayedCall> {
    const [createdAt, hash] = await Promise.all([
      view(rpc, { to, abi }, 'txCreatedAt', [number]).then(answered),
      view(rpc, { to, abi }, 'txHash', [number]).then(answered),
    ])
    return { number, hash, executableAt: createdAt + cooldown }
  }
  const queued = await Promise.all(
    Array.from({ length: Number(end - start) }, (_, index) => readQueued(start + BigInt(index))),
  )
  const isLive = ({ executableAt }: DelayedCall): boolean =>
    expiration === 0n || executableAt + expiration >= safe.block.timestamp
  const unread = queued.every(isLive) ? start - first : 0n
  if (unread > 0n)
    gaps.push({ part: 'modules', message: `Only ${MOST.delayed} of ${end - first} calls queued in ${to} were read.` })
  return { cooldown, waiting: queued.filter(isLive), unread }
}

async function readMembers(source: AuditSource, to: Address): Promise<readonly Address[]> {
  const page = await view(source.rpc, { to, abi: safeAbi }, 'getModulesPaginated', [SENTINEL, BigInt(MOST.members)])
  const [members] = answered(page)
  if (members.length === MOST.members)
    source.gaps.push({ part: 'modules', message: `Only the first ${MOST.members} members of ${to} were read.` })
  return members
}

async function readRules(source: AuditSource, to: Address, known?: KnownModule): Promise<Partial<AuditedModule>> {
  const { rpc, address } = source
  if (known?.family === 'allowance') return { limits: await readSpendingLimits(rpc, { safe: address, module: to }) }
  if (known?.family === 'recovery') return { recovery: await readRecovery(source, to) }
  if (known?.official) return {}
  const [owner, target, delay] = await Promise.all([
    view(rpc, { to, abi }, 'owner').then((answer) => (known ? answered(answer) : answer)),
    known && view(rpc, { to, abi }, 'target'),
    known?.family === 'delay' ? readDelay(source, to) : undefined,
  ])
  return owner === zeroAddress ? { isUnclaimed: target === zeroAddress, delay } : { owner, delay }
}

/** The Safe's modules, each followed by the Zodiac modules that act through it. */
export async function readModules(source: AuditSource, accounts: AccountReader): Promise<AuditedModule[]> {
  const { rpc, safe, address: safeAddress } = source
  const met = new Set(safe.modules)

  async function readModule(address: Address, enabledOn: Address, known?: KnownModule): Promise<AuditedModule[]> {
    const unread = (what: string) => leavesGap(source, 'modules', `the ${what} of the module ${address}`)
    const listing = isModifier(known) ? readMembers(source, address).catch(unread('members')) : undefined
    const [rules, members, inner] = await Promise.all([
      readRules(source, address, known).catch(unread('rules')),
      listing,
      listing?.then((listed = []) => Promise.all(listed.map((member) => readMember(member, address)))),
      accounts.learn(known ? [] : [address]),
    ])
    return [{ address, enabledOn, known, members, ...rules }, ...(inner ?? []).flat()]
  }

  async function readMember(member: Address, modifier: Address): Promise<AuditedModule[]> {
    if (met.has(member)) return []
    met.add(member)
    const known = moduleBehind(await getCode(rpc, member))
    return known ? readModule(member, modifier, known) : []
  }

  const enabled = atMost(source, 'modules', MOST.modules, 'modules', safe.modules)
  const read = enabled.map(async (module) => readModule(module, safeAddress, await recogniseModule(rpc, module)))
  return (await Promise.all(read)).flat()
}
