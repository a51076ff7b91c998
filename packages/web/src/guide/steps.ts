// What the guide says and offers, for each state of a transaction. Nothing here acts.
import type { Extension } from '@safe-cli/core'
import { type Facts, type Failure, hasSigned, isBehindOthers, maySign, type Wallet } from './facts.js'
import type { Choice, Step } from './view.js'

export interface Actions {
  review(): void
  reviewOffline(): void
  reviewOnline(): void
  connect(extension: Extension): void
  sign(wallet: Wallet): void
  execute(wallet: Wallet): void
  merge(): void
  makeReply(): void
  makeWholeLink(): void
  push(): void
  copyReply(): void
  /** Absent for a reply that is too long for one code. */
  showQr?(): void
  /** Absent for a file. */
  copyOpenedLink?(): void
}

export type ReviewActions = Pick<Actions, 'review' | 'reviewOffline' | 'reviewOnline' | 'copyOpenedLink'>

type Offer = Pick<Step, 'lines' | 'choices'>

const MOST_WALLETS = 4

export const INTRO =
  'This page is a tool for Safe multisig accounts. It runs in your browser, and works out by itself what a transaction does. Opening a link signs nothing.'

export const ONLY_HERE = 'Your signature is only in this browser until you send the reply.'

/** Of the user's signature. One that was not made just now may have been sent, or have come in the link. */
export type Whereabouts = 'only-here' | 'pushed' | 'unknown'

const WHEREABOUTS: Record<Whereabouts, string> = {
  'only-here': ONLY_HERE,
  pushed: 'The Transaction Service has your signature, where the other owners can see it.',
  unknown: 'The reply holds the signature that you made earlier. Send it, unless the others have it already.',
}

const NO_EXTENSION =
  'This browser has no wallet. Open this link where yours is: on a phone, in the browser inside your wallet app. For a device, type `wallet import-ledger`, `import-trezor` or `import-qr`. Never type a recovery phrase here.'

const ENDINGS: Partial<Record<Facts['status'], string>> = {
  executed: 'This transaction was already executed.',
  failed: 'This transaction was already executed, and its call failed.',
  replaced: 'This transaction was replaced: another one used its nonce.',
  'nonce-used': 'This transaction was executed or replaced: its nonce is used, and the RPC cannot say by what.',
}

const firstIsPrimary = (choices: readonly Choice[]): Choice[] =>
  choices.map((choice, index) => ({ ...choice, isPrimary: index === 0 }))

const canExecuteNow = (facts: Facts): boolean => facts.readyToExecute && !isBehindOthers(facts)

function countLine(facts: Facts): string {
  const {
    checkedOnChain,
    readyToExecute,
    signatures: { collected, required },
  } = facts
  if (!checkedOnChain) return 'Offline: nothing was simulated, and the owners are only what came with the transaction.'
  const when = isBehindOthers(facts) ? ' once the earlier nonces are used' : ''
  return `Signatures: ${collected} of ${required}${readyToExecute ? `, enough to execute it${when}` : ''}.`
}

function connectOffer({ extensions }: Facts, actions: Actions): Offer {
  const choices = extensions.map((extension) => ({
    label: `Connect ${extension.name}`,
    act: () => actions.connect(extension),
  }))
  if (choices.length > 0) return { lines: [], choices }
  const copy = actions.copyOpenedLink ? [{ label: 'Copy this link', act: actions.copyOpenedLink }] : []
  return { lines: [NO_EXTENSION], choices: [...copy, { label: 'Look again', act: actions.review }] }
}

/** Anyone may execute, so an owner's wallet is only preferred. */
function executeChoices(facts: Facts, actions: Actions): Choice[] {
  const wallet = facts.wallets.find(({ address }) => facts.owners.includes(address)) ?? facts.wallets[0]
  const label = facts.status === 'submitted' ? 'Follow the execution' : 'Execute'
  return wallet && canExecuteNow(facts) ? [{ label, act: () => actions.execute(wallet) }] : []
}

function walletOffer(facts: Facts, actions: Actions): Offer {
  const able = facts.wallets.filter(({ address }) => maySign(facts, address)).slice(0, MOST_WALLETS)
  const signed = facts.wallets.find(({ address }) => hasSigned(facts, address))
  const lines = signed ? [`You have already signed this, as ${signed.address}.`] : []
  const reply = signed ? [{ label: 'Make the reply', act: actions.makeReply }] : []
  const execute = executeChoices(facts, actions)
  if (execute.length > 0) {
    const sent = facts.status === 'submitted' ? ['It was sent from here, and is not mined yet.'] : []
    return { lines: [...lines, ...sent], choices: [...execute, ...reply] }
  }
  const sign = able.map((wallet) => ({
    label: able.length > 1 || signed ? `Sign as ${wallet.name}` : 'Sign',
    act: () => actions.sign(wallet),
  }))
  if (sign.length > 0) return { lines, choices: [...sign, ...reply] }
  const connect = connectOffer(facts, actions)
  if (signed) return { lines, choices: [...reply, ...(facts.extensions.length > 0 ? connect.choices : [])] }
  const strangers = facts.wallets.slice(0, MOST_WALLETS).map(({ address }) => address)
  const advice = `Not an owner of this Safe: ${strangers.join(', ')}. In your wallet, select an owner's account and let this site use it. Then connect again.`
  return { ...connect, lines: [...(strangers.length > 0 ? [advice] : []), ...connect.lines] }
}

/** A false claim in an owner's name is of no account once their real signature is there. */
const uncounted = ({ signatures }: Facts): Facts['signatures']['leftOut'] =>
  signatures.leftOut.filter(({ signer }) => !signatures.signers.includes(signer))

function alertOf(facts: Facts): string | undefined {
  const dangers = new Set(facts.findings.filter(({ level }) => level === 'danger').map(({ code }) => code))
  const parts = [
    ...(dangers.size > 0 ? [`DANGER: ${[...dangers].join(', ')}. Read the findings before you go on.`] : []),
    ...uncounted(facts)
      .slice(0, 3)
      .map(({ signer, reason }) => `The signature of ${signer} does not count: ${reason}.`),
  ]
  return parts.join(' ') || undefined
}

export function reviewedStep(facts: Facts, isReply: boolean, actions: Actions): Step {
  const ending = ENDINGS[facts.status]
  if (ending) {
    const lines = [ending, 'If you were asked to sign it, tell whoever sent it.']
    return { title: 'Nothing is left to sign', lines, choices: [{ label: 'Check again', act: actions.review }] }
  }
  const alert = alertOf(facts)
  const canMerge = facts.stored && facts.unstoredSigners.length > 0
  const merge = canMerge ? [{ label: 'Merge', act: actions.merge }] : []
  const unmerged = canMerge ? [`Not merged yet: the signature of ${facts.unstoredSigners.join(', ')}.`] : []
  if (isReply && canMerge)
    return { title: "A co-signer's reply", alert, lines: unmerged, choices: firstIsPrimary(merge) }

  const offer = walletOffer(facts, actions)
  const onward =
    isReply && !facts.readyToExecute ? [{ label: 'Link for the next signer', act: actions.makeWholeLink }] : []
  const online = facts.checkedOnChain ? [] : [{ label: 'Go online', act: actions.reviewOnline }]
  const choices = [...offer.choices, ...merge, ...onward, ...online]
  const lines = [countLine(facts), ...unmerged, ...offer.lines]
  // A danger gets no button that invites a click.
  const step = { alert, lines, choices: alert ? choices : firstIsPrimary(choices) }
  if (isReply) return { ...step, title: uncounted(facts).length > 0 ? "A co-signer's reply" : 'The reply is merged' }
  const title = canExecuteNow(facts) ? 'A Safe transaction, ready to execute' : 'Read the review before you sign'
  return { ...step, title, lines: facts.wallets.length > 0 ? lines : [INTRO, ...lines] }
}

export function replyStep(facts: Facts, whereabouts: Whereabouts, actions: Actions): Step {
  const isPushed = whereabouts === 'pushed'
  const choices = [
    { label: 'Copy reply', act: actions.copyReply },
    ...executeChoices(facts, actions),
    ...(actions.showQr ? [{ label: 'QR code', act: actions.showQr }] : []),
    ...(facts.hasService && !isPushed ? [{ label: 'Push to the service', act: actions.push }] : []),
    ...(facts.readyToExecute ? [] : [{ label: 'Link for the next signer', act: actions.makeWholeLink }]),
  ]
  return {
    title: isPushed ? 'Signed and pushed' : 'Signed. Now send the reply',
    lines: [WHEREABOUTS[whereabouts], countLine(facts)],
    choices: firstIsPrimary(choices),
  }
}

export const alertFor = ({ error, hint }: Failure): string => `${error} ${hint}`

export function unreviewedStep(failure: Failure, isReply: boolean, actions: ReviewActions): Step {
  const again = { label: 'Try again', act: actions.review }
  const step = { title: 'This could not be reviewed', alert: alertFor(failure), lines: [INTRO], choices: [again] }
  if (failure.code === 'network')
    return { ...step, choices: [again, { label: 'Go on offline', act: actions.reviewOffline }] }
  if (failure.code === 'transaction-not-found' && isReply) {
    const copy = actions.copyOpenedLink ? [{ label: 'Copy this link', act: actions.copyOpenedLink }] : []
    const lines = [
      'Its transaction is not stored in this browser. Where it is, run `safe tx import` with this link. Or ask the signer for a link to the whole transaction.',
    ]
    return { title: "A co-signer's reply, not merged", lines, choices: [...copy, again] }
  }
  if (['bad-input', 'false-hash', 'false-signature'].includes(failure.code))
    return { ...step, lines: ['Ask whoever sent it to send it again, as a file if the link is long.', INTRO] }
  return step
}
