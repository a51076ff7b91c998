import { badInput, brief, cancelled, messageOf, networkError, quote, unlessThrows } from '@safe-cli/core/adapter'
import { tooLarge } from '../files/refusals.js'
import { type FileMessage, type FileOffer, type FileReply, MAX_TRANSFER_BYTES } from './remote-protocol.js'

// A file's way over the socket of `safe serve`, the same in both directions.

/** In base64, a piece fits in one message. */
const PIECE_BYTES = 32 * 1024
/** The receiver asks for so much at a time, so that on a slow line keys and output do not queue behind a whole file. */
const BATCH_BYTES = 8 * PIECE_BYTES
const SILENCE_MS = 30_000

async function sha256Of(content: Uint8Array<ArrayBuffer>): Promise<string> {
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', content))
  return [...digest].map((byte) => byte.toString(16).padStart(2, '0')).join('')
}

const encode = (piece: Uint8Array): string => btoa(String.fromCharCode(...piece))

/** Gives no bytes for what is not base64. */
function decode(data: string): Uint8Array {
  const text = unlessThrows(() => atob(data)) ?? ''
  const piece = new Uint8Array(text.length)
  for (let index = 0; index < text.length; index++) piece[index] = text.charCodeAt(index)
  return piece
}

export const isFileReply = (message: { type: string }): message is FileReply =>
  ['file-more', 'file-saved', 'file-refused'].includes(message.type)
export const isFileMessage = (message: { type: string }): message is FileMessage =>
  ['file', 'file-piece', 'file-cancel'].includes(message.type)

export interface SendOptions {
  signal: AbortSignal
  onProgress?(sentBytes: number): void
}

export class FileSender {
  private readonly listeners = new Map<number, (reply: FileReply) => void>()
  private offered = 0

  constructor(private readonly post: (message: FileMessage) => void) {}

  /** Resolves to the name that the other side has saved it under. */
  async send(name: string, bytes: Uint8Array, { signal, onProgress }: SendOptions): Promise<string> {
    const content = new Uint8Array(bytes)
    const id = ++this.offered
    const offer: FileOffer = { type: 'file', id, name, size: content.length, sha256: await sha256Of(content) }
    let reply = await this.exchange(id, [offer], signal)
    for (let sent = 0; reply.type === 'file-more' && sent < content.length; sent += BATCH_BYTES) {
      onProgress?.(sent)
      const pieces: FileMessage[] = []
      for (let start = sent; start < Math.min(sent + BATCH_BYTES, content.length); start += PIECE_BYTES)
        pieces.push({ type: 'file-piece', id, data: encode(content.subarray(start, start + PIECE_BYTES)) })
      reply = await this.exchange(id, pieces, signal)
    }
    if (reply.type === 'file-saved') return reply.name
    const reason = reply.type === 'file-refused' ? brief(reply.reason, 400) : 'More was asked for than it holds.'
    throw badInput(`${quote(name)} was not sent. ${reason}`, 'No part of it was kept.')
  }

  handle(reply: FileReply): void {
    this.listeners.get(reply.id)?.(reply)
  }

  /** The line has dropped. */
  cut(): void {
    for (const id of this.listeners.keys())
      this.handle({ type: 'file-refused', id, reason: 'The connection was lost.' })
  }

  private exchange(id: number, messages: readonly FileMessage[], signal: AbortSignal): Promise<FileReply> {
    return new Promise((resolve, reject) => {
      const stopListening = (): void => {
        clearTimeout(silence)
        signal.removeEventListener('abort', abort)
        this.listeners.delete(id)
      }
      const giveUp = (error: Error): void => {
        stopListening()
        this.post({ type: 'file-cancel', id })
        reject(error)
      }
      const abort = (): void => giveUp(cancelled())
      const silence = setTimeout(() => giveUp(networkError('The transfer has stalled.', 'Try again.')), SILENCE_MS)
      signal.addEventListener('abort', abort)
      this.listeners.set(id, (reply) => {
        stopListening()
        resolve(reply)
      })
      if (signal.aborted) abort()
      else for (const message of messages) this.post(message)
    })
  }
}

/** Where files that arrive go. Either of the first two refuses one by throwing. */
export interface Destination {
  accept(offer: FileOffer): void
  /** Given only a whole file. Returns its name there. */
  save(offer: FileOffer, content: Uint8Array): string
  onFailure(offer: FileOffer, reason: string): void
}

interface Arriving {
  offer: FileOffer
  content: Uint8Array<ArrayBuffer>
  received: number
  silence?: ReturnType<typeof setTimeout>
}

/** Holds a file in memory until it is whole and checked, so one that is cut leaves nothing behind. */
export class FileReceiver {
  private readonly arriving = new Map<number, Arriving>()

  constructor(
    private readonly post: (reply: FileReply) => void,
    private readonly destination: Destination,
  ) {}

  handle(message: FileMessage): void {
    const file = this.arriving.get(message.id)
    if (!file) {
      if (message.type === 'file') this.begin(message)
    } else if (message.type === 'file-piece') this.add(file, decode(message.data))
    else this.fail(file.offer, message.type === 'file' ? 'It was offered twice.' : 'It was cancelled.')
  }

  /** The line has dropped. */
  cut(): void {
    for (const { offer } of this.arriving.values()) this.fail(offer, 'The connection was lost.')
  }

  private begin(offer: FileOffer): void {
    try {
      if (offer.size > MAX_TRANSFER_BYTES) throw tooLarge(offer.name, MAX_TRANSFER_BYTES)
      this.destination.accept(offer)
    } catch (error) {
      this.fail(offer, messageOf(error))
      return
    }
    const file: Arriving = { offer, content: new Uint8Array(offer.size), received: 0 }
    this.arriving.set(offer.id, file)
    this.advance(file)
  }

  private add(file: Arriving, piece: Uint8Array): void {
    const due = Math.min(PIECE_BYTES, file.offer.size - file.received)
    if (due === 0 || piece.length !== due) {
      this.fail(file.offer, 'It is not of the size that was stated.')
      return
    }
    file.content.set(piece, file.received)
    file.received += due
    this.advance(file)
  }

  private advance(file: Arriving): void {
    clearTimeout(file.silence)
    file.silence = setTimeout(() => this.fail(file.offer, 'The transfer has stalled.'), SILENCE_MS)
    if (file.received === file.offer.size) void this.finish(file)
    else if (file.received % BATCH_BYTES === 0) this.post({ type: 'file-more', id: file.offer.id })
  }

  private async finish(file: Arriving): Promise<void> {
    const { offer, content } = file
    const sha256 = await sha256Of(content)
    if (this.arriving.get(offer.id) !== file) return
    if (sha256 !== offer.sha256) return this.fail(offer, 'It was damaged on the way.')
    try {
      const name = this.destination.save(offer, content)
      this.forget(offer)
      this.post({ type: 'file-saved', id: offer.id, name })
    } catch (error) {
      this.fail(offer, messageOf(error))
    }
  }

  private fail(offer: FileOffer, reason: string): void {
    this.forget(offer)
    this.destination.onFailure(offer, reason)
    this.post({ type: 'file-refused', id: offer.id, reason })
  }

  private forget({ id }: FileOffer): void {
    clearTimeout(this.arriving.get(id)?.silence)
    this.arriving.delete(id)
  }
}
