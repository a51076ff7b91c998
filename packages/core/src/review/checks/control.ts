import type { Address } from 'viem'
import { signsChainId } from '../../safe/versions.js'
import { plural } from '../../view/layout.js'
import { type Finding, type FindingCode, finding } from '../findings.js'
import type { VersionedSettings } from '../simulate/queued-settings.js'
import type { OwnerFacts } from './facts.js'
import { type OwnerOutcome, ownerOutcomes } from './owner-outcomes.js'

// Who controls a Safe once the whole transaction is done. Each rule gives its message, or nothing.

type Rule = (outcome: OwnerOutcome, facts: OwnerFacts) => string | undefined

const MOST_NAMED = 5

/** Nobody can find a key for these: 24 leading zeros, as in precompiles and 0x…dEaD, and the other usual placeholders. */
export const KEYLESS = /^0x(0{24}|dead0{16}|(dead){9}|e{40}|f{32})/i

function listed(entries: readonly string[]): string {
  const more = entries.length > MOST_NAMED ? `, and ${entries.length - MOST_NAMED} more` : ''
  return entries.slice(0, MOST_NAMED).join(', ') + more
}

const nameOf = (safe: Address, { words }: OwnerFacts): string =>
  safe === words.safe ? 'this Safe' : `the Safe ${words.name(safe)}`

function newOwners(old: VersionedSettings, after: VersionedSettings): Address[] {
  const known = new Set(old.owners)
  return after.owners.filter((owner) => !known.has(owner))
}

/** A contract counts whatever it says it is: one that poses as a token can still sign. */
const mightSign = (owners: readonly Address[], safe: Address): Address[] =>
  owners.filter((owner) => owner !== safe && !KEYLESS.test(owner))

const takeover: Rule = ({ safe, today, before, after, basis }, facts) => {
  const bringsItCloser = newOwners(before, after).length > 0 || after.threshold < before.threshold
  if (basis === 'partial' || !bringsItCloser || after.threshold < 1) return undefined
  for (const old of [before, today].filter(({ threshold }) => threshold > 1)) {
    const able = mightSign(newOwners(old, after), safe)
    if (able.length < after.threshold) continue
    const names = listed(able.map((owner) => facts.words.name(owner)))
    const together = old === before ? '' : 'Together with the changes queued before it, '
    return `${together}${together ? 'new' : 'New'} owners alone could run ${nameOf(safe, facts)}, with none of those who own it now: ${names}. It goes from ${old.threshold} of ${old.owners.length} to ${after.threshold} of ${after.owners.length}.`
  }
  return undefined
}

/** Where the owners were not read, a file's claim about them must not be what makes a takeover look routine. */
const uncheckedTakeover: Rule = ({ safe, after, basis }, facts) => {
  if (basis !== 'partial' || facts.control.isRead) return undefined
  const setsThreshold = facts.calls
    .flatMap(({ actions }) => actions)
    .some((action) => action.kind === 'owners' && action.safe === safe && action.threshold !== undefined)
  const able = mightSign(after.owners, safe)
  if (!setsThreshold || after.threshold < 1 || able.length < after.threshold) return undefined
  const names = listed(able.map((owner) => facts.words.name(owner)))
  return `New owners alone could run ${nameOf(safe, facts)}: ${names}. That is a takeover if it needs several signatures today, which was not read from the chain.`
}

function whyUnusable(owner: Address, safe: Address, version: string, facts: OwnerFacts): string | undefined {
  // An older Safe can sign for itself, which is a danger of its own.
  if (owner === safe) return signsChainId(version) ? 'the Safe itself' : undefined
  if (KEYLESS.test(owner)) return 'nobody has its key'
  if (facts.words.contractAt(owner)) return "one of Safe's own contracts"
  if (facts.control.dependents?.get(safe)?.has(owner)) return 'a Safe that cannot sign without this one'
  return facts.control.tokens.has(owner) ? "a token's contract" : undefined
}

const unreachableThreshold: Rule = ({ safe, before, after, basis }, facts) => {
  if (basis === 'partial') return undefined
  if (after.threshold < 1) return `The threshold of ${nameOf(safe, facts)} becomes 0, which no Safe works with.`
  const unusableIn = ({ owners, version }: VersionedSettings): string[] =>
    owners.flatMap((owner) => {
      const why = whyUnusable(owner, safe, version, facts)
      return why ? `${owner} (${why})` : []
    })
  const shortfall = (settings: VersionedSettings): number =>
    Math.max(0, settings.threshold - settings.owners.length + unusableIn(settings).length)
  if (shortfall(after) <= shortfall(before)) return undefined
  const unusable = unusableIn(after)
  const which = unusable.length > 0 ? ` These cannot: ${listed(unusable)}.` : ''
  return `The owners would be locked out of ${nameOf(safe, facts)} for good: it would need ${plural(after.threshold, 'signature')}, and ${after.owners.length - unusable.length} of its ${plural(after.owners.length, 'owner')} can sign.${which}`
}

const selfOwner: Rule = ({ safe, before, after }, facts) => {
  const isExposed = ({ owners, version }: VersionedSettings): boolean => owners.includes(safe) && !signsChainId(version)
  if (!isExposed(after) || (isExposed(before) && after.threshold >= before.threshold)) return undefined
  return `It leaves ${nameOf(safe, facts)} as its own owner. Up to version 1.2.0 anyone can supply that owner's signature, so at a threshold of 1 anyone can take everything.`
}

const RULES: [FindingCode, Rule][] = [
  ['owner-takeover', takeover],
  ['unchecked-takeover', uncheckedTakeover],
  ['unreachable-threshold', unreachableThreshold],
  ['self-owner', selfOwner],
]

const OPENINGS = {
  calls: '',
  partial: '',
  simulation: 'In the simulation: ',
  'rejected-queue': 'If changes that are queued before it are rejected: ',
}

/** At most one finding of each kind for each Safe. */
export function checkControl(facts: OwnerFacts): Finding[] {
  const found = new Map<string, Finding>()
  for (const outcome of ownerOutcomes(facts))
    for (const [code, rule] of RULES) {
      const key = `${outcome.safe} ${code}`
      const message = found.has(key) ? undefined : rule(outcome, facts)
      if (message) found.set(key, finding(code, OPENINGS[outcome.basis] + message, outcome.call))
    }
  for (const safe of facts.control.starts.keys())
    if (found.has(`${safe} owner-takeover`)) found.delete(`${safe} unchecked-takeover`)
  return [...found.values()]
}
