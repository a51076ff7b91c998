// The library's promise to its callers. These types are published, so they import nothing from another package.
import type { Platform } from '../ports/platform.js'

type Hex = `0x${string}`

/** A whole number from zero up. A string is decimal or `0x` hex, and a `number` must be exact. */
type Uint = string | number | bigint

/** A transaction, and the Safe that it is for. What is left out or `null` is zero or empty. */
export interface TransactionFields {
  chainId: Uint
  /** The Safe's address. */
  safe: string
  /** Such as `1.4.1`. Up to 1.2.0 the chain id is not part of the hash. */
  safeVersion: string
  to: string
  nonce: Uint
  /** In wei. */
  value?: Uint | null
  data?: string | null
  /** 0 or `call`; 1 or `delegatecall`. */
  operation?: Uint | null
  safeTxGas?: Uint | null
  baseGas?: Uint | null
  gasPrice?: Uint | null
  gasToken?: string | null
  refundReceiver?: string | null
}

export interface TransactionHashes {
  safeTxHash: Hex
  domainHash: Hex
  messageHash: Hex
}

/** What `safe tx export` writes, parsed. */
interface TransactionExport {
  safeTxHash: string
  chainId: Uint
  safeAddress: string
  metadata: object
  [other: string]: unknown
}

/** Fields, an export, an export's text, or a link. A string is never taken for a path. */
export type TransactionSource = TransactionFields | TransactionExport | string

/** With neither `rpcUrl` nor `platform`, the review is offline. */
export interface ReviewOptions {
  /** An RPC for the transaction's chain, in place of any that `platform` has. */
  rpcUrl?: string
  /** Lends its chains, settings, contacts and stored transactions. */
  platform?: Platform
  /** Makes no request, whatever else is given. */
  offline?: boolean
  /** Whether Sourcify and Etherscan may be asked. By default only with a `platform` whose settings allow it. */
  abiLookup?: boolean
  /** Adds `fields` and `execTransaction`. */
  raw?: boolean
  signal?: AbortSignal
  /** Told what the command would print as a warning, such as an RPC that is behind. */
  onWarning?(message: string): void
}

interface Finding {
  /** Later versions add codes. */
  code: string
  level: 'danger' | 'warning' | 'note'
  message: string
  /** The `path` of the call that it is about. */
  call?: string
}

/** What an ERC-7730 descriptor says of a call. Values are spelt as in the registry's tests, with addresses whole. */
interface CallDescription {
  intent: string
  interpolatedIntent?: string
  owner?: string
  /** The value of a call inside this one is its own description, or else its hex. */
  fields: { label: string; value: string | CallDescription }[]
  /** The numbers behind words such as `Unlimited`. */
  exactAmounts?: { label: string; value: string }[]
  /** The paths of the arguments that no field shows. `@.value` is the coin that is sent. */
  leftOut: string[]
  trailingBytes?: number
  /** The arguments are not encoded in the standard way. */
  irregular?: boolean
  /** `ERC-7730 registry`, or `descriptor` and a file's path. */
  source: string
  /** What the registry says, where a file says something too. */
  bundled?: CallDescription
}

interface ReviewedCall {
  /** Its place among the calls. The transaction's own call has the empty path. */
  path: string
  from: Hex
  to: Hex
  value: string
  data: Hex
  operation: 0 | 1
  /** Whether it is only approved now, and made later. */
  deferred: boolean
  decoded: { function: string; args: unknown[]; exact: boolean; source: string } | null
  summary?: string
  description?: CallDescription
}

type Asset =
  { standard: 'coin' } | { standard: 'erc20'; token: Hex } | { standard: 'erc721' | 'erc1155'; token: Hex; id: string }

interface SafeSettings {
  owners: Hex[]
  threshold: number
  singleton: Hex
  modules: Hex[]
  guard?: Hex
  moduleGuard?: Hex
  fallbackHandler?: Hex
}

/** What is absent is unknown: it does not mean that nothing happens. */
interface Simulation {
  status: 'success' | 'reverted' | 'skipped'
  reason?: string
  engine?: 'local' | 'node'
  block?: string
  gasUsed?: string
  transfers?: { asset: Asset; from: Hex; to: Hex; amount: string }[]
  /** An amount of `all` is every NFT of a collection. */
  approvals?: { token: Hex; spender: Hex; amount: string; id?: string; reportedBy?: Hex }[]
  balanceChanges?: { asset: Asset; amount: string }[]
  before?: SafeSettings
  after?: SafeSettings
}

/** The transactions before this one, and whether the simulation ran them first. */
interface Queue {
  applied: { nonce: string; safeTxHash: Hex }[]
  notApplied: { nonce: string; safeTxHash: Hex }[]
  /** Nonces at which one was picked from several. */
  contested: string[]
  missing: { first: string; last: string }[]
  beyondLimit: number
}

interface SignedFields {
  to: Hex
  value: string
  data: Hex
  operation: 0 | 1
  nonce: string
  safeTxGas: string
  baseGas: string
  gasPrice: string
  gasToken: Hex
  refundReceiver: Hex
}

/** Whether the chain's witnesses gave the same answers as its RPC. */
interface Confirmation {
  status: 'confirmed' | 'unconfirmed' | 'contradicted'
  confirmedBy: number
  /** With their URLs masked. `ahead` means that the RPC is behind. */
  witnesses: {
    url: string
    status: 'agrees' | 'unavailable' | 'lags' | 'forked' | 'ahead' | 'contradicts'
    reason?: string
  }[]
}

/** The data of `safe tx review --json`. Amounts, nonces and ids are decimal strings. */
export interface TransactionReview extends TransactionHashes {
  safeAddress: Hex
  chainId: string
  nonce: string
  status: 'pending' | 'signed' | 'submitted' | 'executed' | 'failed' | 'replaced' | 'nonce-used'
  readyToExecute: boolean
  /** False offline, where `owners` and `required` are only what came with the transaction. */
  checkedOnChain: boolean
  owners: Hex[]
  signatures: {
    collected: number
    required: number | null
    signers: Hex[]
    unchecked: Hex[]
    claimed: Hex[]
    leftOut: { signer: Hex; reason: string }[]
  }
  /** Whether the transaction is in the store, and whose signatures an import would add there. */
  stored: boolean
  unstoredSigners: Hex[]
  calls: ReviewedCall[]
  /** The gravest first. */
  findings: Finding[]
  /** Absent offline. */
  queue?: Queue
  simulation: Simulation
  /** Absent offline, and in the sandbox. */
  confirmation?: Confirmation
  /** What each token says of itself, by its address. */
  tokenClaims: Record<string, { symbol?: string; decimals?: number; nft?: string; listed?: boolean }>
  /** With `raw`. */
  fields?: SignedFields
  /** With `raw`: the calldata, with the signatures so far. */
  execTransaction?: Hex
}
