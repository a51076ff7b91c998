import type { ExplainedCall } from '../decode/explain.js'
import { isOnlyProposersWord } from '../decode/unverified-names.js'
import { type Finding, finding } from '../findings.js'
import { PROBLEM_WORDS } from './delegatecall.js'
import type { Facts } from './facts.js'
import { theCall } from './restatements.js'

export function checkNoCode({ to, data, hasCode }: ExplainedCall, { words }: Facts): Finding[] {
  if (data === '0x' || hasCode !== false) return []
  const message = `${words.name(to)} has no code, so the calldata does nothing and the call still succeeds.`
  return [finding('call-to-no-code', message)]
}

function whatIsUnknown(call: ExplainedCall, { words }: Facts): string | undefined {
  const { data, decoding, problem, unknown, lookupFailure } = call
  const target = words.name(call.to)
  if (problem) return `The batch for ${target} ${PROBLEM_WORDS[problem]}, so it may not do what is shown.`
  if (data === '0x' || (call.hasCode === false && (!decoding || isOnlyProposersWord(call)))) return undefined
  const whyNoAbi = lookupFailure ? ` ${lookupFailure}` : ''
  if (!decoding) return `${theCall(call, words)} unknown. No known ABI fits it.${whyNoAbi}`
  if (!decoding.exact)
    return `The call to ${target} reads as ${decoding.entry.name}, but does not encode back to the same bytes: it has extra, missing or stray ones.`
  return unknown && words.phrase(unknown) + (call.namedBy ? whyNoAbi : '')
}

export function checkUndecoded(call: ExplainedCall, facts: Facts): Finding[] {
  // An untrusted delegatecall has a graver finding, which says the same.
  const message = call.operation === 1 && !call.library ? undefined : whatIsUnknown(call, facts)
  return message ? [finding('undecoded-call', message)] : []
}
