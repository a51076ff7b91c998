import { bundledIn } from '../../descriptors/description.js'
import { isCoinTransfer } from '../../protocols/actions.js'
import type { ExplainedCall } from '../decode/explain.js'
import { type Finding, finding } from '../findings.js'
import type { Facts } from './facts.js'
import { theCall } from './restatements.js'

/** A name takes `undecoded-call` away, and tells no more of what the contract will do. Only the registry can. */
export function checkNamedOnly(call: ExplainedCall, { words }: Facts): Finding[] {
  const { decoding, heading, unknown, problem, innerCount, actions } = call
  const bundled = bundledIn(call.description)
  const isStillUndecoded = !decoding?.exact || unknown || problem
  const hasMeaning = heading || innerCount > 0 || !actions.every(isCoinTransfer)
  if (isStillUndecoded || hasMeaning || bundled?.isSufficient) return []
  const gap = bundled ? ' Its description leaves out what may matter, or it may hold calls that are not checked.' : ''
  const message = `${theCall(call, words)} named, not understood.${gap} Check its arguments.${call.lookupFailure ? ` ${call.lookupFailure}` : ''}`
  return [finding('not-understood', message)]
}

/** A selector can be any contract's. A call that hands over power has its warning whatever the contract is. */
export function checkAssumption({ to, assumes, actions }: ExplainedCall, { words }: Facts): Finding[] {
  if (!assumes || actions.some(({ kind }) => kind === 'power')) return []
  const message = `${words.name(to)} is not known to be ${assumes}, so the call may not do what is shown.`
  return [finding('unverified-contract', message)]
}
