import { type Hex, keccak256, parseSignature, serializeTransaction } from 'viem'
import type { Context } from '../context.js'
import { falseSignature, walletError } from '../errors.js'
import { type ContractCall, type GasFields, withGas } from '../network/fees.js'
import { signerOf } from '../safe/signatures.js'
import { hashTyped, type TypedRequest } from '../safe/transaction.js'
import type { Chain } from '../store/chains.js'
import { isSandbox } from '../store/sandbox.js'
import { isConnected, type Wallet } from '../store/wallets.js'
import { keySigner, sandboxKey, unlockKey } from './key/signer.js'
import { assertMaySend } from './reachable.js'
import type { Reviewed } from './reviewed.js'
import type { Broadcaster, Signer } from './signer.js'

/** `chainId` is the one that will be signed, and `undefined` if none is. */
export function assertMaySign(wallet: Wallet, chainId: string | undefined): void {
  if (wallet.type === 'sandbox' && !isSandbox({ chainId: chainId ?? '' })) {
    throw walletError(
      `${wallet.name} signs only on the sandbox chain, because its key is public.`,
      'Choose a wallet of your own with --wallet.',
    )
  }
}

async function signerFor(context: Context, wallet: Wallet): Promise<Signer> {
  if (wallet.type === 'ledger') return (await import('./ledger/signer.js')).ledgerSigner(context, wallet)
  if (wallet.type === 'trezor') return (await import('./trezor/signer.js')).trezorSigner(context, wallet)
  if (wallet.type === 'qr') return (await import('./qr/signer.js')).qrSigner(context, wallet)
  if (isConnected(wallet)) return (await import('./provider/signer.js')).providerSigner(context, wallet)
  if (wallet.type === 'keystore') return keySigner(wallet.key)
  return keySigner(wallet.type === 'sandbox' ? sandboxKey(wallet) : await unlockKey(context, wallet))
}

async function assertSignedBy(wallet: Wallet, digest: Hex, signature: Hex): Promise<void> {
  if ((await signerOf(digest, signature)) === wallet.address) return
  throw falseSignature(
    `${wallet.name} returned a signature that is not its own for what was shown.`,
    'It was thrown away. Do not sign again until you know why.',
  )
}

export async function signTyped(context: Context, wallet: Wallet, request: Reviewed<TypedRequest>): Promise<Hex> {
  assertMaySign(wallet, request.value.domain.fields.find(({ name }) => name === 'chainId')?.value.toString())
  const signature = await (await signerFor(context, wallet)).signTyped(request)
  await assertSignedBy(wallet, hashTyped(request.value).digest, signature)
  return signature
}

/** The signed transaction, ready to send. */
export async function signTransaction(
  context: Context,
  wallet: Wallet,
  call: Reviewed<ContractCall>,
  gasFields: GasFields,
): Promise<Hex> {
  const transaction = withGas(call.value, gasFields)
  assertMaySign(wallet, String(transaction.chainId))
  const signature = await (await signerFor(context, wallet)).signTransaction(call, gasFields)
  await assertSignedBy(wallet, keccak256(serializeTransaction(transaction)), signature)
  return serializeTransaction(transaction, parseSignature(signature))
}

/** `undefined` for a wallet that only signs. Any other is left with its account unlocked, and on `chain`. */
export async function openBroadcaster(
  context: Context,
  wallet: Wallet,
  chain: Chain,
): Promise<Broadcaster | undefined> {
  if (!isConnected(wallet)) return undefined
  await assertMaySend(context, wallet)
  // It would send through its own RPC: to the real chain, even if --rpc-url names a fork.
  if (context.options.rpcChainId) return undefined
  return (await import('./provider/broadcaster.js')).providerBroadcaster(context, wallet, chain)
}
