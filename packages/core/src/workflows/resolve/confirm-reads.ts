import type { Context } from '../../context.js'
import { SafeError } from '../../errors.js'
import { witnessedChains } from '../../network/connect.js'
import type { WitnessedChain } from '../../network/witness/witnessed-chain.js'

async function confirmChain(context: Context, witnessed: WitnessedChain): Promise<boolean> {
  const { witnesses, status } = await witnessed.confirm(context)
  const { name } = witnessed.chain
  const contradiction = witnesses.find(({ status }) => status === 'contradicts')
  if (contradiction)
    throw new SafeError(
      'false-state',
      `${contradiction.reason}.`,
      `Nothing was stored. Find out which of the two is wrong about ${name}, and replace it with \`safe config chains edit\`.`,
    )
  for (const { reason } of witnesses) {
    if (!reason || witnessed.warned.has(reason)) continue
    witnessed.warned.add(reason)
    context.ui.warn(`${reason}. It has not confirmed what was read from ${name}.`)
  }
  return status === 'confirmed'
}

/**
 * Has each chain's witnesses repeat what was read from it, before anything is made from that. A contradiction is an
 * error, and a witness that could not confirm is a warning. Says whether every chain with witnesses was confirmed.
 */
export async function confirmReads(context: Context): Promise<boolean> {
  const confirmed = await Promise.all(witnessedChains(context).map((witnessed) => confirmChain(context, witnessed)))
  return confirmed.every(Boolean)
}
