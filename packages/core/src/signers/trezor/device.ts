import { type Address, getAddress as checksummed } from 'viem'
import type { Context } from '../../context.js'
import { walletError } from '../../errors.js'
import { looksLikeAddress } from '../../formats/values.js'
import type { TrezorConnection } from '../../ports/trezor.js'
import { throwIfCancelled, untilCancelled, withinSeconds } from '../../waiting.js'
import { openDevice } from '../open-device.js'
import { explainFailure, garbled, isAboutDevice } from './failures.js'
import { type Features, readFeatures } from './features.js'
import { getAddress, type Message, message, TYPE } from './messages.js'
import { packetsOf, readMessage } from './packets.js'
import { ReadFields } from './protobuf.js'
import { askForPassphrase, askForPin } from './unlock.js'

const HELLO_SECONDS = 10
const WITHDRAW_SECONDS = 1
/** The device's buffer. A larger message fits only while it has memory to spare. */
const SURE_BYTES = 8192
/** The code of the button request by which a device says that it shows its own PIN pad. */
const PIN_ON_DEVICE = 20

export interface Reply {
  type: number
  fields: ReadFields
}

/** Messages to and from one connected device. */
class Channel {
  /** The device works on a request, or waits for the next step of one. */
  isMidRequest = false
  private writing: Promise<void> = Promise.resolve()
  private reading: Promise<Message> | undefined

  constructor(private readonly connection: TrezorConnection) {}

  /** A message is written whole, even if its sender has stopped waiting. */
  send(sent: Message): Promise<void> {
    this.writing = this.writing.then(async () => {
      for (const packet of packetsOf(sent)) await this.connection.write(packet)
    })
    return this.writing
  }

  /** A read that was left waiting is taken over, since only one may wait. */
  async receive(): Promise<Reply> {
    this.reading ??= readMessage(() => this.connection.read()).finally(() => {
      this.reading = undefined
    })
    const { type, payload } = await this.reading
    return { type, fields: new ReadFields(payload) }
  }

  /** Passes over replies that were meant for an earlier program. */
  async hello(sessionId: Uint8Array | undefined): Promise<Features> {
    await this.send(message('Initialize', { 1: sessionId }))
    for (;;) {
      const { type, fields } = await this.receive()
      if (type === TYPE.Features) return readFeatures(fields)
      if (type === TYPE.Failure && isAboutDevice(fields.number(1))) throw explainFailure(fields.number(1), '', false)
    }
  }

  /** An earlier program's hello may have been answered first, and then the answer to ours is still to come. */
  async exchange(sent: Message): Promise<Reply> {
    await this.send(sent)
    for (;;) {
      const reply = await this.receive()
      if (reply.type !== TYPE.Features) return reply
    }
  }

  /** Takes the request off the device's screen. */
  async withdraw(): Promise<void> {
    await this.send(message('Cancel'))
    for (let reply = await this.receive(); reply.type !== TYPE.Failure; ) reply = await this.receive()
  }
}

export class Trezor {
  constructor(
    private readonly context: Context,
    private readonly channel: Channel,
    readonly features: Features,
  ) {}

  /** Sends a request and answers the device's questions, those about the request by `next`, until that gives nothing. */
  async call(request: Message, last: number, next?: (reply: Reply) => Message | undefined): Promise<ReadFields> {
    const { channel } = this
    const { signal } = this.context
    for (let sent = request; ; ) {
      throwIfCancelled(signal)
      channel.isMidRequest = true
      const reply = await untilCancelled(channel.exchange(sent), signal)
      const { type, fields } = reply
      if (type === TYPE.Failure) {
        channel.isMidRequest = false
        throw explainFailure(fields.number(1), fields.text(2), sent.payload.length > SURE_BYTES)
      }
      const answer = (await this.answerToUsual(reply)) ?? next?.(reply)
      if (answer) sent = answer
      else if (type !== last) throw garbled()
      else {
        channel.isMidRequest = false
        return fields
      }
    }
  }

  /** These may come in place of any reply. */
  private async answerToUsual({ type, fields }: Reply): Promise<Message | undefined> {
    if (type === TYPE.ButtonRequest && fields.number(1) === PIN_ON_DEVICE)
      this.context.ui.alert(['Enter your PIN on the Trezor.'])
    if (type === TYPE.ButtonRequest) return message('ButtonAck')
    if (type === TYPE.PinMatrixRequest) return askForPin(this.context.ui)
    return type === TYPE.PassphraseRequest ? askForPassphrase(this.context.ui, this.features) : undefined
  }

  async address(path: string, { confirm = false } = {}): Promise<Address> {
    const text = (await this.call(getAddress(path, confirm), TYPE.EthereumAddress)).text(2)
    if (!looksLikeAddress(text)) throw garbled()
    return checksummed(text.toLowerCase())
  }
}

/** Holds the device only for as long as `work` runs, and leaves no request on it. */
export async function withTrezor<T>(context: Context, work: (trezor: Trezor) => Promise<T>): Promise<T> {
  const { trezor: port, signal, held, ui } = context
  if (!port) throw walletError('A Trezor cannot be used here.', 'Use the installed program, or the page in Chrome.')
  const connection = await openDevice(context, 'Trezor', port)
  const channel = new Channel(connection)
  try {
    const hello = () => withinSeconds(HELLO_SECONDS, signal, () => channel.hello(held.trezorSession))
    const features = await ui.progress('Waiting for the Trezor', hello)
    if (!features) throw walletError('The Trezor does not answer.', 'Unplug it, plug it in again, and try again.')
    held.trezorSession = features.sessionId.length > 0 ? features.sessionId : undefined
    return await work(new Trezor(context, channel, features))
  } finally {
    // With a signal of its own, since the command's may have aborted.
    if (channel.isMidRequest)
      await withinSeconds(WITHDRAW_SECONDS, new AbortController().signal, () => channel.withdraw()).catch(() => {})
    await connection.close()
  }
}
