import { type Address, type Hex, numberToHex, zeroAddress } from 'viem'
import { type SafeError, safeNotFound, unlessCode } from '../errors.js'
import type { Block } from '../evm/types.js'
import { SENTINEL, safeAbi } from '../safe/abi.js'
import type { SafeSnapshot } from '../safe/proposal.js'
import { addressInWord, SLOTS } from '../safe/slots.js'
import { domainHashOf, type SafeDomain } from '../safe/transaction.js'
import { releaseOf, signsChainId } from '../safe/versions.js'
import type { Chain } from '../store/chains.js'
import { type Checkpoint, isAtOrPast } from '../store/checkpoints.js'
import { getBlock, getCode, getCoinBalance, getStorage, view } from './eth.js'
import type { Rpc } from './rpc.js'
import { isMissingBlock } from './rpc-errors.js'

const MODULE_PAGE = 500n
const MAX_MODULES = 5000

export interface SafeSettings {
  owners: readonly Address[]
  threshold: number
  singleton: Address
  modules: readonly Address[]
  guard?: Address
  moduleGuard?: Address
  fallbackHandler?: Address
}

export interface SafeState extends SafeSettings {
  domain: SafeDomain
  version: string
  nonce: bigint
  balance: bigint
  block: Block
}

export interface LiveSafe {
  rpc: Rpc
  safe: SafeState
}

/** A Safe as far as it can be seen: `live` is absent offline. */
export interface SafeOnChain {
  chain: Chain
  live?: LiveSafe
}

export const snapshotOf = ({ version, owners, threshold }: SafeState): SafeSnapshot => ({ version, owners, threshold })

async function readModules(rpc: Rpc, to: Address, block: string): Promise<readonly Address[] | undefined> {
  const safe = { to, abi: safeAbi, block }
  const page = (start: Address) => view(rpc, safe, 'getModulesPaginated', [start, MODULE_PAGE])
  let [current, unpaged] = await Promise.all([page(SENTINEL), view(rpc, safe, 'getModules')])
  // 1.0.0 has no pages, and lists them all. Later versions stop at ten.
  if (!current) return unpaged
  const modules: Address[] = []
  while (current && modules.length < MAX_MODULES) {
    const [listed, next]: readonly [readonly Address[], Address] = current
    modules.push(...listed)
    const last = listed.at(-1)
    if (!last || next === SENTINEL || next === zeroAddress) return modules
    // From the last one listed: up to 1.3.0, going on from `next` would skip a module.
    current = await page(last)
  }
  return undefined
}

/** One round trip. */
async function readSafeAt(rpc: Rpc, chain: Chain, address: Address, tag: string): Promise<SafeState | undefined> {
  const safe = { to: address, abi: safeAbi, block: tag }
  const setting = async (slot: Hex): Promise<Address | undefined> => {
    const value = addressInWord(await getStorage(rpc, address, slot, tag))
    return value === zeroAddress ? undefined : value
  }
  const [code, block, balance, reported, owners, threshold, nonce, separator, modules, ...slots] = await Promise.all([
    getCode(rpc, address, tag),
    getBlock(rpc, tag),
    getCoinBalance(rpc, address, tag),
    view(rpc, safe, 'VERSION'),
    view(rpc, safe, 'getOwners'),
    view(rpc, safe, 'getThreshold'),
    view(rpc, safe, 'nonce'),
    view(rpc, safe, 'domainSeparator'),
    readModules(rpc, address, tag),
    setting(SLOTS.singleton),
    setting(SLOTS.guard),
    setting(SLOTS.moduleGuard),
    setting(SLOTS.fallbackHandler),
  ])
  if (code === '0x') return undefined

  const notASafe = (problem: string): SafeError =>
    safeNotFound(`The contract at ${address} on ${chain.name} ${problem}.`, 'Check the address and the chain.')
  const [singleton, guard, moduleGuard, fallbackHandler] = slots
  const version = releaseOf(reported ?? '')
  if (!version || !owners || !threshold || nonce === undefined || !singleton)
    throw notASafe('is not a Safe of version 1.0.0 or later')
  if (!modules) throw notASafe('does not list its modules as a Safe does')
  const domain = { chainId: chain.chainId, safe: address, signsChainId: signsChainId(version) }
  if (separator !== domainHashOf(domain)) throw notASafe(`does not hash transactions as a Safe ${version} does`)
  return {
    domain,
    version,
    owners,
    threshold: Number(threshold),
    nonce,
    balance,
    block,
    singleton,
    modules,
    guard,
    moduleGuard,
    fallbackHandler,
  }
}

/** Reads a Safe at the newest block, unless that is older than what this program has already seen mined. */
async function readSafePast(
  rpc: Rpc,
  chain: Chain,
  address: Address,
  checkpoint: Checkpoint,
): Promise<SafeState | undefined> {
  const [head, newest] = await Promise.all([
    getBlock(rpc),
    // A gateway may spread the reads over nodes that do and do not have a new Safe.
    readSafeAt(rpc, chain, address, 'latest').catch(unlessCode('safe-not-found')),
  ])
  const isBehind = !isAtOrPast(head, checkpoint)
  const isCurrent = !isBehind && newest && newest.nonce >= checkpoint.nonce
  const block = isBehind ? checkpoint.number : head.number
  try {
    const state = isCurrent ? newest : await readSafeAt(rpc, chain, address, numberToHex(block))
    if (block >= checkpoint.number) rpc.expectBlock(checkpoint.number)
    return state
  } catch (error) {
    if (!newest || !isMissingBlock(error)) throw error
    rpc.options.warn(`The RPC for ${chain.name} has not reached block ${block}, so what it says may be out of date.`)
    return newest
  }
}

/** `undefined` means that the address has no code. */
export function readSafe(rpc: Rpc, chain: Chain, address: Address, block?: Hex): Promise<SafeState | undefined> {
  const checkpoint = rpc.options.checkpoints.get(address)
  if (checkpoint && !block) return readSafePast(rpc, chain, address, checkpoint)
  return readSafeAt(rpc, chain, address, block ?? 'latest')
}

export async function requireSafe(rpc: Rpc, chain: Chain, address: Address, block?: Hex): Promise<SafeState> {
  const state = await readSafe(rpc, chain, address, block)
  if (state) return state
  throw safeNotFound(
    `No Safe is deployed at ${address} on ${chain.name}.`,
    'Check the address and the chain. A new Safe needs `safe account deploy` first.',
  )
}
