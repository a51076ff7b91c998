import { type Address, checksumAddress, zeroAddress } from 'viem'
import { looksLikeAddress } from '../formats/values.js'
import type { SafeSettings } from '../network/safe-state.js'
import { type Action, isUnlimited, type SettingChange, tokenOf } from '../protocols/actions.js'
import { isHandler, isSingleton } from '../safe/deployments.js'
import { MAX_CALLS } from '../safe/multisend.js'
import { formatAmount } from '../view/amounts.js'
import { type DecodedCall, MAX_DEPTH, type Refund } from './decode/calls.js'
import { type Finding, finding } from './findings.js'
import { applyChange, isSettingChange } from './settings-model.js'
import { SETTING_NAMES, type Wording } from './wording.js'

const DEAD: Address = '0x000000000000000000000000000000000000dEaD'
const PROBLEMS = {
  malformed: 'is malformed',
  'too-deep': `nests more than ${MAX_DEPTH} levels deep`,
  'too-many': `holds more than ${formatAmount(BigInt(MAX_CALLS), 0)} calls`,
}

const ends = (address: Address): string => (address.slice(2, 6) + address.slice(-4)).toLowerCase()

export interface Evidence {
  words: Wording
  /** The user's contacts and wallets, the Safe's owners, and those whom it has paid. */
  known: Iterable<Address>
  /** Absent offline. */
  settings?: SafeSettings
  /** `undefined` when it was not looked at. */
  hasCode?(address: Address): boolean | undefined
  /** Why an ABI could not be looked up. */
  lookupFailure?(address: Address): string | undefined
}

/** Turns steps and actions into findings. It goes through them in order, because a change of settings affects the next. */
export class Judge {
  private settings: SafeSettings | undefined
  private readonly known: Set<Address>
  private readonly knownByEnds = new Map<string, Address[]>()

  constructor(private readonly evidence: Evidence) {
    this.settings = evidence.settings
    this.known = new Set(evidence.known)
    for (const address of this.known)
      this.knownByEnds.set(ends(address), [...(this.knownByEnds.get(ends(address)) ?? []), address])
  }

  step(step: DecodedCall, actions: readonly Action[]): Finding[] {
    const unexplained =
      step.children.length === 0 &&
      actions.every((action) => action.kind === 'transfer' && action.asset.standard === 'coin')
    const found = [
      ...this.call(step),
      ...(unexplained ? this.lookalikesIn(step.decoding?.args) : []),
      ...(step.refund ? this.refund(step.refund, step.actor) : []),
      ...actions.flatMap((action) => this.action(action, step.actor)),
    ]
    return found.map((each) => ({ ...each, call: step.path }))
  }

  private call({ to, data, operation, library, decoding, problem, approves, abiSource }: DecodedCall): Finding[] {
    const { words, hasCode, lookupFailure } = this.evidence
    const target = words.name(to)
    const found: Finding[] = []
    const isEmpty = data !== '0x' && hasCode?.(to) === false
    if (isEmpty)
      found.push(
        finding('call-to-no-code', `${target} has no code, so the calldata does nothing and the call still succeeds.`),
      )
    if (operation === 1 && !library) {
      return [
        finding(
          'untrusted-delegatecall',
          `A delegatecall runs the code at ${to} as the Safe itself. That is no official Safe library: it can take every asset and change every owner.`,
        ),
        ...found,
      ]
    }
    if (problem && problem !== 'malformed') {
      found.push(
        finding(
          'untrusted-delegatecall',
          `The call to ${target} ${PROBLEMS[problem]}. The rest was not examined, and may hold a delegatecall to anything.`,
        ),
      )
    }
    const undecoded = (message: string): Finding[] => [...found, finding('undecoded-call', message)]
    if (problem) return undecoded(`The batch for ${target} ${PROBLEMS[problem]}, so it may not do what is shown.`)
    if (data === '0x' || (isEmpty && !decoding)) return found
    if (!decoding)
      return undecoded(
        `No known ABI fits the call to ${target} (selector ${data.slice(0, 10)}), so what it does is unknown.${lookupFailure?.(to) ?? ''}`,
      )
    if (!decoding.exact)
      return undecoded(
        `The call to ${target} reads as ${decoding.entry.name}, but does not encode back to the same bytes: it has extra, missing or stray ones.`,
      )
    if (abiSource) return found
    if (decoding.entry.name === 'approveHash' && !approves) {
      return undecoded(
        `The transaction behind the hash ${decoding.args[0]} is unknown here. Import it with \`safe tx import\` to see what is being approved.`,
      )
    }
    return library?.role === 'createCall'
      ? undecoded(
          `This deploys a contract, whose code was not examined, and gives it ${words.amount({ standard: 'coin' }, decoding.args[0] as bigint)}.`,
        )
      : found
  }

  private refund({ gasPrice, gasToken, baseGas, refundReceiver }: Refund, payer: Address): Finding[] {
    if (gasPrice === 0n) return []
    const { words } = this.evidence
    const asset =
      gasToken === zeroAddress ? ({ standard: 'coin' } as const) : ({ standard: 'erc20', token: gasToken } as const)
    const receiver = refundReceiver === zeroAddress ? 'whoever executes it' : words.name(refundReceiver)
    const message = `Besides the call, and even if it fails, ${words.name(payer)} pays ${receiver} ${words.amount(asset, gasPrice)} for each unit of gas used, plus ${words.amount(asset, baseGas * gasPrice)} for baseGas.`
    return [
      finding(
        'gas-refund',
        asset.standard === 'coin' ? `${message} From Safe 1.1.1 the price is capped at the sender's own.` : message,
      ),
    ]
  }

  private lookalike(address: Address | undefined, role: string): Finding[] {
    const twin = address && this.knownByEnds.get(ends(address))?.find((other) => other !== address)
    if (!twin) return []
    return [
      finding(
        'lookalike-address',
        `The ${role} ${address} starts and ends like ${this.evidence.words.name(twin)}, which you know, but it is a different address.`,
      ),
    ]
  }

  /** For values whose meaning is unknown, any of which may be a recipient. */
  lookalikesIn(value: unknown): Finding[] {
    if (typeof value === 'object' && value !== null)
      return Object.values(value).flatMap((member) => this.lookalikesIn(member))
    return typeof value === 'string' && looksLikeAddress(value)
      ? this.lookalike(checksumAddress(value.toLowerCase() as Address), 'address')
      : []
  }

  private recipient(to: Address, token: Address | undefined, sentence: string): Finding[] {
    if ([zeroAddress, DEAD, token].includes(to)) {
      return [
        finding(
          'burn',
          `${sentence}. That is ${to === token ? "the token's own contract" : "nobody's address"}: expect it to be lost for good.`,
        ),
      ]
    }
    const firstTime = this.known.has(to)
      ? []
      : [finding('first-time-recipient', `${to} is not in your contacts, and no earlier payment to it is known here.`)]
    return [...this.lookalike(to, 'recipient'), ...firstTime]
  }

  action(action: Action, actor: Address): Finding[] {
    const sentence = this.evidence.words.action(action, actor)
    if (isSettingChange(action)) return this.setting(action, sentence)
    switch (action.kind) {
      case 'transfer':
        return this.recipient(action.to, tokenOf(action), sentence)
      case 'vault':
        return this.recipient(action.receiver, action.vault, sentence)
      case 'approval':
        if (action.amount === 0n) return action.mayBeNft ? this.lookalike(action.spender, 'spender') : []
        return [
          ...this.lookalike(action.spender, 'spender'),
          finding(
            isUnlimited(action) ? 'unlimited-approval' : 'token-approval',
            `${sentence}, with no further signature.`,
          ),
        ]
      case 'control':
        return [...this.lookalike(action.holder, 'new holder'), finding('ownership-transfer', `${sentence}.`)]
      case 'upgrade':
        return [finding('contract-upgrade', `${sentence}. The new code controls all that the contract holds.`)]
      case 'extension':
        return action.contract === zeroAddress
          ? []
          : [finding('fallback-handler-change', `${sentence}. It may then accept signatures in the Safe's name.`)]
      case 'message':
        return [
          finding('undecoded-call', `${sentence}. What it says is unknown here, and it could be a permit or an order.`),
        ]
    }
  }

  private setting(change: SettingChange, sentence: string): Finding[] {
    const { words } = this.evidence
    const before = change.safe === words.safe ? this.settings : undefined
    const after = before && applyChange(before, change)
    this.settings = after ?? this.settings
    if (change.kind === 'module') {
      return change.enabled
        ? [
            finding(
              'module-enabled',
              `${sentence}. A module can move every asset and change every owner, with no signature.`,
            ),
          ]
        : []
    }
    if (change.kind === 'owners') {
      const shift =
        before && after
          ? ` From ${before.threshold} of ${before.owners.length} to ${after.threshold} of ${after.owners.length}.`
          : ''
      const movesThreshold = change.threshold !== undefined && before?.threshold !== Number(change.threshold)
      const movesOwner = change.added ?? change.removed
      return [
        ...this.lookalike(change.added, 'new owner'),
        ...(movesOwner ? [finding('owner-change', `${sentence}.${shift}`)] : []),
        ...(movesThreshold || !movesOwner
          ? [
              finding(
                'threshold-change',
                `${movesOwner ? `The threshold becomes ${change.threshold}` : sentence}.${shift}`,
              ),
            ]
          : []),
      ]
    }
    const { setting, address } = change
    const old = before?.[setting]
    const was = old ? ` It was ${words.name(old)}.` : ''
    if (setting === 'singleton') {
      return isSingleton(words.contractAt(address))
        ? [finding('official-upgrade', `${sentence}.${was}`)]
        : [
            finding(
              'singleton-change',
              `${sentence}. That is no official Safe: whoever wrote it controls everything from then on.${was}`,
            ),
          ]
    }
    if (setting === 'fallbackHandler') {
      const isHarmless = address === zeroAddress || isHandler(words.contractAt(address))
      return isHarmless
        ? []
        : [
            finding(
              'fallback-handler-change',
              `${sentence}. That is no official handler: it adds functions to the Safe, and may accept signatures in its name.${was}`,
            ),
          ]
    }
    if (address === zeroAddress)
      return before && !old ? [] : [finding('guard-change', `${sentence}. Whatever it forbade becomes possible.${was}`)]
    return [
      finding(
        'guard-change',
        `${sentence}. A faulty or hostile ${SETTING_NAMES[setting]} can block ${setting === 'guard' ? 'every transaction, its own removal included' : 'every module'}.${was}`,
      ),
    ]
  }
}
