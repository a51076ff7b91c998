import { badInput, hasCode, messageOf, quote } from '@safe-cli/core/adapter'
import { FILE_KINDS, type FileKind, fileKindOf, shellWord } from '@safe-cli/core/shell'
import { tooLarge } from '@safe-cli/platform-adapters/files/refusals'
import { chooseFiles, saveAs } from '@safe-cli/platform-adapters/files/transfer'
import { FileReceiver, FileSender, isFileReply } from '@safe-cli/platform-adapters/terminal/file-transfer'
import {
  type ClientMessage,
  type FileMessage,
  type FileReply,
  MAX_TRANSFER_BYTES,
} from '@safe-cli/platform-adapters/terminal/remote-protocol'
import { type Action, notify } from '../notices.js'

/** The commands for the other kinds are refused remotely. */
const OFFERED: readonly FileKind[] = ['transaction', 'picture', 'calls', 'payout', 'message', 'typed-data']

export const SIZE_LIMIT = `up to ${MAX_TRANSFER_BYTES / 2 ** 20} MB each`

const noticeOn = (topic: string): HTMLElement | null => document.getElementById(`notice-${topic}`)

export interface FilesSetup {
  send(message: ClientMessage): void
  /** Why this page cannot add files, if it cannot. */
  refusal(): string | undefined
  /** Runs a line in the current shell. */
  run(line: string): void
}

/** Files to and from the host's workspace. */
export class RemoteFiles {
  private readonly sender: FileSender
  private readonly receiver: FileReceiver
  /** A phone may drop the line while its file dialog is open. What was chosen waits here until it is back. */
  private onConnected: (() => void)[] | undefined = []
  private choosing = new AbortController()

  constructor(private readonly setup: FilesSetup) {
    this.sender = new FileSender(setup.send)
    this.receiver = new FileReceiver(setup.send, {
      accept: () => {},
      save({ name }, content) {
        saveAs(name, content)
        // A browser may block a download that no click began, and does not tell the page.
        notify('download', `${name} came from the host.`, ['Save it again', () => saveAs(name, content)])
        return name
      },
      onFailure: ({ name }, reason) => notify('download', `${name} was not downloaded. ${reason}`),
    })
    const highlight = (on: boolean) => (event: DragEvent) => {
      event.preventDefault()
      document.body.classList.toggle('dropping', on && !setup.refusal())
    }
    document.addEventListener('dragover', highlight(true))
    document.addEventListener('dragleave', highlight(false))
    document.addEventListener('drop', (event) => {
      highlight(false)(event)
      const refusal = setup.refusal()
      if (refusal) notify('files', refusal)
      else void this.upload([...(event.dataTransfer?.files ?? [])])
    })
  }

  handle(message: FileMessage | FileReply): void {
    if (isFileReply(message)) this.sender.handle(message)
    else this.receiver.handle(message)
  }

  connected(): void {
    for (const resume of this.onConnected ?? []) resume()
    this.onConnected = undefined
  }

  cut(): void {
    this.onConnected ??= []
    noticeOn('choose')?.remove()
    this.sender.cut()
    this.receiver.cut()
  }

  async choose(): Promise<void> {
    await this.upload(await chooseFiles(new AbortController().signal))
  }

  /** For the `upload` command, which is told how it went. */
  chooseForCommand(): void {
    this.choosing = new AbortController()
    const { signal } = this.choosing
    const open = async (): Promise<void> => {
      const files = await chooseFiles(signal)
      if (signal.aborted) return
      noticeOn('choose')?.remove()
      const problem = await this.upload(files, signal)
      if (!signal.aborted) this.setup.send({ type: 'chosen', problem: problem?.slice(0, 1000) })
    }
    // The key press has been to the host and back, and some browsers then open no dialog without a click.
    notify('choose', `The shell is waiting for files, of ${SIZE_LIMIT}. Ctrl-C stops it.`, [
      'Choose files',
      () => void open(),
    ])
    void open()
  }

  stopChoosing(): void {
    this.choosing.abort()
    noticeOn('choose')?.remove()
  }

  /** Sends them one by one, and says what became of each. Returns that too, if any failed. */
  private async upload(files: readonly File[], command?: AbortSignal): Promise<string | undefined> {
    if (files.length === 0) return undefined
    const stopping = new AbortController()
    command?.addEventListener('abort', () => stopping.abort())
    const [added, problems]: [string[], string[]] = [[], []]
    let offers: Action[] = []
    for (const file of files) {
      try {
        const { name, kind } = await this.uploadOne(file, stopping)
        added.push(name === file.name ? `Added ${name} to the host's workspace.` : `Added ${file.name} as ${name}.`)
        const line = kind && OFFERED.includes(kind) && `${FILE_KINDS[kind].command} ${shellWord(name)}`
        if (line && files.length === 1) offers = [[`Run ${FILE_KINDS[kind].command}`, () => this.setup.run(line)]]
      } catch (error) {
        problems.push(hasCode(error, 'cancelled') ? 'The upload was cancelled.' : messageOf(error))
        if (stopping.signal.aborted) break
      }
    }
    const report = [...problems, ...added].join(' ')
    notify('files', report, ...offers)
    return problems.length > 0 ? report : undefined
  }

  private async uploadOne(file: File, stopping: AbortController): Promise<{ name: string; kind?: FileKind }> {
    if (file.size > MAX_TRANSFER_BYTES) throw tooLarge(file.name, MAX_TRANSFER_BYTES)
    const unreadable = badInput(`${quote(file.name)} cannot be read. Add files, not folders.`, 'Try again.')
    const buffer = await file.arrayBuffer().catch(() => Promise.reject(unreadable))
    const content = new Uint8Array(buffer)
    notify('files', `Sending ${file.name}…`, ['Cancel', () => stopping.abort()])
    const words = noticeOn('files')?.querySelector('span')
    const label = words?.textContent
    await new Promise<void>((resolve) => (this.onConnected ? this.onConnected.push(resolve) : resolve()))
    const name = await this.sender.send(file.name, content, {
      signal: stopping.signal,
      onProgress: (sent) => words?.replaceChildren(`${label} ${Math.floor((100 * sent) / file.size)}%`),
    })
    return { name, kind: fileKindOf(content) }
  }
}
