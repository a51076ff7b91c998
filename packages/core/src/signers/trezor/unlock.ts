import { stringToBytes } from 'viem'
import { walletError } from '../../errors.js'
import type { Ui } from '../../view/ui.js'
import type { Features } from './features.js'
import { type Message, message } from './messages.js'

// Both are typed unseen, sent to the device and forgotten. No flag, file or variable can give either.

const MOST_BYTES = 50

function assertCanAsk(ui: Ui, what: string): void {
  if (!ui.canAsk)
    throw walletError(
      `The Trezor asks for its ${what}, which is taken only at a prompt.`,
      'Run this on a terminal, without --json or --quiet.',
    )
}

export async function askForPin(ui: Ui): Promise<Message> {
  assertCanAsk(ui, 'PIN')
  ui.alert(["Find each digit of your PIN on the Trezor's grid, and type its place:", '  7 8 9', '  4 5 6', '  1 2 3'])
  // A slip that reached the device would use up one of its tries.
  const validate = (answer: string): string | undefined =>
    /^[1-9]{1,50}$/.test(answer) ? undefined : 'Type only places from 1 to 9.'
  return message('PinMatrixAck', { 1: await ui.password({ message: 'PIN, by places', validate }) })
}

export async function askForPassphrase(ui: Ui, { takesPassphrase }: Features): Promise<Message> {
  if (takesPassphrase) {
    ui.alert(['Enter the passphrase on the Trezor.'])
    return message('PassphraseAck', { 3: true })
  }
  assertCanAsk(ui, 'passphrase')
  // As Trezor Suite does, or the same letters could open another wallet.
  const bytesOf = (answer: string): Uint8Array => stringToBytes(answer.normalize('NFKD'))
  const validate = (answer: string): string | undefined =>
    bytesOf(answer).length > MOST_BYTES ? `A Trezor takes at most ${MOST_BYTES} bytes.` : undefined
  const answer = await ui.password({ message: "The Trezor's passphrase, or Enter alone for none", validate })
  return message('PassphraseAck', { 1: bytesOf(answer) })
}
