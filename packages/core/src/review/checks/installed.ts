import type { Address } from 'viem'
import type { SafeSettings } from '../../network/safe-state.js'
import { isHandler, isSingleton } from '../../safe/deployments.js'
import { type Finding, finding } from '../findings.js'
import type { Wording } from '../wording.js'
import type { TransactionFacts } from './facts.js'

export const unofficialSingleton = ({ singleton }: SafeSettings, words: Wording): Address | undefined =>
  isSingleton(words.contractAt(singleton)) ? undefined : singleton

export const unofficialHandler = ({ fallbackHandler }: SafeSettings, words: Wording): Address | undefined =>
  fallbackHandler && isHandler(words.contractAt(fallbackHandler)) ? undefined : fallbackHandler

/** Code that already runs as the Safe or for it, today or once the queue is executed. */
export function checkInstalled({
  safe,
  safeToday,
  words,
}: Pick<TransactionFacts, 'safe' | 'safeToday' | 'words'>): Finding[] {
  const states = [safeToday, safe].filter((state) => state !== undefined)
  const singletons = new Set(states.flatMap((state) => unofficialSingleton(state, words) ?? []))
  const handlers = new Set(states.flatMap((state) => unofficialHandler(state, words) ?? []))
  const when = (today: Address | undefined, address: Address): string =>
    today === address ? 'This Safe' : 'After the queued transactions, this Safe'
  return [
    ...[...singletons].map((address) =>
      finding(
        'unofficial-singleton',
        `${when(safeToday?.singleton, address)} runs the code at ${words.name(address)}, which is no official Safe. Its owners, threshold and signatures may not mean what they seem to.`,
      ),
    ),
    ...[...handlers].map((address) =>
      finding(
        'unofficial-fallback-handler',
        `${when(safeToday?.fallbackHandler, address)} has the fallback handler ${words.name(address)}, which is no official one. It adds functions to the Safe, and may accept signatures in its name.`,
      ),
    ),
  ]
}
