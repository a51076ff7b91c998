import {
  type Address,
  type ContractFunctionArgs,
  type ContractFunctionName,
  type EncodeFunctionDataParameters,
  encodeFunctionData,
  zeroAddress,
} from 'viem'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { parseUint } from '../../formats/values.js'
import { getCode } from '../../network/eth.js'
import { SENTINEL, safeAbi } from '../../safe/abi.js'
import type { Call } from '../../safe/transaction.js'
import { isAtLeast } from '../../safe/versions.js'
import type { Chain } from '../../store/chains.js'
import { isSandbox, SANDBOX_WALLETS } from '../../store/sandbox.js'
import { plural } from '../../view/layout.js'
import { resolveAddress } from '../resolve/addresses.js'
import type { LiveAccount } from './propose.js'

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

export function parseThreshold(text: string, owners: number): number {
  const threshold = parseUint(text, '--threshold')
  if (threshold < 1n || threshold > owners) {
    throw badInput(
      `A threshold of ${threshold} is impossible with ${plural(owners, 'owner')}.`,
      `Give --threshold from 1 to ${owners}.`,
    )
  }
  return Number(threshold)
}

/** The threshold after a change in the number of owners. It is never lowered unasked. */
export async function thresholdAfter(
  context: Context,
  { live }: LiveAccount,
  given: string | undefined,
  owners: number,
): Promise<number> {
  const now = String(live.safe.threshold)
  const asks = given === undefined && context.ui.canAsk && !context.options.yes
  const question = {
    message: `How many of the ${owners} owners must sign?`,
    fallback: live.safe.threshold <= owners ? now : undefined,
  }
  return parseThreshold(asks ? await context.ui.text(question) : (given ?? now), owners)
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

export function assertIsOwner({ live }: LiveAccount, owner: Address): void {
  if (!live.safe.owners.includes(owner))
    throw badInput(`${owner} is not an owner of this Safe.`, '`safe account info` lists the owners.')
}

export function assertVersion({ live }: LiveAccount, minimum: string, feature: string): void {
  if (!isAtLeast(live.safe.version, minimum))
    throw badInput(
      `Safe ${live.safe.version} has no ${feature}.`,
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
