import type { Address } from 'viem'
import { unlessCode } from '../../errors.js'
import { recognise } from '../../network/contracts.js'
import { getCode } from '../../network/eth.js'
import { delegationIn } from '../../network/proxies.js'
import { readSafe, type SafeSettings } from '../../network/safe-state.js'
import { settingsOf } from '../../review/simulate/settings.js'
import { isHandler, isSingleton } from '../../safe/deployments.js'
import { isSafeProxy } from '../accounts/safe-code.js'
import { type AuditSource, leavesGap } from './source.js'

const MOST_ACCOUNTS = 300

/** What is at an address. `key` is one with no code, which may also be a contract that is not deployed here. */
export type AccountKind =
  | { kind: 'key' | 'contract' }
  | { kind: 'eip7702'; delegate: Address }
  | ({ kind: 'safe'; version: string; isOfficial: boolean; hasUnofficialHandler: boolean } & SafeSettings)

/** Finds out what owners and controllers are, and so for the owners of each Safe among them. */
export class AccountReader {
  readonly found = new Map<Address, AccountKind>()
  private readonly met = new Set<Address>()

  constructor(private readonly source: AuditSource) {}

  /** A round trip for each level of Safes. */
  async learn(addresses: readonly Address[]): Promise<void> {
    await Promise.all(addresses.map((address) => this.learnOne(address)))
  }

  private async learnOne(address: Address): Promise<void> {
    const { source, met } = this
    if (address === source.address || met.has(address)) return
    met.add(address)
    if (met.size === MOST_ACCOUNTS + 1)
      source.gaps.push({ part: 'owners', message: `Only ${MOST_ACCOUNTS} owners and controllers were read.` })
    if (met.size <= MOST_ACCOUNTS) await this.read(address).catch(leavesGap(source, 'owners', `what ${address} is`))
  }

  private async read(address: Address): Promise<void> {
    const { rpc, chain } = this.source
    const [code, safe] = await Promise.all([
      getCode(rpc, address),
      readSafe(rpc, chain, address).catch(unlessCode('safe-not-found')),
    ])
    // Such an account may pose as a Safe, and its key still signs alone.
    const delegate = delegationIn(code)
    if (delegate) this.found.set(address, { kind: 'eip7702', delegate })
    else if (!safe || !isSafeProxy(chain, code, safe))
      this.found.set(address, { kind: code === '0x' ? 'key' : 'contract' })
    else {
      const { version, fallbackHandler } = safe
      const [singleton, handler] = await Promise.all([
        recognise(rpc, chain, safe.singleton),
        fallbackHandler && recognise(rpc, chain, fallbackHandler),
        this.learn(safe.owners),
      ])
      const trust = {
        isOfficial: isSingleton(singleton),
        hasUnofficialHandler: !!fallbackHandler && !isHandler(handler),
      }
      this.found.set(address, { kind: 'safe', version, ...trust, ...settingsOf(safe) })
    }
  }
}
