import type { Address, Hex } from 'viem'
import * as z from 'zod/mini'
import { badInput, quote, unlessThrows, walletError } from '../errors.js'
import { ENVELOPE_VERSION, envelopeSchema } from '../formats/envelope.js'
import { newerVersion } from '../formats/json.js'
import { didYouMean } from '../formats/nearest.js'
import { OFFICIAL_KEY } from '../formats/official-key.js'
import { parseUrl, sameName } from '../formats/values.js'
import { isObject } from '../is-object.js'
import type { StoragePort } from '../ports/storage.js'
import { addressSchema, singleRecord } from './records.js'
import { SANDBOX_WALLETS, type SandboxWallet } from './sandbox.js'

const identity = { name: z.string(), address: addressSchema, createdAt: z.string() }
const keyWalletSchema = z.object({
  ...identity,
  type: z.literal('private-key'), // A migrated key keeps the official CLI's encryption until it is first unlocked.
  envelope: z.union([envelopeSchema, z.object({ official: z.string().check(z.regex(OFFICIAL_KEY)) })]),
})

const ledgerWalletSchema = z.object({ ...identity, type: z.literal('ledger'), path: z.string() })

const trezorWalletSchema = z.object({ ...identity, type: z.literal('trezor'), path: z.string() })

const qrWalletSchema = z.object({ ...identity, type: z.literal('qr'), path: z.string(), fingerprint: z.uint32() })

const extensionWalletSchema = z.object({ ...identity, type: z.literal('extension'), rdns: z.string() })

const rpcWalletSchema = z.object({
  ...identity,
  type: z.literal('rpc'),
  url: z.string().check(z.refine((url) => unlessThrows(() => parseUrl(url, 'It')) !== undefined)),
})

const walletsSchema = z.object({
  active: z.optional(addressSchema),
  wallets: z.array(
    z.discriminatedUnion('type', [
      keyWalletSchema,
      ledgerWalletSchema,
      trezorWalletSchema,
      qrWalletSchema,
      extensionWalletSchema,
      rpcWalletSchema,
    ]),
  ),
})

export type KeyWallet = z.infer<typeof keyWalletSchema>
export type LedgerWallet = z.infer<typeof ledgerWalletSchema>
export type TrezorWallet = z.infer<typeof trezorWalletSchema>
export type QrWallet = z.infer<typeof qrWalletSchema>
export type ExtensionWallet = z.infer<typeof extensionWalletSchema>
/** One that keeps its own key, and is asked by EIP-1193. */
export type ConnectedWallet = ExtensionWallet | z.infer<typeof rpcWalletSchema>
export type StoredWallet = z.infer<typeof walletsSchema>['wallets'][number]
/** One that `--wallet` can name. */
export type NamedWallet = StoredWallet | SandboxWallet

/** From `--keystore`: opened for one command, and never stored. */
export interface KeystoreWallet {
  type: 'keystore'
  name: string
  address: Address
  key: Hex
}

export type Wallet = NamedWallet | KeystoreWallet

export const isConnected = (wallet: Wallet): wallet is ConnectedWallet =>
  wallet.type === 'extension' || wallet.type === 'rpc'

const DEVICES: Partial<Record<Wallet['type'], string>> = { ledger: 'Ledger', trezor: 'Trezor', qr: 'QR wallet' }

/** What to call the device that holds its key, if one does. */
export const deviceOf = ({ type }: Pick<Wallet, 'type'>): string | undefined => DEVICES[type]

export const walletsRecord = singleRecord('wallets', walletsSchema, { wallets: [] }, ({ wallets }) =>
  (Array.isArray(wallets) ? (wallets as unknown[]) : [])
    .filter(isObject)
    .map(({ envelope }) => newerVersion(envelope, 'version', ENVELOPE_VERSION))
    .find(Boolean),
)

export const allWallets = async (storage: StoragePort): Promise<NamedWallet[]> => [
  ...(await walletsRecord.read(storage)).wallets,
  ...SANDBOX_WALLETS,
]

export const matchWallet = <W extends Wallet>(wallets: readonly W[], nameOrAddress: string): W | undefined =>
  wallets.find(({ name, address }) => sameName(name, nameOrAddress) || sameName(address, nameOrAddress))

export async function getWallet(storage: StoragePort, nameOrAddress: string): Promise<NamedWallet> {
  const wallets = await allWallets(storage)
  const wallet = matchWallet(wallets, nameOrAddress)
  if (wallet) return wallet
  const guess = didYouMean(
    nameOrAddress,
    wallets.map(({ name }) => name),
  )
  throw walletError(`There is no wallet ${quote(nameOrAddress)}.`, `${guess}See \`safe wallet list\`.`)
}

export function assertNameFree(wallets: readonly Wallet[], name: string): void {
  if (matchWallet([...wallets, ...SANDBOX_WALLETS], name)) {
    throw badInput(`A wallet is already named ${quote(name)}.`, 'Choose another name.')
  }
}

export function assertNewWallet(wallets: readonly Wallet[], { name, address }: Pick<Wallet, 'name' | 'address'>): void {
  const twin = matchWallet([...wallets, ...SANDBOX_WALLETS], address)
  if (twin) {
    throw walletError(
      `${address} is already the wallet ${quote(twin.name)}.`,
      'Use that wallet, or rename it with `safe wallet rename`.',
    )
  }
  assertNameFree(wallets, name)
}

/** The first wallet becomes the active one. */
export const addWallet = (storage: StoragePort, wallet: StoredWallet): Promise<void> =>
  walletsRecord.update(storage, ({ active, wallets }) => {
    assertNewWallet(wallets, wallet)
    return {
      active: wallets.some(({ address }) => address === active) ? active : wallet.address,
      wallets: [...wallets, wallet],
    }
  })

export const changeWallet = (
  storage: StoragePort,
  { address }: Wallet,
  change: (wallet: StoredWallet, others: StoredWallet[]) => StoredWallet,
): Promise<void> =>
  walletsRecord.update(storage, ({ active, wallets }) => {
    const others = wallets.filter((wallet) => wallet.address !== address)
    return { active, wallets: wallets.map((wallet) => (wallet.address === address ? change(wallet, others) : wallet)) }
  })
