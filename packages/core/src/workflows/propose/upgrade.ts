import { toFunctionSelector } from 'viem'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { findContract, recognise, vmOfSingleton } from '../../network/contracts.js'
import { isSingleton } from '../../safe/deployments.js'
import type { Call } from '../../safe/transaction.js'
import { isAtLeast, signsChainId } from '../../safe/versions.js'
import { ruledOutByQueue } from './settings-change.js'
import type { SettingsAccount } from './settings-proposal.js'

/** The delegatecall to Safe's migration contract that reaches a version, by default the next. */
export async function upgradeCall(
  { ui }: Context,
  account: SettingsAccount,
  wanted: string | undefined,
): Promise<{ call: Call; version: string }> {
  const { chain, live, settings: safe } = account
  const { rpc } = live
  const version = wanted ?? (isAtLeast(safe.version, '1.4.1') ? '1.5.0' : '1.4.1')
  // The migration contract itself would downgrade, or replace code whose storage is laid out otherwise.
  if (isAtLeast(safe.version, version)) {
    if (safe.version !== live.safe.version)
      throw ruledOutByQueue(account, `This Safe is already version ${safe.version}`)
    throw badInput(`This Safe is already version ${safe.version}.`, `There is nothing to gain from ${version}.`)
  }
  const [current, handler] = await Promise.all([
    recognise(rpc, chain, safe.singleton),
    safe.fallbackHandler && recognise(rpc, chain, safe.fallbackHandler),
  ])
  if (!isSingleton(current))
    throw badInput(
      `This Safe runs unofficial code, at ${safe.singleton}.`,
      'Only an official Safe can be upgraded safely.',
    )

  const keepsHandler = safe.fallbackHandler !== undefined && handler?.role !== 'fallbackHandler'
  const vm = await vmOfSingleton(rpc, chain, safe.singleton)
  const [migration] = await Promise.all([
    findContract(rpc, chain, 'safeMigration', [version], vm),
    findContract(rpc, chain, current.role, [version], vm),
  ])
  const data = toFunctionSelector(
    `migrate${current.role === 'singletonL2' ? 'L2' : ''}${keepsHandler ? 'Singleton' : 'WithFallbackHandler'}()`,
  )
  if (keepsHandler)
    ui.warn(`The fallback handler ${safe.fallbackHandler} stays. Check that it works with Safe ${version}.`)
  if (!signsChainId(safe.version))
    ui.warn('The upgrade changes how hashes are computed, so transactions queued after it must be made again.')
  if (version === '1.5.0')
    ui.warn(
      'After the upgrade, contract signatures already collected from owner Safes no longer count. On-chain approvals do.',
    )
  return { call: { to: migration.address, value: 0n, data, operation: 1 }, version }
}
