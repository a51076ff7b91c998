// Takes someone from a link to a reply. Every button runs a command in the link's own tab, where it can be seen.
import type { CommandOutcome, Extension } from '@safe-cli/core'
import { messageOf } from '@safe-cli/core/adapter'
import type { FreeShell, LocalShell } from '../local-shell.js'
import { connectCommand, type Facts, type Failure, maySign, readFacts, type Wallet } from './facts.js'
import { rememberOpenFile } from './open-file.js'
import { LONGEST_IN_QR, qrPicture } from './qr.js'
import { withButtons } from './questions.js'
import { Source } from './source.js'
import {
  type Actions,
  alertFor,
  INTRO,
  ONLY_HERE,
  type ReviewActions,
  replyStep,
  reviewedStep,
  unreviewedStep,
  type Whereabouts,
} from './steps.js'
import { GuideView, type Step } from './view.js'

const WALLET_MAY_ASK = 'If your wallet opens, confirm there.'

/** Thrown when a command did not run, or failed. The step that says so is already shown. */
class Stopped extends Error {}

const failureOf = ({ result }: CommandOutcome): Failure => result as unknown as Failure

class Guide {
  private readonly view: GuideView
  /** From the last review that worked. Its hash never changes: each later command is held to it. */
  private facts: Facts | undefined
  private reply: string | undefined
  private isOffline = false
  private whereabouts: Whereabouts = 'unknown'
  private isClosed = false

  constructor(
    private readonly shell: LocalShell,
    private readonly source: Source,
  ) {
    this.view = new GuideView(shell.tab, () => {
      this.close()
      if (!matchMedia('(pointer: coarse)').matches) shell.tab.xterm.focus()
    })
    shell.tab.closing.signal.addEventListener('abort', () => this.close())
    shell.driver.onTypedCommand = () => this.pause()
    rememberOpenFile(source.name)
  }

  private close(): void {
    if (this.isClosed) return
    this.isClosed = true
    this.view.remove()
    this.shell.driver.onTypedCommand = undefined
    rememberOpenFile(undefined)
  }

  /** Another command may put another transaction on the screen, so nothing is offered but the way back. */
  private pause(alert?: string): void {
    const back = { label: `Back to ${this.source.name}`, act: () => this.start(() => this.review()) }
    const lines = this.whereabouts === 'only-here' ? [ONLY_HERE] : []
    this.view.show({ title: 'The terminal is yours', alert, lines, choices: [back] })
  }

  start(work: () => Promise<void>): void {
    // At once, so that a second click finds no button.
    this.view.show({ title: 'Working…', lines: [], choices: [] })
    work().catch((error: unknown) => {
      if (!(error instanceof Stopped)) this.pause(messageOf(error))
    })
  }

  /** Runs a command, with buttons for its questions. */
  private async run(
    title: string,
    argv: readonly string[],
    { lines = [], isWanted }: { lines?: string[]; isWanted?(value: string): boolean } = {},
  ): Promise<CommandOutcome> {
    const { view, shell } = this
    if (this.isClosed) throw new Stopped()
    const cancel = { label: 'Cancel', act: () => shell.driver.cancel() }
    const wait = (): void => view.show({ title: `${title}…`, lines, choices: [cancel] })
    wait()
    const { xterm } = shell.tab
    function scanned(): void {
      wait()
      xterm.input(' ')
    }
    // With the pager off, only a QR wallet's request takes the whole screen.
    const watching = xterm.buffer.onBufferChange(({ type }) => {
      const choices = [{ label: 'It is scanned', act: scanned, isPrimary: true }, cancel]
      if (type === 'alternate') view.show({ title, lines: ['Scan the code below with your device.'], choices })
    })
    const outcome = await shell.driver.run([...argv, ...(this.isOffline ? ['--offline'] : [])], (prompts) =>
      withButtons(prompts, {
        ask: (question) =>
          view.show({
            ...question,
            title,
            lines: this.facts ? question.lines : [INTRO, ...question.lines],
            choices: question.field ? [...question.choices, cancel] : question.choices,
          }),
        answered: wait,
        note: (text) => view.add(text),
        isWanted,
      }),
    )
    watching.dispose()
    if (outcome) return outcome
    this.pause('The terminal is busy with another command. Finish that first, or stop it with ^C.')
    throw new Stopped()
  }

  /** The result of a command that worked. After one that did not, `otherwise` is shown again, with the error. */
  private resultOf(outcome: CommandOutcome, otherwise: Step, alert?: string): CommandOutcome['result'] {
    if (outcome.exitCode === 0) return outcome.result
    const again = { label: 'Review again', act: () => this.start(() => this.review()) }
    const choices = [...otherwise.choices, again]
    this.view.show({ ...otherwise, alert: alert ?? alertFor(failureOf(outcome)), choices })
    throw new Stopped()
  }

  /** Names the transaction by its file, which has the link's signatures, and holds the command to the reviewed hash. */
  private async onTransaction(verb: string, ...flags: string[]): Promise<string[]> {
    const pin = this.facts ? ['--expect-hash', this.facts.safeTxHash] : []
    return ['tx', verb, await this.source.word(), ...pin, ...flags, '--no-pager']
  }

  /** Names the stored transaction, unless the link has signatures that it lacks. */
  private async withEverySignature({ stored, unstoredSigners, reference }: Facts): Promise<string> {
    return stored && unstoredSigners.length === 0 ? reference : this.source.word()
  }

  private stepFor(facts: Facts): Step {
    const actions = this.actions(facts)
    return this.reply ? replyStep(facts, this.whereabouts, actions) : reviewedStep(facts, this.source.isReply, actions)
  }

  async review(): Promise<void> {
    const argv = await this.onTransaction('review')
    const outcome = await this.run('Reviewing the transaction', argv, { lines: this.facts ? [] : [INTRO] })
    if (outcome.exitCode !== 0)
      return this.view.show(unreviewedStep(failureOf(outcome), this.source.isReply, this.reviewActions()))
    const typedBefore = this.shell.driver.typedCommands
    const facts = await readFacts(outcome.result)
    this.facts = facts
    this.isOffline = !facts.checkedOnChain
    this.reply = undefined
    // It may have been sent by a typed command.
    this.whereabouts = 'unknown'
    if (this.shell.driver.typedCommands === typedBefore) this.view.show(this.stepFor(facts))
  }

  private async connect(facts: Facts, extension: Extension): Promise<void> {
    const outcome = await this.run('Connecting your wallet', connectCommand(extension, facts), {
      lines: [WALLET_MAY_ASK],
      isWanted: (account) => facts.owners.includes(account) && maySign(facts, account),
    })
    // The wallet offered an account that is here already. The command's advice, to rename that one, would not help.
    const known = facts.wallets.find(
      ({ address }) => outcome.exitCode !== 0 && failureOf(outcome).error.includes(address),
    )
    this.resultOf(outcome, this.stepFor(facts), known && `Your wallet still offers ${known.address}.`)
    await this.review()
  }

  private async sign(facts: Facts, wallet: Wallet): Promise<void> {
    const argv = await this.onTransaction('sign', '--wallet', wallet.name)
    const outcome = await this.run('Signing', argv, { lines: [`${WALLET_MAY_ASK} Compare it with the review.`] })
    const result = this.resultOf(outcome, this.stepFor(facts))
    const signatures = { ...facts.signatures, collected: Number(result.currentSignatures) }
    this.facts = {
      ...facts,
      signatures,
      readyToExecute: result.readyToExecute === true,
      stored: true,
      unstoredSigners: [],
    }
    this.whereabouts = 'only-here'
    await this.makeReply(this.facts)
  }

  /** Before Copy is offered, because the clipboard takes only what is ready at the click. */
  private async makeReply(facts: Facts): Promise<void> {
    const outcome = await this.run('Making the reply', [
      'tx',
      'share',
      await this.withEverySignature(facts),
      '--signature-only',
    ])
    const retry = { label: 'Make the reply', act: () => this.start(() => this.makeReply(facts)) }
    this.reply = String(this.resultOf(outcome, { title: 'Signed', lines: [ONLY_HERE], choices: [retry] }).link)
    this.view.show(this.stepFor(facts))
  }

  private async makeWholeLink(facts: Facts): Promise<void> {
    const outcome = await this.run('Making the link', ['tx', 'share', await this.withEverySignature(facts)])
    const link = String(this.resultOf(outcome, this.stepFor(facts)).link)
    this.view.show({
      title: 'A link for the next signer',
      lines: [
        'It holds the transaction and every signature so far.',
        ...(this.whereabouts === 'only-here' ? [ONLY_HERE] : []),
      ],
      choices: [
        { label: 'Copy link', act: () => this.view.copy(link, 'Send it to the next signer.'), isPrimary: true },
        { label: 'Back', act: () => this.start(() => (this.reply ? this.makeReply(facts) : this.review())) },
      ],
    })
  }

  private async push(facts: Facts): Promise<void> {
    this.resultOf(await this.run('Pushing', ['tx', 'push', await this.withEverySignature(facts)]), this.stepFor(facts))
    this.whereabouts = 'pushed'
    this.view.show(this.stepFor(facts))
  }

  /** What it says of the merge is read back from the store, by the review. */
  private async merge(facts: Facts): Promise<void> {
    this.resultOf(await this.run('Merging', ['tx', 'import', await this.source.word()]), this.stepFor(facts))
    await this.review()
  }

  private async execute(facts: Facts, wallet: Wallet): Promise<void> {
    const argv = await this.onTransaction('execute', '--wallet', wallet.name)
    const outcome = await this.run('Executing', argv, {
      lines: [`${WALLET_MAY_ASK} Then this waits until it is mined.`],
    })
    const { txHash } = this.resultOf(outcome, this.stepFor(facts))
    this.reply = undefined
    this.whereabouts = 'unknown'
    rememberOpenFile(undefined)
    const where = typeof txHash === 'string' ? [`Its Ethereum transaction is ${txHash}.`] : []
    this.view.show({ title: 'Executed', lines: [...where, 'No reply is needed.'], choices: [] })
  }

  private reviewActions(): ReviewActions {
    const { link } = this.source
    const reviewing = (isOffline: boolean) => (): void => {
      this.isOffline = isOffline
      this.start(() => this.review())
    }
    return {
      review: reviewing(this.isOffline),
      reviewOffline: reviewing(true),
      reviewOnline: reviewing(false),
      copyOpenedLink: link ? () => this.view.copy(link, 'Paste it where it is needed.') : undefined,
    }
  }

  /** Each acts on these facts, which are those on the screen. */
  private actions(facts: Facts): Actions {
    const { view, reply = '' } = this
    const showQr = (): void => view.add('Scan this with a camera, or with `tx import --scan`.', qrPicture(reply))
    return {
      ...this.reviewActions(),
      connect: (extension) => this.start(() => this.connect(facts, extension)),
      sign: (wallet) => this.start(() => this.sign(facts, wallet)),
      execute: (wallet) => this.start(() => this.execute(facts, wallet)),
      merge: () => this.start(() => this.merge(facts)),
      makeReply: () => this.start(() => this.makeReply(facts)),
      makeWholeLink: () => this.start(() => this.makeWholeLink(facts)),
      push: () => this.start(() => this.push(facts)),
      copyReply: () => view.copy(reply, 'Paste it in a message to whoever sent you the link.'),
      showQr: reply.length <= LONGEST_IN_QR ? showQr : undefined,
    }
  }
}

/** Reviews a link's file, or an export, and offers what can be done next. */
export async function openGuide(file: string, freeShell: FreeShell): Promise<void> {
  const source = await Source.open(file)
  const guide = new Guide(await freeShell({ unguided: true }), source)
  guide.start(() => guide.review())
}
