import type { Action } from '../../protocols/actions.js'
import { type ExplainedCall, isOwnAndNow } from '../decode/explain.js'
import { type Finding, finding } from '../findings.js'
import type { ActionFacts, Facts, TransactionFacts } from './facts.js'

const POWER_OF = {
  module: 'which can move every asset with no signature',
  guard: 'which decides what the Safe may do',
}
export const FAULT = 'Zodiac lists this version as faulty, and it may let others act as the Safe.'
const MOST_NAMED = 5

export function checkExtensionCall(call: ExplainedCall, { words }: Facts): Finding[] {
  const { to, extension, module, assumes, actions, decoding } = call
  if (!extension) return []
  const isUnderstood = module && !assumes && decoding?.exact && actions.length > 0
  if (isUnderstood && actions.every(({ kind }) => kind === 'revocation')) return []
  const message = `It calls the Safe's own ${extension} ${words.name(to)}, ${POWER_OF[extension]}. The call may change its rules.`
  return [finding(extension === 'module' ? 'module-call' : 'guard-call', message)]
}

/** What a module is, beside the `module-enabled` that every one gets. */
export function checkNewModule(action: Action, { words }: ActionFacts): Finding[] {
  if (action.kind !== 'module' || !action.enabled) return []
  const [module, name] = [words.moduleAt(action.module), words.name(action.module)]
  if (!module) {
    // The modules of a modifier are mostly people.
    if (words.moduleAt(action.safe)) return []
    return [finding('unknown-module', `${name} is not recognised as a known module, so nothing is known of its rules.`)]
  }
  const found = module.faulty ? [finding('faulty-module', `It enables ${name}. ${FAULT}`)] : []
  if (module.owner && module.owner !== action.safe && module.owner !== words.safe) {
    const message = `${name} is owned by ${words.name(module.owner)}, who can rewrite its rules, and so control the Safe.`
    found.push(finding('module-permission', message))
  }
  return found
}

/** The modules that the Safe has, and keeps. Neither finding stops a transaction: it may be the rescue. */
export function checkInstalledModules({ safe, calls, words }: TransactionFacts): Finding[] {
  const disabled = calls
    .filter((call) => isOwnAndNow(call, words.safe))
    .flatMap(({ actions }) => actions)
    .flatMap((action) =>
      action.kind === 'module' && !action.enabled && action.safe === words.safe ? action.module : [],
    )
  const kept = (safe?.modules ?? []).filter((module) => !disabled.includes(module))
  const found = kept
    .filter((module) => words.moduleAt(module)?.faulty)
    .map((module) => finding('has-faulty-module', `The Safe has ${words.name(module)} enabled. ${FAULT} Disable it.`))
  const unknown = kept.filter((module) => !words.moduleAt(module))
  if (unknown.length === 0) return found
  const named = unknown.slice(0, MOST_NAMED).map((module) => words.name(module))
  const more = unknown.length > named.length ? ` and ${unknown.length - named.length} more` : ''
  const message = `Not recognised among the Safe's modules, which can move every asset with no signature: ${named.join(', ')}${more}.`
  return [...found, finding('has-unknown-module', message)]
}
