import { type Platform, runCommand } from '@safe-cli/core'
import { runShell } from '@safe-cli/core/shell'
import {
  ACCESS_DENIED,
  type ClientMessage,
  type Roster,
  type Size,
} from '@safe-cli/platform-adapters/terminal/remote-protocol'
import { SharedTerminal } from '@safe-cli/platform-adapters/terminal/shared'
import type { Access, Participant } from './access.js'
import type { AuditLog } from './audit-log.js'
import type { Client } from './client.js'
import { LIMITS } from './limits.js'
import type { SharedFiles } from './shared-files.js'
import { Transfers } from './transfers.js'

const CTRL_C = '\x03'

interface Shell {
  terminal: SharedTerminal
  holder: Participant
  /** Of the browser that typed last. */
  transfers?: Transfers
  changeHands?(): void
  ending: AbortController
}

/** The shells, who is watching them, and who holds each keyboard. Every rule on that is enforced here. */
export class SharedShells {
  readonly clients = new Set<Client>()
  private readonly shells = new Map<number, Shell>()
  /** Only controllers have any. */
  private readonly transfers = new Map<Client, Transfers>()
  private opened = 0
  private lastAttended = Date.now()

  constructor(
    private readonly platform: Omit<Platform, 'terminal' | 'files'>,
    private readonly workspace: SharedFiles,
    private readonly flags: readonly string[],
    private readonly access: Access,
    private readonly log: AuditLog,
  ) {}

  isOnline(participant: Participant): boolean {
    return [...this.clients].some((client) => client.participant === participant)
  }

  join(client: Client): void {
    this.clients.add(client)
    if (client.participant.role === 'controller')
      this.transfers.set(client, new Transfers(client, this.workspace, this.log))
    this.update()
  }

  leave(client: Client): void {
    this.clients.delete(client)
    client.follow(new Map())
    this.transfers.get(client)?.cut()
    this.transfers.delete(client)
    this.log.note({ who: client.participant.name, event: 'disconnected' })
    this.update()
  }

  /** Returns why the message was refused, if it was. */
  handle(client: Client, message: Exclude<ClientMessage, { type: 'pair' | 'resume' | 'alive' }>): string | undefined {
    const { participant } = client
    if (!this.access.people().includes(participant)) return 'Your access has ended.'
    if (message.type === 'leave') return this.signOut(participant)
    if (participant.role !== 'controller') return 'A viewer can only watch.'
    if (message.type === 'open') {
      if (this.shells.size >= LIMITS.shells) return `There are already ${LIMITS.shells} shells.`
      return this.open(participant, message)
    }
    if (!('shell' in message)) return void this.transfers.get(client)?.handle(message)
    const shell = this.shells.get(message.shell)
    if (!shell) return 'That shell has ended.'
    if (message.type === 'take' && !this.isOnline(shell.holder)) return this.handOver(message.shell, shell, participant)
    if (shell.holder !== participant) return `${shell.holder.name} has the keyboard.`

    if (message.type === 'input') this.type(client, shell, message.data)
    else if (message.type === 'laid-out') shell.terminal.noteLaidOut()
    else if (message.type === 'resize') shell.terminal.resize({ columns: message.columns, rows: message.rows })
    else if (message.type === 'close') shell.ending.abort()
    else if (message.type === 'hand-over') {
      const heir = this.access.people().find(({ name }) => name === message.to)
      return heir?.role === 'controller'
        ? this.handOver(message.shell, shell, heir)
        : 'The keyboard can go only to another controller.'
    }
    return undefined
  }

  private type(client: Client, shell: Shell, data: string): void {
    // A stalled browser shows an old screen. Its keys could answer a question that it has not been sent.
    if (client.isStalled && data !== CTRL_C) return
    shell.transfers = this.transfers.get(client)
    shell.terminal.type(data)
  }

  private signOut(participant: Participant): undefined {
    this.access.revoke(participant)
    this.log.note({ who: participant.name, event: 'signed out' })
    this.sweep()
  }

  private open(holder: Participant, { columns, rows }: Size): undefined {
    const id = ++this.opened
    const shell: Shell = {
      terminal: new SharedTerminal({ columns, rows }),
      holder,
      ending: new AbortController(),
    }
    this.shells.set(id, shell)
    this.log.note({ who: holder.name, event: 'opened a shell', shell: id })
    let who = holder.name
    const remote = {
      onStart: (changeHands: () => void) => {
        shell.changeHands = changeHands
      },
      onCommand: (command: string) => {
        who = shell.holder.name
        this.log.require({ who, event: 'ran', shell: id, command })
      },
      onExitCode: (exitCode: number) => this.log.note({ who, event: 'finished', shell: id, exitCode }),
    }
    // Each command has its own view of the files, tied to the browser that started it.
    const run: typeof runCommand = (platform, argv, options = {}) => {
      const { signal = shell.ending.signal } = options
      const files = this.workspace.port(signal)
      return runCommand({ ...platform, files: shell.transfers?.extend(files, signal) ?? files }, argv, options)
    }
    const { port: terminal, panelPort: panel } = shell.terminal
    runShell({ ...this.platform, files: this.workspace.port(), terminal, panel }, run, {
      signal: shell.ending.signal,
      flags: this.flags,
      remote,
    })
      .catch(() => this.log.note({ who: 'the host', event: 'lost a shell to an error', shell: id }))
      .finally(() => {
        this.shells.delete(id)
        this.update()
        shell.terminal.dispose()
      })
    this.update()
  }

  private handOver(id: number, shell: Shell, heir: Participant): undefined {
    shell.changeHands?.()
    shell.holder = heir
    this.log.note({ who: heir.name, event: 'got the keyboard', shell: id })
    this.update()
  }

  private update(only?: Client): void {
    const roster: Roster = {
      people: this.access
        .people()
        .map((participant) => ({ name: participant.name, role: participant.role, online: this.isOnline(participant) })),
      shells: [...this.shells].map(([id, { holder }]) => ({ id, holder: holder.name })),
    }
    for (const client of only ? [only] : this.clients) {
      client.send({ type: 'roster', ...roster })
      client.follow(this.shells)
    }
  }

  /** Call every second, and after a revocation. */
  sweep(): void {
    const people = this.access.people()
    for (const client of this.clients) {
      if (people.includes(client.participant)) {
        if (client.hasRecovered()) this.update(client)
        continue
      }
      client.socket.close(ACCESS_DENIED, 'Your access has ended.')
      this.leave(client)
    }
    // What a revoked controller had unlocked, or left running, ends with their access.
    for (const { holder, ending } of this.shells.values()) if (!people.includes(holder)) ending.abort()
    if ([...this.clients].some(({ participant }) => participant.role === 'controller')) this.lastAttended = Date.now()
    else if (Date.now() - this.lastAttended > LIMITS.abandonedMs) this.endShells()
  }

  endShells(): void {
    for (const { ending } of this.shells.values()) ending.abort()
  }
}
