import { type Address, zeroAddress } from 'viem'
import type { TokenClaims } from '../network/tokens.js'
import { type Action, type Approval, isUnlimited } from '../protocols/actions.js'
import type { Phrase } from '../protocols/phrase.js'
import { describeContract, type KnownContract } from '../safe/deployments.js'
import { describeModule, type KnownModule, moduleAt } from '../safe/modules.js'
import type { Asset } from '../safe/transfers.js'
import type { Labels } from '../store/address-book.js'
import type { Chain } from '../store/chains.js'
import { formatAmount, formatCoin } from '../view/amounts.js'
import { brief } from '../view/harmless.js'
import type { AddressNames } from './review-data.js'
import { foldSymbol } from './symbols.js'

export const SETTING_NAMES = {
  singleton: 'code',
  guard: 'guard',
  moduleGuard: 'module guard',
  fallbackHandler: 'fallback handler',
} as const

/** Plain words for addresses, amounts and actions. An address is always whole. */
export class Wording {
  private readonly folded = new Map<string, string>()

  constructor(
    readonly chain: Pick<Chain, 'currency'>,
    readonly safe: Address,
    readonly labels: Labels,
    readonly tokens: ReadonlyMap<Address, TokenClaims>,
    readonly contractAt: (address: Address) => KnownContract | undefined = () => undefined,
    private readonly modules: ReadonlyMap<Address, KnownModule> = new Map(),
    private readonly knownSymbols: readonly (readonly [Address, string])[] = [],
  ) {}

  moduleAt(address: Address): KnownModule | undefined {
    return this.modules.get(address) ?? moduleAt(address)
  }

  name(address: Address): string {
    if (address === this.safe) return `this Safe ${address}`
    const [label, contract] = [this.labels.get(address), this.contractAt(address)]
    if (contract) return `${address} (${describeContract(contract)})`
    const module = this.moduleAt(address)
    const remark = module ? describeModule(module) : this.listingOf(address)
    const named = remark && remark !== label ? `${address} (${remark})` : address
    return label ? `${brief(label, 64)} ${named}` : named
  }

  /** Only the lists name an address. What a token calls itself never does. */
  private listingOf(address: Address): string | undefined {
    const { listed, listedSymbol } = this.tokens.get(address) ?? {}
    return listed === false ? 'unlisted token' : listedSymbol
  }

  /** The coin, a well-known token, or the first of the Safe's own tokens, whose symbol this other token has. */
  imitatedBy(token: Address): Address | 'coin' | undefined {
    const { symbol = '', nft, decimals, listedSymbol, imitates } = this.tokens.get(token) ?? {}
    const folded = this.fold(symbol)
    if (folded === '' || listedSymbol || (nft && !decimals)) return undefined
    if (folded === this.fold(this.chain.currency)) return 'coin'
    if (imitates) return imitates
    const [first] = this.knownSymbols.find(([, known]) => this.fold(known) === folded) ?? []
    return first === token ? undefined : first
  }

  private fold(symbol: string): string {
    const folded = this.folded.get(symbol) ?? foldSymbol(symbol)
    this.folded.set(symbol, folded)
    return folded
  }

  /** The lists' symbol tells a bridged token from the original, and reads the same online and offline. */
  private symbolOf(token: Address): string {
    const { listedSymbol, symbol = '' } = this.tokens.get(token) ?? {}
    return listedSymbol ?? symbol
  }

  /** Whether the coin, a listed token or another token here has its symbol too. */
  private sharesSymbol(token: Address): boolean {
    const folded = this.fold(this.symbolOf(token))
    if (this.tokens.get(token)?.namesake || folded === this.fold(this.chain.currency)) return true
    return [...this.tokens.keys()].some((other) => other !== token && this.fold(this.symbolOf(other)) === folded)
  }

  /** A symbol stands alone only if it is plain, and can mean nothing else. */
  private symbol(token: Address): string {
    const symbol = this.symbolOf(token)
    if (!/^[A-Za-z][\w.+-]{0,15}$/.test(symbol)) return `of the token ${this.name(token)}`
    return this.sharesSymbol(token) || this.imitatedBy(token) ? `of the token "${symbol}" at ${token}` : symbol
  }

  amount(asset: Asset, amount: bigint): string {
    if (asset.standard === 'coin') return formatCoin(amount, this.chain)
    if (asset.standard !== 'erc20')
      return `${asset.standard === 'erc721' ? 'NFT' : `${formatAmount(amount, 0)} of item`} #${asset.id} of ${this.name(asset.token)}`
    const decimals = this.tokens.get(asset.token)?.decimals
    return decimals === undefined
      ? `${formatAmount(amount, 0)} base units of ${this.name(asset.token)}`
      : `${formatAmount(amount, decimals)} ${this.symbol(asset.token)}`
  }

  phrase(parts: Phrase): string {
    const words = parts.map((part) => {
      if (typeof part === 'string') return part
      return 'address' in part ? this.name(part.address) : this.amount(part.asset, part.amount)
    })
    return words.join('')
  }

  private approval(approval: Approval): string {
    const { token, amount, adds } = approval
    const spender = this.name(approval.spender)
    const mayBeNft = approval.mayBeNft && !this.tokens.get(token)?.listed
    if (amount === 0n)
      return adds
        ? `Add nothing to the allowance of ${spender}`
        : `Take back the approval of ${spender} for ${this.name(token)}${mayBeNft ? ' (if that is an NFT, this lets them move #0)' : ''}`
    return `Let ${spender} ${this.allowed(approval)}`
  }

  /** What an approval lets its spender do, as in "spend 5 USDC". */
  allowed(approval: Approval): string {
    const { token, amount, id, adds } = approval
    if (amount === 'all') return `move EVERY NFT of ${this.name(token)}`
    if (id !== undefined) return `move ${this.amount({ standard: 'erc721', token, id }, 1n)}`
    if (isUnlimited(approval)) return `spend an UNLIMITED amount ${this.symbol(token).replace(/^(?!of the)/, 'of ')}`
    return `spend ${adds ? 'a further ' : ''}${this.amount({ standard: 'erc20', token }, amount)}`
  }

  /** `caller` is whose assets go without saying. */
  action(action: Action, caller: Address): string {
    const on = 'safe' in action && action.safe !== this.safe ? `, on ${this.name(action.safe)}` : ''
    switch (action.kind) {
      case 'transfer': {
        const from = action.from === caller ? '' : ` from ${this.name(action.from)}`
        const isInBaseUnits = 'token' in action.asset && this.tokens.get(action.asset.token)?.decimals === undefined
        const caveat = action.mayBeNft && isInBaseUnits ? ` (if that is an NFT, this sends #${action.amount})` : ''
        return `Send ${this.amount(action.asset, action.amount)}${from} to ${this.name(action.to)}${caveat}`
      }
      case 'approval':
        return action.owner
          ? `Hand in a permit of ${this.name(action.owner)}, for its own tokens: ${this.approval(action)}`
          : this.approval(action)
      case 'owners': {
        const { added, removed, threshold } = action
        const who =
          added && removed
            ? `Replace the owner ${this.name(removed)} with ${this.name(added)}`
            : added
              ? `Add the owner ${this.name(added)}`
              : removed && `Remove the owner ${this.name(removed)}`
        return `${who ?? `Set the threshold to ${threshold}`}${who && threshold !== undefined ? `, with a threshold of ${threshold}` : ''}${on}`
      }
      case 'module':
        if (action.sentence) return this.phrase(action.sentence)
        return `${action.enabled ? 'Enable' : 'Disable'} the module ${this.name(action.module)}${on}`
      case 'slot':
        return action.address === zeroAddress
          ? `Remove the ${SETTING_NAMES[action.setting]}${on}`
          : `Set the Safe's ${SETTING_NAMES[action.setting]} to ${this.name(action.address)}${on}`
      default:
        return this.phrase(action.sentence) + on
    }
  }
}

export function wordingOf({ chain, names }: { chain: Pick<Chain, 'currency'>; names: AddressNames }): Wording {
  const contracts = new Map(names.contracts.map((contract) => [contract.address, contract]))
  return new Wording(
    chain,
    names.safe,
    new Map(names.labels),
    new Map(names.tokens),
    (address) => contracts.get(address),
    new Map(names.modules),
    names.knownSymbols,
  )
}
