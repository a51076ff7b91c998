import type { Applicant } from '@safe-cli/core'
import { NOT_ADMITTED } from '@safe-cli/platform-adapters/terminal/remote-protocol'
import type { WebSocket } from 'ws'
import type { Access, Participant } from './access.js'
import type { AuditLog } from './audit-log.js'

interface Seat {
  socket: WebSocket
  enter(participant: Participant): void
}

/**
 * Under `--confirm`, those who have used a link and wait for the host. They are no clients, so no shell knows of them.
 * One keeps their place without a connection: a phone drops it when its owner leaves the page to pass on the code.
 */
export class WaitingRoom {
  private readonly seats = new Map<Applicant, Seat>()

  constructor(
    private readonly access: Access,
    private readonly log: AuditLog,
    private readonly announce: (applicant: Applicant) => void,
  ) {}

  seat(applicant: Applicant, seat: Seat): void {
    const earlier = this.seats.get(applicant)
    this.seats.set(applicant, seat)
    if (earlier) earlier.socket.close(NOT_ADMITTED, 'You are waiting in another tab.')
    else {
      this.log.note({ who: applicant.from, event: `asked to join as a ${applicant.role}`, code: applicant.code })
      this.announce(applicant)
    }
  }

  /** Returns false if nobody is waiting with that code. */
  decide(code: string, isApproved: boolean): boolean {
    const applicant = this.access.waiting().find((each) => each.code === code)
    if (!applicant) return false
    const seat = this.seats.get(applicant)
    this.seats.delete(applicant)
    const participant = this.access.decide(applicant, isApproved)
    this.log.note({
      who: participant?.name ?? applicant.from,
      event: participant ? 'was approved' : 'was turned away',
      code,
    })
    if (participant) seat?.enter(participant)
    else seat?.socket.close(NOT_ADMITTED, 'The host did not let you in.')
    return true
  }

  /** Call every second. */
  sweep(): void {
    const waiting = this.access.waiting()
    for (const [applicant, { socket }] of this.seats) {
      if (waiting.includes(applicant)) continue
      this.seats.delete(applicant)
      this.log.note({ who: applicant.from, event: 'was not approved in time', code: applicant.code })
      socket.close(NOT_ADMITTED, 'The host did not answer in time. Ask for a new link.')
    }
  }
}
