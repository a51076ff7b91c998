import type { Address } from 'viem'
import type { Context } from '../../context.js'
import { SafeError } from '../../errors.js'
import { connectUnlessOffline } from '../../network/connect.js'
import { getCoinBalance, view } from '../../network/eth.js'
import { safeAbi } from '../../safe/abi.js'
import { sleep } from '../../waiting.js'
import type { Account } from '../resolve/accounts.js'

/** A list should not wait on one dead RPC for as long as a single command would. */
const PATIENCE_MS = 4000

export interface AccountSummary {
  deployed?: boolean
  balance?: bigint
  nonce?: bigint
  threshold?: number
  owners?: readonly Address[]
  error?: string
}

async function read(context: Context, { chain, address }: Account): Promise<AccountSummary> {
  const rpc = await connectUnlessOffline(context, chain)
  if (!rpc) return {}
  const safe = { to: address, abi: safeAbi }
  const [balance, nonce, threshold, owners] = await Promise.all([
    getCoinBalance(rpc, address),
    view(rpc, safe, 'nonce'),
    view(rpc, safe, 'getThreshold'),
    view(rpc, safe, 'getOwners'),
  ])
  const deployed = threshold !== undefined
  return { deployed, balance, nonce, threshold: deployed ? Number(threshold) : undefined, owners }
}

/** Each chain's Safes are read in one round trip, and all chains at once. */
export function readSummaries(context: Context, accounts: readonly Account[]): Promise<AccountSummary[]> {
  const expiry = sleep(PATIENCE_MS, context.signal)
  return Promise.all(
    accounts.map((account) =>
      Promise.race([
        read(context, account),
        expiry.then(() => ({
          error: `The RPC for ${account.chain.name} did not answer within ${PATIENCE_MS / 1000} seconds.`,
        })),
      ]).catch((error: unknown) => {
        if (!(error instanceof SafeError) || error.code === 'cancelled') throw error
        return { error: error.message }
      }),
    ),
  )
}
