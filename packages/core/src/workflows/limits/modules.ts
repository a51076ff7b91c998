import { type Address, zeroAddress } from 'viem'
import type { Context } from '../../context.js'
import { badInput, quote } from '../../errors.js'
import { getCode } from '../../network/eth.js'
import { readTokens } from '../../network/tokens.js'
import type { Wording } from '../../review/wording.js'
import { ALLOWANCE_MODULES, type AllowanceModule } from '../../safe/allowance.js'
import type { LiveAccount } from '../propose/propose.js'
import { wordingFor } from '../resolve/assets.js'

/** Every version that the chain has, since a module keeps a Safe's limits while it is not enabled. */
export async function deployedModules({ live }: LiveAccount): Promise<AllowanceModule[]> {
  const codes = await Promise.all(ALLOWANCE_MODULES.map(({ address }) => getCode(live.rpc, address)))
  return ALLOWANCE_MODULES.filter((_, index) => codes[index] !== '0x')
}

/** Those that `--module` names, or all without it. */
export function namedModules<M extends AllowanceModule>(
  modules: readonly M[],
  given: string | undefined,
): readonly M[] {
  if (given === undefined) return modules
  const named = modules.filter(({ address, version }) => [address.toLowerCase(), version].includes(given.toLowerCase()))
  if (named.length > 0) return named
  const others = modules.map(({ address, version }) => `${version} at ${address}`).join(', ')
  throw badInput(`--module is no allowance module on this chain: ${quote(given)}.`, `It has ${others || 'none'}.`)
}

export async function wordingOfLimits(
  context: Context,
  account: LiveAccount,
  limits: readonly { token: Address }[],
): Promise<Wording> {
  const tokens = limits.map(({ token }) => token).filter((token) => token !== zeroAddress)
  return wordingFor(context, account, await readTokens(account.live.rpc, tokens))
}
