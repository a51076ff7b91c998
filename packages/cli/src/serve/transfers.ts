import { createHash } from 'node:crypto'
import { basename } from 'node:path'
import type { FilesPort } from '@safe-cli/core'
import { badInput, brief, cancelled, messageOf, networkError, quote } from '@safe-cli/core/adapter'
import { FileReceiver, FileSender, isFileReply } from '@safe-cli/platform-adapters/terminal/file-transfer'
import {
  type FileMessage,
  type FileOffer,
  type FileReply,
  MAX_TRANSFER_BYTES,
} from '@safe-cli/platform-adapters/terminal/remote-protocol'
import type { AuditLog } from './audit-log.js'
import type { Client } from './client.js'
import { uploadName } from './file-names.js'
import type { SharedFiles } from './shared-files.js'

const gone = (): Error =>
  networkError('The browser that asked is no longer connected.', '`ls` lists the files, and `download` fetches one.')

/** The files that go to and from one controller's browser. */
export class Transfers {
  private readonly who: string
  private readonly sender: FileSender
  private readonly receiver: FileReceiver
  private readonly releases = new Map<FileOffer, () => void>()
  /** The `upload` command that is waiting for this browser's dialog. */
  private choosing: { names: string[]; end(error?: Error): void } | undefined
  private isCut = false

  constructor(
    private readonly client: Client,
    workspace: SharedFiles,
    private readonly log: AuditLog,
  ) {
    const who = client.participant.name
    this.who = who
    this.sender = new FileSender((message) => client.send(message))
    this.receiver = new FileReceiver((reply) => client.send(reply), {
      accept: (offer) => {
        uploadName(offer.name)
        this.releases.set(offer, workspace.reserve(offer.size))
      },
      save: (offer, content) => {
        const { size: bytes, sha256 } = offer
        const record = (file: string): void => log.require({ who, event: 'uploaded', file, bytes, sha256 })
        const name = workspace.add(uploadName(offer.name), content, record)
        this.release(offer)
        this.choosing?.names.push(name)
        return name
      },
      onFailure: (offer, reason) => {
        this.release(offer)
        log.note({ who, event: 'failed to upload', file: brief(offer.name), bytes: offer.size, reason })
      },
    })
  }

  private release(offer: FileOffer): void {
    this.releases.get(offer)?.()
    this.releases.delete(offer)
  }

  handle(message: FileMessage | FileReply | { type: 'chosen'; problem?: string }): void {
    if (message.type === 'chosen') {
      const { problem } = message
      this.choosing?.end(problem ? badInput(brief(problem, 500), '`ls` lists the files.') : undefined)
    } else if (isFileReply(message)) this.sender.handle(message)
    else this.receiver.handle(message)
  }

  /** The browser has left, or lost its access. */
  cut(): void {
    this.isCut = true
    this.sender.cut()
    this.receiver.cut()
    this.choosing?.end(gone())
  }

  /** Gives a command that this browser started its `upload` and `download`. */
  extend(files: FilesPort, signal: AbortSignal): FilesPort {
    return { ...files, upload: () => this.upload(signal), download: (path) => this.download(files, path, signal) }
  }

  private upload(signal: AbortSignal): Promise<string[]> {
    return new Promise((resolve, reject) => {
      if (this.isCut || signal.aborted) throw this.isCut ? gone() : cancelled()
      if (this.choosing) throw badInput('Another shell is waiting for files from this browser.', 'Finish that first.')
      const names: string[] = []
      const abort = (): void => {
        this.client.send({ type: 'stop-choosing' })
        end(cancelled())
      }
      const end = (error?: Error): void => {
        this.choosing = undefined
        signal.removeEventListener('abort', abort)
        if (error) reject(error)
        else resolve(names)
      }
      this.choosing = { names, end }
      signal.addEventListener('abort', abort)
      this.client.send({ type: 'choose' })
    })
  }

  private async download(files: FilesPort, path: string, signal: AbortSignal): Promise<void> {
    const entry = { who: this.who, file: brief(path) }
    try {
      const content = await files.read(path, MAX_TRANSFER_BYTES)
      if (!content) throw badInput(`There is no file ${quote(path)}.`, '`ls` lists the files.')
      if (this.isCut) throw gone()
      const sha256 = createHash('sha256').update(content).digest('hex')
      // Before the first byte leaves.
      this.log.require({ ...entry, event: 'is downloading', bytes: content.length, sha256 })
      await this.sender.send(basename(path), content, { signal })
    } catch (error) {
      this.log.note({ ...entry, event: 'failed to download', reason: brief(messageOf(error), 400) })
      throw error
    }
  }
}
