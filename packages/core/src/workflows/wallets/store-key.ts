import type { Context } from '../../context.js'
import { parsePrivateKey, sealKey } from '../../signers/key/signer.js'
import { givenPassword, newPassword } from '../../signers/password.js'
import { addWallet, assertNewWallet, type KeyWallet, walletsRecord } from '../../store/wallets.js'

export async function storeKey(
  context: Context,
  name: string,
  keyText: string,
  fallbackPassword?: string,
): Promise<Pick<KeyWallet, 'name' | 'address' | 'type'>> {
  const { key, address } = parsePrivateKey(keyText)
  const wallet = { name, address, type: 'private-key' } as const
  assertNewWallet((await walletsRecord.read(context.storage)).wallets, wallet)
  const password = await newPassword(context, `the wallet ${name}`, (await givenPassword(context)) ?? fallbackPassword)
  const envelope = await sealKey(context, key, password)
  await addWallet(context.storage, { ...wallet, envelope, createdAt: new Date().toISOString() })
  return wallet
}
