import { type Address, bytesToHex, type Hex, hexToBytes, keccak256, serializeTransaction, stringToHex } from 'viem'
import { privateKeyToAddress, sign } from 'viem/accounts'
import type { Context } from '../../context.js'
import { badInput, walletError } from '../../errors.js'
import { type Envelope, openEnvelope, sealEnvelope } from '../../formats/envelope.js'
import { openOfficialKey } from '../../formats/official-key.js'
import { withGas } from '../../network/fees.js'
import { hashTyped } from '../../safe/transaction.js'
import type { SandboxWallet } from '../../store/sandbox.js'
import { changeWallet, type KeyWallet } from '../../store/wallets.js'
import { throwIfCancelled } from '../../waiting.js'
import { withPassword } from '../password.js'
import type { Signer } from '../signer.js'

const purposeOf = (address: Address): string => `safe-cli key ${address.toLowerCase()}`

export const sandboxKey = ({ name }: SandboxWallet): Hex => keccak256(stringToHex(`safe-cli public key for ${name}`))

/** No error here repeats the key, and the library's own errors would. */
export function parsePrivateKey(text: string): { key: Hex; address: Address } {
  const digits = /^(?:0x)?([0-9a-f]{64})$/i.exec(text.trim())?.[1]
  try {
    const key: Hex = `0x${digits?.toLowerCase()}`
    return { key, address: privateKeyToAddress(key) }
  } catch {
    throw badInput(
      'That is not a private key.',
      'A key is 64 hex digits, with or without 0x, within the range of secp256k1.',
    )
  }
}

export function keySigner(privateKey: Hex): Signer {
  const signHash = (hash: Hex): Promise<Hex> => sign({ hash, privateKey, to: 'hex' })
  return {
    signTyped: (request) => signHash(hashTyped(request.value).digest),
    signTransaction: (call, gasFields) => signHash(keccak256(serializeTransaction(withGas(call.value, gasFields)))),
  }
}

export const sealKey = (context: Context, key: Hex, password: string): Promise<Envelope> =>
  context.ui.progress('Encrypting the key', () =>
    sealEnvelope(context.crypto, hexToBytes(key), password, purposeOf(privateKeyToAddress(key))),
  )

async function adoptOfficialKey(
  context: Context,
  wallet: KeyWallet,
  blob: string,
  password: string,
): Promise<{ key: Hex; password: string } | undefined> {
  const text = await openOfficialKey(context.crypto, blob, password)
  if (text === undefined) return undefined
  const { key, address } = parsePrivateKey(text)
  if (address !== wallet.address) {
    throw walletError(
      `The key stored for ${wallet.name} is that of ${address}, not ${wallet.address}.`,
      'Remove the wallet, and import its key again.',
    )
  }
  const envelope = await sealKey(context, key, password)
  await changeWallet(context.storage, wallet, (held) => ({ ...held, envelope }))
  return { key, password }
}

/** Always asks for the password, even if the key is unlocked in this shell. */
export const decryptKey = (context: Context, wallet: KeyWallet): Promise<{ key: Hex; password: string }> =>
  withPassword(context, `the wallet ${wallet.name}`, async (password) => {
    const { envelope } = wallet
    if ('official' in envelope) return adoptOfficialKey(context, wallet, envelope.official, password)
    const bytes = await openEnvelope(context.crypto, envelope, password, purposeOf(wallet.address))
    return bytes && { key: bytesToHex(bytes), password }
  })

export async function unlockKey(context: Context, wallet: KeyWallet): Promise<Hex> {
  const key = context.session.unlocked?.get(wallet.address) ?? (await decryptKey(context, wallet)).key
  throwIfCancelled(context.signal)
  context.session.unlocked?.set(wallet.address, key)
  return key
}
