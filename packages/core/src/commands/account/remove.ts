import type { Run } from '../../command-line/declare.js'
import { safeNotFound } from '../../errors.js'
import { prefixed } from '../../store/chains.js'
import { removeSafes, sameSafe } from '../../store/safes.js'
import { accountFields, resolveAccount } from '../../workflows/resolve/accounts.js'
import type { remove } from './index.js'

export const run: Run<typeof remove> = async (context, input) => {
  const account = await resolveAccount(context, input.account)
  const { chain, address, saved } = account
  if (!saved) throw safeNotFound(`${prefixed(chain, address)} is not saved.`, 'See `safe account list`.')
  if (saved.creation) {
    const { owners, threshold, version, saltNonce, initializer } = saved.creation
    const needed = saved.copyOf
      ? `safe account add-chain ${saved.copyOf.chainId}:${address} --chain-id ${chain.chainId}`
      : `--owners ${owners.join(',')} --threshold ${threshold} --safe-version ${version} --salt-nonce ${saltNonce}${initializer ? ' --multichain' : ''}`
    // Funds sent to the address are lost unless it can be created again.
    context.ui.warn(`It may not be deployed yet. To get this address again you need: ${needed}`)
  }
  await context.ui.confirm(`Forget ${saved.name}? Its transactions stay stored.`)
  await removeSafes(context.storage, (safe) => sameSafe(safe, saved))
  return { message: 'Safe removed successfully', data: accountFields(account) }
}
