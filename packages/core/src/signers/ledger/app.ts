import { type Address, getAddress } from 'viem'
import type { Context } from '../../context.js'
import { cancelled, walletError } from '../../errors.js'
import type { LedgerConnection } from '../../ports/ledger.js'
import { brief } from '../../view/harmless.js'
import { throwIfCancelled, untilCancelled } from '../../waiting.js'
import { openDevice } from '../open-device.js'
import { addressApdu, CONFIGURATION, RUNNING_APP } from './apdus.js'
import { blindSigningOff, explainStatus, garbled, STATUS, wrongApp } from './statuses.js'

const ascii = (bytes: Uint8Array): string => String.fromCharCode(...bytes)

/** The Ethereum app on one connected device. */
export class EthereumApp {
  version = ''
  allowsBlindSigning = false

  constructor(
    private readonly connection: LedgerConnection,
    private readonly signal: AbortSignal,
  ) {}

  async identify(): Promise<void> {
    const running = await this.send([RUNNING_APP])
    const name = ascii(running.subarray(2, 2 + (running[1] ?? 0)))
    if (name !== 'Ethereum') throw wrongApp(name === 'BOLOS' || name === '' ? undefined : brief(name, 30))
    const [flags = 0, ...version] = await this.send([CONFIGURATION])
    this.allowsBlindSigning = (flags & 1) === 1
    this.version = version.slice(0, 3).join('.')
  }

  /** Sends a command's APDUs in turn, and gives the last reply. */
  async send(apdus: readonly Uint8Array[]): Promise<Uint8Array> {
    let data: Uint8Array = new Uint8Array()
    for (const [index, apdu] of apdus.entries()) {
      let reply = await this.exchange(apdu)
      // The app answers so once, to clear a request that was abandoned. Nothing has been shown or rejected.
      if (index === 0 && reply.status === STATUS.retry) reply = await this.exchange(apdu)
      if (reply.status === STATUS.badData && this.version !== '' && !this.allowsBlindSigning) throw blindSigningOff()
      if (reply.status !== STATUS.ok) throw explainStatus(reply.status, this.version !== '')
      data = reply.data
    }
    return data
  }

  async address(path: string, { confirm = false } = {}): Promise<Address> {
    const reply = await this.send([addressApdu(path, confirm)])
    const digits = ascii(reply.subarray(67, 107))
    if (!/^[0-9a-f]{40}$/i.test(digits)) throw garbled()
    return getAddress(`0x${digits.toLowerCase()}`)
  }

  private async exchange(apdu: Uint8Array): Promise<{ status: number; data: Uint8Array }> {
    throwIfCancelled(this.signal)
    const reply = await untilCancelled(this.connection.exchange(apdu), this.signal).catch((error: unknown) => {
      throw this.signal.aborted ? cancelled('If the Ledger still shows a request, reject it there.') : error
    })
    const [high = 0, low = 0] = reply.subarray(-2)
    return { status: high * 256 + low, data: reply.subarray(0, -2) }
  }
}

/** Holds the device only for as long as `work` runs. */
export async function withLedger<T>(context: Context, work: (app: EthereumApp) => Promise<T>): Promise<T> {
  const { ledger, signal } = context
  if (!ledger) throw walletError('A Ledger cannot be used here.', 'Use the installed program, or the page in Chrome.')
  const connection = await openDevice(context, 'Ledger', ledger)
  try {
    const app = new EthereumApp(connection, signal)
    await context.ui.progress('Waiting for the Ledger', () => app.identify())
    return await work(app)
  } finally {
    await connection.close()
  }
}
