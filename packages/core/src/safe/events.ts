import type { Address, Hex } from 'viem'

export interface Log {
  address: Address
  topics: readonly Hex[]
  data: Hex
}

const SUCCESS: Hex = '0x442e715f626346e8c54381002da614f62bee8d27386535b2521ec8540898556e'
const FAILURE: Hex = '0x23428b18acfb3ea64b08dc0c1d296ea9c09702c09083ca5272e64d115b687d23'
const FAILURE_IN_1_0_0: Hex = '0xabfd711ecdd15ae3a6b3ad16ff2e9d81aec026a39d16725ee164be4fbf857a7c'

export const EXECUTION_TOPICS = [SUCCESS, FAILURE, FAILURE_IN_1_0_0]

/** What a log says about a transaction of this Safe, if anything. Other contracts can emit the same events. */
export function executionIn(log: Log, safe: Address): { safeTxHash: Hex; succeeded: boolean } | undefined {
  const [topic, indexedHash] = log.topics
  if (log.address.toLowerCase() !== safe.toLowerCase() || !topic || !EXECUTION_TOPICS.includes(topic)) return undefined
  // The hash is indexed from 1.4.1, and leads the data before that.
  return { safeTxHash: indexedHash ?? (log.data.slice(0, 66) as Hex), succeeded: topic === SUCCESS }
}
