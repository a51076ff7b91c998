import { MAX_CALLS } from '../../safe/multisend.js'
import { formatAmount } from '../../view/amounts.js'
import { MAX_DEPTH } from '../decode/calls.js'
import type { ExplainedCall } from '../decode/explain.js'
import { type Finding, finding } from '../findings.js'
import type { Facts } from './facts.js'

export const PROBLEM_WORDS = {
  malformed: 'is malformed',
  'too-deep': `nests more than ${MAX_DEPTH} levels deep`,
  'too-many': `holds more than ${formatAmount(BigInt(MAX_CALLS), 0)} calls`,
}

export function checkDelegatecall({ to, operation, library, problem }: ExplainedCall, { words }: Facts): Finding[] {
  if (operation === 1 && !library) {
    const message = `A delegatecall runs the code at ${to} as the Safe itself. That is no official Safe library: it can take every asset and change every owner.`
    return [finding('untrusted-delegatecall', message)]
  }
  if (!problem || problem === 'malformed') return []
  const message = `The call to ${words.name(to)} ${PROBLEM_WORDS[problem]}. The rest was not examined, and may hold a delegatecall to anything.`
  return [finding('untrusted-delegatecall', message)]
}
