import {
  type Address,
  type ContractFunctionArgs,
  type EncodeFunctionDataParameters,
  encodeFunctionData,
  type Hex,
} from 'viem'
import type { Context } from '../../context.js'
import { readDelegates, readLimitsOf } from '../../network/spending-limits.js'
import { callsIn } from '../../review/decode/explain.js'
import { type AllowanceModule, allowanceAbi } from '../../safe/allowance.js'
import type { Call } from '../../safe/transaction.js'
import type { StoredTransaction } from '../../store/transactions.js'
import { plural } from '../../view/layout.js'
import { dim } from '../../view/text.js'
import { addToDraft, type Drafted } from '../draft/add.js'
import { asOneCall, libraryVm } from '../propose/batch.js'
import { type SettingsAccount, storeSettingsChange } from '../propose/settings-proposal.js'
import { readQueueBefore } from '../status/queue.js'
import { deployedModules } from './modules.js'
import { afterCall, type Limits } from './queued-limits.js'

export interface Allowances extends AllowanceModule {
  today: Limits
  /** As the transactions before the new one will leave them. */
  queued: Limits
}

export interface LimitsAccount extends SettingsAccount {
  allowances: Allowances[]
}

interface QueuedCall {
  safeTxHash: Hex
  nonce: bigint
  to: Address
  data: Hex
}

/** The calls that the Safe will make to these modules before the new transaction, in order. */
async function queuedCalls(
  context: Context,
  account: SettingsAccount,
  modules: readonly AllowanceModule[],
): Promise<QueuedCall[]> {
  const { chain, address, choice } = account
  const { transactions, contested, beyondLimit } = await readQueueBefore(context, account, choice.nonce)
  const calls = transactions.flatMap(({ safeTxHash, tx }) =>
    callsIn(chain, address, [tx])
      .filter(
        ({ from, to, operation }) => from === address && operation === 0 && modules.some((each) => each.address === to),
      )
      .map(({ to, data }) => ({ safeTxHash, nonce: tx.nonce, to, data })),
  )
  for (const nonce of contested.filter((each) => calls.some((call) => call.nonce === each)))
    context.ui.warn(`The change of limits at nonce ${nonce} has a rival. If that is executed, this one may fail.`)
  if (beyondLimit > 0)
    context.ui.warn(`What the last ${plural(beyondLimit, 'queued transaction')} do to limits is not built on.`)
  return calls
}

async function readAllowances(
  { address: safe, live: { rpc } }: SettingsAccount,
  module: AllowanceModule,
  calls: readonly Hex[],
  named: Address,
): Promise<Allowances> {
  const source = { safe, module: module.address }
  const delegates = await readDelegates(rpc, source)
  // Someone who is no delegate today may have limits left over.
  const added = calls.reduce(afterCall, { delegates, limits: [] }).delegates
  const today = { delegates, limits: await readLimitsOf(rpc, source, [...new Set([...delegates, ...added, named])]) }
  return { ...module, today, queued: calls.reduce(afterCall, today) }
}

/** The limits of every delegate and of `named`, at each module that the chain has. */
export async function withLimits(context: Context, account: SettingsAccount, named: Address): Promise<LimitsAccount> {
  const modules = await deployedModules(account)
  const calls = await queuedCalls(context, account, modules)
  const buildsOn = [...account.buildsOn]
  for (const { safeTxHash, nonce } of calls) {
    if (buildsOn.some((each) => each.nonce === nonce)) continue
    buildsOn.push({ safeTxHash, nonce })
    context.ui.show([dim(`This builds on the change queued at nonce ${nonce}: ${safeTxHash}`)])
  }
  const drafted = callsIn(account.chain, account.address, account.draft ?? []).filter(
    ({ from, operation }) => from === account.address && operation === 0,
  )
  const dataFor = ({ address }: AllowanceModule) =>
    [...calls, ...drafted].filter(({ to }) => to === address).map(({ data }) => data)
  const allowances = await Promise.all(modules.map((module) => readAllowances(account, module, dataFor(module), named)))
  return { ...account, buildsOn, allowances }
}

type Setter = 'addDelegate' | 'removeDelegate' | 'setAllowance' | 'resetAllowance' | 'deleteAllowance'

export const moduleCall = <Name extends Setter>(
  to: Address,
  functionName: Name,
  args: ContractFunctionArgs<typeof allowanceAbi, 'nonpayable', Name>,
): Call => {
  const data = encodeFunctionData({ abi: allowanceAbi, functionName, args } as EncodeFunctionDataParameters)
  return { to, value: 0n, data, operation: 0 }
}

export async function storeLimitCalls(
  context: Context,
  account: SettingsAccount,
  calls: readonly Call[],
): Promise<StoredTransaction | Drafted> {
  if (account.draft) return addToDraft(context, account, calls)
  const { version } = account.settings
  const call = await asOneCall(account, version, calls, await libraryVm(context, account, version))
  return storeSettingsChange(context, account, call)
}
