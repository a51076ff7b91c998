import type { Address, Hex } from 'viem'
import type { KnownModule } from '../safe/modules.js'
import type { Asset } from '../safe/transfers.js'
import type { Phrase } from './phrase.js'

export interface Transfer {
  kind: 'transfer'
  asset: Asset
  from: Address
  to: Address
  amount: bigint
  /** Nothing shows that the token is no NFT, for which the amount would be an id. */
  mayBeNft?: boolean
}

export interface Approval {
  kind: 'approval'
  token: Address
  spender: Address
  /** Who signed a permit that the caller only hands in. Without one the tokens are the caller's. */
  owner?: Address
  /** `all` is every NFT of a collection, and 0 takes an approval back. */
  amount: bigint | 'all'
  /** For one NFT. */
  id?: bigint
  adds?: boolean
  /** The contract that reported it, if that is not the token. Its allowance is apart from the token's own. */
  reportedBy?: Address
  /** Nothing shows that the token is no NFT, for which an amount of 0 would be an id. */
  mayBeNft?: boolean
}

/** Someone may act with the caller's assets from now on, or a rule that held them back changes. */
export interface Power {
  kind: 'power'
  scope: 'allowance' | 'unlimited-allowance' | 'operator' | 'module' | 'delegatecall' | 'no-delay'
  holders: Address[]
  sentence: Phrase
}

/** In a router. Without a token it is the wrapped coin of a chain where that is unknown; without an amount, all. */
export interface Holding {
  token?: Address
  amount?: bigint
}

/** What a step takes out of a router, and then leaves in it for a later step. */
export interface Custody {
  router: Address
  takes?: Holding
  leaves?: Holding
}

/** A swap, a bridge, or what an order pays out. */
export interface Exchange {
  kind: 'exchange'
  receiver: Address
  /** What leaves for another chain, and so brings nothing back here. */
  bridged?: Total
  /** A share so small that it is usual for another to get it. */
  isFee?: boolean
  custody?: Custody
  sentence: Phrase
}

/** A new contract whose address follows from the call. `creator` is its constructor's caller. */
export interface Creation {
  kind: 'creation'
  address: Address
  creator: Address
  code: Hex
  value: bigint
  sentence: Phrase
}

export type AddressSetting = 'singleton' | 'guard' | 'moduleGuard' | 'fallbackHandler'

/** `previous` is the entry that the call names as coming before the one that it removes. */
export type SettingChange =
  | { kind: 'owners'; safe: Address; added?: Address; removed?: Address; previous?: Address; threshold?: bigint }
  /** With a `sentence`, `safe` is a modifier and no Safe. */
  | { kind: 'module'; safe: Address; module: Address; enabled: boolean; previous?: Address; sentence?: Phrase }
  | { kind: 'slot'; safe: Address; setting: AddressSetting; address: Address }

/**
 * What a call, an event or a message means. Findings, totals and the screen all come from these. Transfers, approvals
 * and settings read the same whatever caused them; any other action brings its protocol's sentence.
 */
type Meaning =
  | Transfer
  | Approval
  | SettingChange
  | Power
  | Creation
  | { kind: 'revocation'; sentence: Phrase }
  | { kind: 'deployment'; address: Address; module: KnownModule; sentence: Phrase }
  | { kind: 'control'; contract: Address; role?: Hex; holder?: Address; sentence: Phrase }
  | { kind: 'upgrade'; contract: Address; implementation: Address; sentence: Phrase }
  | { kind: 'extension'; safe: Address; contract: Address; sentence: Phrase }
  | { kind: 'message'; safe: Address; message: Hex; sentence: Phrase }
  | Exchange
  /** Others can fill it later. What it pays out follows as exchanges, where that can be seen. */
  | { kind: 'order'; isPresigned?: boolean; asksNothing?: boolean; sentence: Phrase }
  /** `takesAtMost` is of any asset but the vault's shares. It is absent where the call does not say. */
  | { kind: 'vault'; vault: Address; receiver: Address; takesAtMost?: bigint; sentence: Phrase }

export type Action = Meaning & {
  /** What contracts report when it is done. It accounts for these, so they get no findings of their own. */
  implies?: Action[]
}

export const COIN: Asset = { standard: 'coin' }

export const transfer = (asset: Asset, from: Address, to: Address, amount: bigint): Transfer => ({
  kind: 'transfer',
  asset,
  from,
  to,
  amount,
})

export const approval = (details: Omit<Approval, 'kind'>): Approval => ({ kind: 'approval', ...details })

/** Someone else's permit, which gives nothing of the Safe's. */
export const isRelayed = ({ owner }: Approval, safe: Address): boolean => owner !== undefined && owner !== safe

export const isUnlimited = ({ amount }: Approval): boolean =>
  amount === 'all' || amount === 2n ** 96n - 1n || amount >= 2n ** 128n - 1n

export const isCoinTransfer = (action: Action): boolean =>
  action.kind === 'transfer' && action.asset.standard === 'coin'

export const isSettingChange = (action: Action): action is SettingChange =>
  ['owners', 'module', 'slot'].includes(action.kind)

export const creationsIn = (calls: readonly { actions: readonly Action[] }[]): Creation[] =>
  calls.flatMap(({ actions }) => actions).filter((action) => action.kind === 'creation')

export function tokenOf(action: Action): Address | undefined {
  if (action.kind === 'approval') return action.token
  return action.kind === 'transfer' && action.asset.standard !== 'coin' ? action.asset.token : undefined
}

export const assetKey = (asset: Asset): string => Object.values(asset).join()

export const isSameAsset = (a: Asset, b: Asset): boolean => assetKey(a) === assetKey(b)

export interface Total {
  asset: Asset
  amount: bigint
}

/** Sums by asset, in the order of first appearance. */
export function totalsOf(entries: readonly Total[]): Total[] {
  const totals = new Map<string, Total>()
  for (const { asset, amount } of entries) {
    const key = assetKey(asset)
    totals.set(key, { asset, amount: amount + (totals.get(key)?.amount ?? 0n) })
  }
  return [...totals.values()]
}
