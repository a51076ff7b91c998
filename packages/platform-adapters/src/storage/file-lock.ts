import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { hostname } from 'node:os'
import { join } from 'node:path'
import { storageError } from '@safe-cli/core/adapter'
import { codeOf } from '../system-error.js'

/** A holder only ever does one short write, so an older ticket has outlived its process and its id was reused. */
const ABANDONED_AFTER_MS = 20_000
const GIVE_UP_AFTER_MS = 60_000

const host = hostname().replace(/\W/g, '')

function isAbandoned(folder: string, ticket: string): boolean {
  const [ticketHost, pid] = ticket.split('-')
  try {
    if (ticketHost === host) process.kill(Number(pid), 0)
  } catch (error) {
    if (codeOf(error) !== 'EPERM') return true
  }
  const modified = statSync(join(folder, ticket), { throwIfNoEntry: false })?.mtimeMs ?? 0
  return Math.abs(Date.now() - modified) > ABANDONED_AFTER_MS
}

/**
 * Runs `work` while no other process does. Each contender leaves a ticket and goes ahead only if it sees no other.
 * No two tickets share a name, so clearing a dead one cannot release a live one, and a killed process blocks nobody.
 */
export async function withFileLock(folder: string, work: () => void): Promise<void> {
  mkdirSync(folder, { recursive: true, mode: 0o700 })
  for (const started = Date.now(); Date.now() - started < GIVE_UP_AFTER_MS; ) {
    const own = `${host}-${process.pid}-${Math.random().toString(36).slice(2)}`
    try {
      writeFileSync(join(folder, own), '', { mode: 0o600 })
      const others = readdirSync(folder).filter((ticket) => ticket !== own)
      const abandoned = others.filter((ticket) => isAbandoned(folder, ticket))
      for (const ticket of abandoned) rmSync(join(folder, ticket), { force: true })
      if (abandoned.length === others.length) return work()
    } finally {
      rmSync(join(folder, own), { force: true })
    }
    await new Promise((resolve) => setTimeout(resolve, 5 + Math.random() * 45))
  }
  throw storageError(`Another process keeps ${folder} locked.`, 'Wait for it to finish, and try again.')
}
