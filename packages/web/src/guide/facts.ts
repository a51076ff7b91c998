import type { Extension, JsonObject } from '@safe-cli/core'
import { isSandbox, SANDBOX_WALLETS, walletsRecord } from '@safe-cli/core/link'
import { listChains } from '@safe-cli/core/shell'
import { pagePlatform } from '../page-platform.js'

/** The fields of `tx review --json` that the guide reads. */
interface Reviewed {
  safeTxHash: string
  chainId: string
  status: 'pending' | 'signed' | 'submitted' | 'executed' | 'failed' | 'replaced' | 'nonce-used'
  findings: { level: string; code: string }[]
  readyToExecute: boolean
  checkedOnChain: boolean
  owners: string[]
  signatures: {
    collected: number
    required: number | null
    signers: string[]
    unchecked: string[]
    leftOut: { signer: string; reason: string }[]
  }
  stored: boolean
  unstoredSigners: string[]
  queue?: { applied: unknown[]; notApplied: unknown[]; missing: unknown[] }
}

/** The fields of a failed command. */
export interface Failure {
  error: string
  hint: string
  code: string
}

export interface Wallet {
  name: string
  address: string
}

/** A review, and what this browser can do about it. */
export interface Facts extends Reviewed {
  /** The active one first. */
  wallets: Wallet[]
  extensions: Extension[]
  hasService: boolean
  /** Its hash, after its chain if that is set up: up to Safe 1.2.0, one hash can be stored for several chains. */
  reference: string
}

/** Enough signatures are not enough while an earlier nonce is unused. */
export const isBehindOthers = ({ queue }: Facts): boolean =>
  queue !== undefined && [queue.applied, queue.notApplied, queue.missing].some(({ length }) => length > 0)

export async function readFacts(result: JsonObject): Promise<Facts> {
  const reviewed = result as unknown as Reviewed
  const { storage, extensions } = pagePlatform
  const [{ active, wallets }, chains, detected] = await Promise.all([
    walletsRecord.read(storage),
    listChains(storage),
    extensions.detect(),
  ])
  const own = wallets.toSorted((a, b) => Number(b.address === active) - Number(a.address === active))
  const chain = chains.find(({ chainId }) => chainId === reviewed.chainId)
  return {
    ...reviewed,
    wallets: isSandbox(reviewed) ? [...own, ...SANDBOX_WALLETS] : own,
    extensions: detected,
    hasService: reviewed.checkedOnChain && Boolean(chain?.serviceUrl),
    reference: chain ? `${chain.shortName}:${reviewed.safeTxHash}` : reviewed.safeTxHash,
  }
}

export const hasSigned = ({ signatures }: Facts, address: string): boolean =>
  [...signatures.signers, ...signatures.unchecked].includes(address)

/** Offline, a transaction may come with no list of owners, and then anyone may be one. */
export const maySign = (facts: Facts, address: string): boolean =>
  !hasSigned(facts, address) && (facts.owners.length === 0 || facts.owners.includes(address))

/** The command that connects an extension, under a name that is free. */
export function connectCommand({ name, rdns }: Extension, { wallets }: Facts): string[] {
  // An extension names itself, so only plain characters of that are typed.
  const stem = /[a-z][a-z0-9]{1,19}/.exec(name.toLowerCase())?.[0] ?? 'wallet'
  let free = stem
  for (let number = 2; wallets.some((wallet) => wallet.name.toLowerCase() === free); number++)
    free = `${stem}-${number}`
  return ['wallet', 'connect', '--name', free, ...(/^\w[\w.-]*$/.test(rdns) ? ['--extension', rdns] : [])]
}
