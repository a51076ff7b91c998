import { bundledIn } from '../../descriptors/description.js'
import type { ExplainedCall } from '../decode/explain.js'
import { type Finding, gravestFirst } from '../findings.js'
import type { Facts } from './facts.js'
import { checkLookalikeArguments } from './lookalike.js'
import { checkNamedOnly } from './named-only.js'
import { checkNamedReceiver } from './named-receiver.js'
import { checkUndecoded } from './undecoded.js'

const has = (list: readonly Finding[], { code }: Finding): boolean => list.some((each) => each.code === code)

/** One call's findings, from those that it has without its description. */
function amended(before: readonly Finding[], call: ExplainedCall, facts: Facts): Finding[] {
  const receivers = checkNamedReceiver(call, facts).filter((found) => !has(before, found))
  if (!call.isNamedByDescriptor)
    return [
      ...before.flatMap((old) => (old.code === 'not-understood' ? checkNamedOnly(call, facts) : [old])),
      ...receivers,
    ]
  const aboutName = [...checkUndecoded(call, facts), ...checkNamedOnly(call, facts)]
  // The registry's name counts like an ABI's. With a file's, a finding is at most put in other words.
  const isOutdated = (old: Finding): boolean =>
    bundledIn(call.description) ? old.code === 'undecoded-call' || old.code === 'not-understood' : has(aboutName, old)
  const kept = before.filter((old) => !isOutdated(old))
  const said = new Set(before.map(({ message }) => message))
  return [
    ...aboutName,
    ...kept,
    ...receivers,
    ...checkLookalikeArguments(call, facts).filter(({ message }) => !said.has(message)),
  ]
}

/**
 * Every check runs on the calls as they are without descriptors, so none can be misled by one. This then adds what a
 * descriptor's names bring to light, and lifts what the registry may.
 */
export function withDescriptions(findings: Finding[], calls: readonly ExplainedCall[], facts: Facts): Finding[] {
  const described = calls.filter(({ description }) => description)
  if (described.length === 0) return findings
  const byCall = new Map<string | undefined, Finding[]>(calls.map(({ path }) => [path, []]))
  for (const found of findings) {
    if (!byCall.has(found.call)) byCall.set(found.call, [])
    byCall.get(found.call)?.push(found)
  }
  for (const call of described) {
    const after = amended(byCall.get(call.path) ?? [], call, facts).map((found) => ({ ...found, call: call.path }))
    byCall.set(call.path, after)
  }
  return gravestFirst([...byCall.values()].flat())
}
