import {
  type Address,
  type ContractFunctionArgs,
  type ContractFunctionName,
  type EncodeFunctionDataParameters,
  encodeFunctionData,
  zeroAddress,
} from 'viem'
import type { Context } from '../../context.js'
import { badInput, type SafeError } from '../../errors.js'
import { parseUint } from '../../formats/values.js'
import { getCode } from '../../network/eth.js'
import { SENTINEL, safeAbi } from '../../safe/abi.js'
import type { Call } from '../../safe/transaction.js'
import { isAtLeast } from '../../safe/versions.js'
import type { Chain } from '../../store/chains.js'
import { isSandbox, SANDBOX_WALLETS } from '../../store/sandbox.js'
import { plural } from '../../view/layout.js'
import { givenOrAsked } from '../../view/questions.js'
import { anyAddress, oneOfAddresses } from '../resolve/address-questions.js'
import { resolveAddress } from '../resolve/addresses.js'
import type { LiveAccount } from './propose.js'
import type { SettingsAccount } from './settings-proposal.js'

type Setter = ContractFunctionName<typeof safeAbi, 'nonpayable'>

/** A call from the Safe to itself, which is how its settings change. */
export const selfCall = <Name extends Setter>(
  safe: Address,
  functionName: Name,
  args: ContractFunctionArgs<typeof safeAbi, 'nonpayable', Name>,
): Call => ({
  to: safe,
  value: 0n,
  operation: 0,
  data: encodeFunctionData({ abi: safeAbi, functionName, args } as EncodeFunctionDataParameters),
})

function parseThreshold(text: string, what: string, owners: number): number {
  const threshold = parseUint(text, what)
  if (threshold < 1n || threshold > owners) {
    throw badInput(
      `A threshold of ${threshold} is impossible with ${plural(owners, 'owner')}.`,
      `Give ${what.startsWith('--') ? what : 'a number'} from 1 to ${owners}.`,
    )
  }
  return Number(threshold)
}

export function givenOrAskedThreshold(
  { ui }: Context,
  given: string | undefined,
  owners: number,
  fallback?: string,
): Promise<number> {
  const question = { message: `How many of the ${plural(owners, 'owner')} must sign?`, fallback }
  return givenOrAsked(ui, given, '--threshold', question, (text, what) => parseThreshold(text, what, owners))
}

/** The threshold after a change in the number of owners. It is never lowered unasked. */
export async function thresholdAfter(
  context: Context,
  { settings, keptThreshold }: SettingsAccount,
  given: string | undefined,
  owners: number,
): Promise<number> {
  const now = String(keptThreshold)
  if (given === undefined && keptThreshold > settings.threshold)
    context.ui.warn(
      `A proposal that no owner has signed would lower the threshold to ${settings.threshold}. This keeps ${keptThreshold}, unless you give --threshold.`,
    )
  const asks = given === undefined && context.ui.canAsk && !context.options.yes
  return givenOrAskedThreshold(
    context,
    asks ? undefined : (given ?? now),
    owners,
    keptThreshold <= owners ? now : undefined,
  )
}

export function assertCanJoin(chain: Chain, owner: Address, owners: readonly Address[], safe?: Address): void {
  if (owners.includes(owner)) throw badInput(`${owner} would be an owner twice.`, 'Name each owner once.')
  if ([zeroAddress, SENTINEL, safe].includes(owner)) {
    throw badInput(`${owner} cannot be an owner.`, 'An owner cannot be the zero address, 0x…01 or the Safe itself.')
  }
  if (!isSandbox(chain) && SANDBOX_WALLETS.some(({ address }) => address === owner)) {
    throw badInput(
      `${owner} is a sandbox wallet, whose key is public.`,
      'On a real chain, name owners with keys of their own.',
    )
  }
}

/** Refuses a change that would do today, but not after the queue. */
export function ruledOutByQueue({ buildsOn, draft }: SettingsAccount, problem: string): SafeError {
  if (draft?.length) return badInput(`${problem} after the queue and the draft.`, 'See `safe draft show`.')
  return badInput(
    `${problem} after the queued ${buildsOn.map(({ safeTxHash, nonce }) => `${safeTxHash} (nonce ${nonce})`).join(', ')}.`,
    '`safe tx list` shows the queue. To take the place of a queued transaction, give its --nonce.',
  )
}

function assertIsOwner(account: SettingsAccount, owner: Address): void {
  if (account.settings.owners.includes(owner)) return
  if (account.live.safe.owners.includes(owner)) throw ruledOutByQueue(account, `${owner} is no longer an owner`)
  throw badInput(`${owner} is not an owner of this Safe.`, '`safe account info` lists the owners.')
}

function assertCanBeAdded(account: SettingsAccount, owner: Address): void {
  const { chain, address, settings, live } = account
  if (settings.owners.includes(owner) && !live.safe.owners.includes(owner))
    throw ruledOutByQueue(account, `${owner} is already an owner`)
  assertCanJoin(chain, owner, settings.owners, address)
}

export function givenOrAskedOwner(
  context: Context,
  account: SettingsAccount,
  given: string | undefined,
  label: string,
): Promise<Address> {
  const question = oneOfAddresses(context, account.chain, 'The owner to remove', account.settings.owners)
  return givenOrAsked(context.ui, given, label, question, async (text, what) => {
    const owner = await resolveAddress(context, account.chain, text, what)
    assertIsOwner(account, owner)
    return owner
  })
}

export function givenOrAskedNewOwner(
  context: Context,
  account: SettingsAccount,
  given: string | undefined,
): Promise<Address> {
  const label = 'The new owner'
  const question = anyAddress(context, account.chain, label, [account.address, ...account.settings.owners])
  return givenOrAsked(context.ui, given, label, question, async (text, what) => {
    const owner = await resolveAddress(context, account.chain, text, what)
    assertCanBeAdded(account, owner)
    return owner
  })
}

export function assertVersion({ settings }: SettingsAccount, minimum: string, feature: string): void {
  if (!isAtLeast(settings.version, minimum))
    throw badInput(
      `Safe ${settings.version} has no ${feature}.`,
      `It came with ${minimum}; see \`safe account upgrade\`.`,
    )
}

/** The contract for a setting, or the zero address for `none`. An address without code could lock the Safe for good. */
export async function contractOrNone(
  context: Context,
  { chain, live, address: safe }: LiveAccount,
  text: string,
  what: string,
): Promise<Address> {
  const address = text.toLowerCase() === 'none' ? zeroAddress : await resolveAddress(context, chain, text, what)
  if (address === safe) throw badInput(`${what} cannot be the Safe itself.`, 'Check the address.')
  if (address !== zeroAddress && (await getCode(live.rpc, address)) === '0x')
    throw badInput(`${what} has no code at ${address} on ${chain.name}.`, 'Check the address and the chain.')
  return address
}
