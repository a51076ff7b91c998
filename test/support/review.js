// For the unit tests beside each protocol and each check. Nothing here needs a chain.
import { encodeAbiParameters, encodeEventTopics, parseAbiItem } from 'viem'
import { parseSignature } from '../../packages/core/src/abi/entries.js'
import { meaningOfMessage } from '../../packages/core/src/protocols/lookup.js'
import { checkCalls } from '../../packages/core/src/review/checks/calls.js'
import { contractsByAddress, decodeTransaction, flatten } from '../../packages/core/src/review/decode/calls.js'
import { explain } from '../../packages/core/src/review/decode/explain.js'
import { knownAddresses } from '../../packages/core/src/review/known-addresses.js'
import { effectsIn } from '../../packages/core/src/review/simulate/effects.js'
import { callLines } from '../../packages/core/src/review/view/calls.js'
import { besideCalls, findingLines } from '../../packages/core/src/review/view/findings.js'
import { wordingOf } from '../../packages/core/src/review/wording.js'
import { EMPTY_QUEUE } from '../../packages/core/src/safe/queue.js'
import { BUILT_IN_CHAINS } from '../../packages/core/src/store/chains.js'
import { render } from '../../packages/core/src/view/text.js'
import { addressOf } from './anvil.js'
import { call } from './calls.js'
import { PLAIN } from './signing.js'

export { addressOf } from './anvil.js'
export { batch, call, encode } from './calls.js'

/** Digits alone, so each is its own checksum. Only ALICE is a known address. */
export const [SAFE, TARGET, TOKEN, ALICE, BOB] = [...'12345'].map((digit) => `0x${digit.repeat(40)}`)
export const LIKE_ALICE = `0x4444${'0'.repeat(32)}4444`

const [chain] = BUILT_IN_CHAINS
const contracts = contractsByAddress(chain)
const names = { safe: SAFE, labels: [], tokens: [[TOKEN, { symbol: 'TKN', decimals: 0 }]] }
const words = wordingOf({ chain, names: { ...names, contracts: [...contracts.values()] } })

/** A transaction of SAFE and the calls inside it. `claims` is what its target says of itself as a token. */
export function explainAll(tx, { claims, transactionFor } = {}) {
  const root = decodeTransaction(SAFE, { ...PLAIN, to: TARGET, ...tx }, { contracts, transactionFor })
  return flatten(root).map((each) => explain(each, chain, new Map([[tx.to, claims]])))
}

/** What a protocol makes of a transaction: its actions, the same in words, and the calls inside it. */
export function meaningOf(tx, options) {
  const [{ actions, decoding, heading, unknown, problem }, ...inner] = explainAll(tx, options)
  return {
    name: decoding?.entry.name,
    actions,
    sentence: actions.map((action) => words.action(action, SAFE)).join('; '),
    heading: heading && words.phrase(heading),
    unknown: unknown && words.phrase(unknown),
    problem,
    inner,
  }
}

/** The calls and findings of a transaction, as a review shows them at 80 columns. `abi` names functions. */
export function screenOf(tx, { abi = [], isRaw = false, findings: showsFindings = true } = {}) {
  const abisFor = () => [{ source: 'abi.json', entries: abi.map(parseSignature) }]
  const root = decodeTransaction(SAFE, { ...PLAIN, ...tx }, { contracts, abisFor })
  const calls = flatten(root).map((each) => explain(each, chain))
  const findings = checkCalls(calls, facts())
  const said = showsFindings ? findingLines(besideCalls(findings, calls, words)) : []
  return render([...callLines({ calls, findings }, words, isRaw), ...said], { columns: 80, color: false })
}

export const explainCall = (to, signature, ...args) => meaningOf(call(to, signature, ...args))

/** A log of TOKEN. */
export function log(signature, ...args) {
  const event = parseAbiItem(`event ${signature}`)
  const count = event.inputs.filter(({ indexed }) => indexed).length
  const topics = encodeEventTopics({ abi: [event], args: args.slice(0, count) })
  return { address: TOKEN, topics, data: encodeAbiParameters(event.inputs.slice(count), args.slice(count)) }
}

export function effectsOf(...logs) {
  const { transfers, approvals } = effectsIn(logs, SAFE)
  return [...transfers, ...approvals]
}

export const typed = (primaryType, message, domain = { verifyingContract: TOKEN }) => ({
  types: {},
  primaryType,
  domain,
  message,
})

export const meaningOfTyped = (...parts) => meaningOfMessage(typed(...parts), DOMAIN)

export const reportsOf = (...logs) => effectsIn(logs, SAFE).reported.map(({ action }) => action)

export const TKN = { standard: 'erc20', token: TOKEN }
export const sent = (asset, from, to, amount) => ({ kind: 'transfer', asset, from, to, amount })
export const approved = (amount, more) => ({ kind: 'approval', token: TOKEN, spender: BOB, amount, ...more })

const DOMAIN = { chainId: '1', safe: SAFE, signsChainId: true }

export const SETTINGS = { owners: [ALICE], threshold: 1, modules: [], singleton: addressOf('1.4.1', 'singleton') }

const SAFE_STATE = {
  ...SETTINGS,
  domain: DOMAIN,
  version: '1.4.1',
  nonce: 5n,
  balance: 0n,
  block: { number: 1n, timestamp: 1n, gasLimit: 60_000_000n },
}

/** A run that succeeds and does nothing, but for what is given. */
export const simulated = ({ writes = [], after = SETTINGS, transfers = [], approvals = [], probes, ...more } = {}) => ({
  status: 'success',
  engine: 'local',
  block: 1n,
  revertData: '0x',
  effects: { transfers, approvals, balanceChanges: [] },
  applied: [],
  madeCalls: [],
  reported: [],
  probes: { mismatches: [], allowances: [], holdings: [], forwarders: [], ...probes },
  storage: { writes: new Map(writes), before: SETTINGS, after, overridden: [] },
  ...more,
})

// By default the facts raise nothing. A new fact gets its default in one of these three.

export const facts = (more) => ({ words, known: knownAddresses([ALICE]), sentence: 'Do it', caller: SAFE, ...more })

export const transactionFacts = ({ tx = {}, domain, ...more } = {}) =>
  facts({
    proposal: { ...DOMAIN, ...domain, tx: { ...PLAIN, to: TARGET, nonce: 5n, ...tx } },
    safe: SAFE_STATE,
    safeToday: SAFE_STATE,
    control: { starts: new Map(), tokens: new Set() },
    calls: explainAll(tx),
    simulation: simulated(),
    rivals: [],
    queue: EMPTY_QUEUE,
    ...more,
  })

export const messageFacts = (content, { domain, ...more } = {}) =>
  facts({
    message: { ...DOMAIN, ...domain, content },
    meaning: typeof content === 'string' ? undefined : meaningOfMessage(content, DOMAIN),
    calls: [],
    ...more,
  })

export const codes = (findings) => findings.map(({ code }) => code)

/** A line for each finding. */
export const said = (findings) => findings.map(({ code, message }) => `${code}: ${message}`).join('\n')
