import type { Address } from 'viem'
import { hasCode } from '../../errors.js'
import { type BlockRange, describeBlocks, type LogSearch } from '../../network/log-search.js'
import type { Rpc } from '../../network/rpc.js'
import type { SafeState } from '../../network/safe-state.js'
import type { Chain } from '../../store/chains.js'

/** Something that was not searched or read. Each becomes a warning. */
export interface Gap {
  part: 'owners' | 'modules' | 'approvals' | 'history' | 'other-chains'
  message: string
  blocks?: BlockRange[]
}

/** What every reader of an audit is handed. */
export interface AuditSource {
  rpc: Rpc
  chain: Chain
  address: Address
  safe: SafeState
  /** Readers add to it. */
  gaps: Gap[]
}

export function searchGaps(part: Gap['part'], sought: string, { unsearched, reason }: LogSearch): Gap[] {
  if (!reason) return []
  return [{ part, blocks: unsearched, message: `Not searched for ${sought}: ${describeBlocks(unsearched)}. ${reason}` }]
}

/** For `catch`: a read that fails leaves a gap, and the audit goes on. */
export function leavesGap({ gaps }: AuditSource, part: Gap['part'], what: string): (error: unknown) => undefined {
  return (error) => {
    if (!hasCode(error, 'network') && !hasCode(error, 'failure')) throw error
    gaps.push({ part, message: `Not read: ${what}. ${error.message}` })
  }
}

/** The first so many. The rest are a gap. */
export function atMost<T>(source: AuditSource, part: Gap['part'], most: number, what: string, all: readonly T[]): T[] {
  if (all.length > most) source.gaps.push({ part, message: `Only ${most} of ${all.length} ${what} were read.` })
  return all.slice(0, most)
}
