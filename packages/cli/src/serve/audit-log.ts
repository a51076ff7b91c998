import { appendFileSync, mkdirSync } from 'node:fs'
import { dirname } from 'node:path'
import { storageError, toJson } from '@safe-cli/core/adapter'
import { causeOf } from '@safe-cli/platform-adapters/system-error'

export interface AuditEntry {
  who: string
  event: string
  shell?: number
  command?: string
  exitCode?: number
  file?: string
  bytes?: number
  sha256?: string
  reason?: string
  /** What the host compares before approving. It admits nobody by itself. */
  code?: string
}

/** A line of JSON for each event. The file is only ever opened for appending. */
export class AuditLog {
  constructor(
    readonly path: string,
    private readonly announce: (text: string) => void,
  ) {}

  /** For what must not happen unrecorded. */
  require(entry: AuditEntry): void {
    try {
      mkdirSync(dirname(this.path), { recursive: true, mode: 0o700 })
      appendFileSync(this.path, `${toJson({ at: new Date().toISOString(), ...entry })}\n`, { mode: 0o600 })
    } catch (error) {
      throw storageError(`The host's log cannot be written: ${causeOf(error)}.`, 'No command runs until it can.')
    }
    const subject = entry.command ?? entry.file ?? entry.code
    if (entry.exitCode === undefined) this.announce(`${entry.who} ${entry.event}${subject ? `: ${subject}` : ''}`)
  }

  note(entry: AuditEntry): void {
    try {
      this.require(entry)
    } catch {
      this.announce(`${entry.who} ${entry.event} (the log could not be written)`)
    }
  }
}
