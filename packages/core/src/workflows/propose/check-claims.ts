import { type Address, erc20Abi } from 'viem'
import type { Context } from '../../context.js'
import { unlessBadInput } from '../../errors.js'
import { parseAmount } from '../../formats/amounts.js'
import type { CallFile } from '../../formats/call-files.js'
import { FileErrors } from '../../formats/csv.js'
import { chainIdIn, contradiction, type FileClaim, holdsAddress, normalise } from '../../formats/file-claims.js'
import { namesMoney } from '../../formats/payout-columns.js'
import { plainNumber } from '../../formats/payouts.js'
import { sameName } from '../../formats/values.js'
import { connectWitnessed, isOffline } from '../../network/connect.js'
import { view } from '../../network/eth.js'
import { unlessRefused } from '../../network/rpc-errors.js'
import { readToken } from '../../network/tokens.js'
import type { Asset } from '../../safe/transfers.js'
import { chainLookup } from '../../store/chain-names.js'
import type { Chain } from '../../store/chains.js'
import { listSafes } from '../../store/safes.js'
import { brief } from '../../view/harmless.js'
import type { Account } from '../resolve/accounts.js'
import { proposalResolver } from '../resolve/addresses.js'

/** What a row or a call was read to do. What is left out is not compared. */
interface Payment {
  asset?: Asset
  symbol?: string
  decimals?: number
  receiver?: Address
  /** In base units. */
  amount?: bigint
}

const COIN_ALIASES = new Map([
  ['eth', ['ether', 'ethereum', 'ξ']],
  ['pol', ['matic']],
])

/** Files write $UNI for UNI, USDT for USD₮, and USDC.e for a bridged token that calls itself USDC. */
const plainSymbol = (text: string): string =>
  text
    .normalize('NFKC')
    .trim()
    .toLowerCase()
    .replace(/^\$(?=.)|\.e$/g, '')
    .replace('₮', 't')

export function namesCoin(text: string, { currency }: Pick<Chain, 'currency'>): boolean {
  const coin = plainSymbol(currency)
  const names = [coin, 'native', ...(COIN_ALIASES.get(coin) ?? [])]
  return names.includes(plainSymbol(text)) || /^0x(0{40}|e{40})$/i.test(text)
}

const isAmount = (text: string, decimals: number, amount: bigint): boolean =>
  unlessBadInput(() => parseAmount(plainNumber(text, false), decimals, 'It', () => {})) === amount

function isStandard(text: string, { standard }: Asset): boolean {
  const named = normalise(text)
  if (named === 'native') return standard === 'coin'
  return named === 'erc20' ? standard === 'erc20' : standard === 'erc721' || standard === 'erc1155'
}

export type ClaimCheck = (claims: readonly FileClaim[], payment: Payment) => Promise<void>

/** Holds what a file's extra columns or keys say against this Safe, and refuses the first that is untrue. */
export async function claimCheck(context: Context, { chain, address }: Account): Promise<ClaimCheck> {
  const [resolve, lookUpChain, safes] = await Promise.all([
    proposalResolver(context, chain),
    chainLookup(context.storage),
    listSafes(context.storage),
  ])
  const tokenNames = new Map<Address, Promise<string | undefined>>()

  async function readName(token: Address): Promise<string | undefined> {
    return view(await connectWitnessed(context, chain), { to: token, abi: erc20Abi }, 'name').catch(unlessRefused)
  }

  async function isAsset({ field, text }: FileClaim, asset: Asset, symbol: string | undefined): Promise<boolean> {
    if (asset.standard === 'coin') return namesCoin(text, chain)
    if (holdsAddress(text)) return (await resolve(text, field)) === asset.token
    if (symbol !== undefined && plainSymbol(text) === plainSymbol(symbol)) return true
    // Each NFT may have a name of its own.
    if (asset.standard !== 'erc20') return !namesMoney(text)
    if (!tokenNames.has(asset.token)) tokenNames.set(asset.token, readName(asset.token))
    return sameName((await tokenNames.get(asset.token)) ?? '', text)
  }

  /** Text that names no account, such as a department, contradicts nothing. */
  async function isSender({ field, text }: FileClaim): Promise<boolean> {
    if (holdsAddress(text) || /^\S+\.eth$/i.test(text)) return (await resolve(text, field)) === address
    const named = safes.find(({ name }) => sameName(name, text))
    return !named || (named.address === address && named.chainId === chain.chainId)
  }

  async function isSameAmount(claim: FileClaim, { asset, symbol, decimals = 0, amount }: Payment): Promise<boolean> {
    const { text, unit } = claim
    if (!asset || amount === undefined) return true
    if (unit !== undefined && 'id' in asset) return true
    if (unit?.toLowerCase() === 'wei') return isAmount(text, 0, amount)
    // An amount in another unit, such as its worth in dollars, is a note.
    if (unit !== undefined && !(await isAsset({ ...claim, text: unit }, asset, symbol))) return true
    return isAmount(text, decimals, amount)
  }

  function paid(asset: Asset, symbol: string | undefined): string {
    if (asset.standard === 'coin') return `no token address is given, so it would pay ${chain.currency}`
    return `the token ${asset.token} ${symbol ? `is ${brief(symbol, 20)}` : 'gives no symbol'}`
  }

  /** The fact that the claim contradicts, if any. */
  async function factAgainst(claim: FileClaim, payment: Payment): Promise<string | false> {
    const { field, text } = claim
    const { asset, symbol, decimals, receiver } = payment
    switch (claim.about) {
      case 'chain':
        return chainIdIn(claim, lookUpChain) !== chain.chainId && `the Safe is on ${chain.name} (${chain.chainId})`
      case 'sender':
        return !(await isSender(claim)) && `the Safe is ${address}`
      case 'receiver':
        return (await resolve(text, field)) !== receiver && `the receiver is ${receiver}`
      case 'asset':
        return asset !== undefined && !(await isAsset(claim, asset, symbol)) && paid(asset, symbol)
      case 'standard':
        return asset !== undefined && !isStandard(text, asset) && paid(asset, asset.standard.toUpperCase())
      case 'decimals':
        return decimals !== undefined && Number(text) !== decimals && `what it pays has ${decimals} decimals`
      case 'amount':
        return !(await isSameAmount(claim, payment)) && 'the amount is another'
      case 'id':
        return !(asset && 'id' in asset && String(asset.id) === text) && 'it pays no NFT with that id'
    }
  }

  return async (claims, payment) => {
    for (const claim of claims) {
      const fact = await factAgainst(claim, payment)
      if (fact) throw contradiction(claim, fact)
    }
  }
}

/** A call's symbol and decimals are those of the coin, or of the token whose `transfer` or `approve` it calls. */
export async function assertCallClaims(
  context: Context,
  account: Account,
  { calls, claims }: CallFile,
  source: string,
): Promise<void> {
  if (claims.every((each) => each.length === 0)) return
  const [check, offline] = await Promise.all([claimCheck(context, account), isOffline(context)])
  const tokens = new Map<Address, Promise<Payment>>()
  const errors = new FileErrors(source, 'Call')

  async function paymentIn(token: Address): Promise<Payment> {
    const { symbol, decimals } = await readToken(await connectWitnessed(context, account.chain), token)
    return { asset: { standard: 'erc20', token }, symbol, decimals }
  }

  for (const [index, { to, data }] of calls.entries()) {
    const stated = claims[index] ?? []
    const asksToken = !offline && /^0x(a9059cbb|095ea7b3)/.test(data) && stated.some(({ about }) => about !== 'sender')
    if (asksToken && !tokens.has(to)) tokens.set(to, paymentIn(to))
    const token = asksToken ? await tokens.get(to) : undefined
    const payment: Payment = data === '0x' ? { asset: { standard: 'coin' } } : (token ?? {})
    await check(stated, payment).catch((error: unknown) => errors.add(index + 1, error))
  }
  errors.assertNone()
}

/** With no Safe to go by, a bare transfer's symbol must be the coin of the file's chain, or else ether. */
export function assertCoinClaims(chains: readonly Chain[], file: CallFile, source: string): void {
  const chain = chains.find(({ chainId }) => chainId === file.chainId)
  const fact = chain
    ? `the call sends ${chain.currency}`
    : 'the call sends the native coin, and no Safe is named to show which that is'
  const errors = new FileErrors(source, 'Call')
  for (const [index, { data }] of file.calls.entries()) {
    const untrue = file.claims[index]?.find(
      ({ about, text }) => about === 'asset' && data === '0x' && !namesCoin(text, chain ?? { currency: 'ETH' }),
    )
    if (untrue) errors.add(index + 1, contradiction(untrue, fact))
  }
  errors.assertNone()
}
