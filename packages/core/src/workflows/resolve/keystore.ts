import type { Address, Hex } from 'viem'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { parseJson } from '../../formats/json.js'
import { openKeystore, readKeystore } from '../../formats/keystore.js'
import { parsePrivateKey } from '../../signers/key/signer.js'
import { readSecretFile, withPassword } from '../../signers/password.js'
import type { KeystoreWallet } from '../../store/wallets.js'
import { assertKind, readSource, textOfSource } from './files.js'

interface OpenedKeystore {
  address: Address
  key: Hex
  password: string
}

export async function readKeystoreFile(context: Context, path: string) {
  const source = await readSource(context, path)
  const { label } = source
  assertKind(source, ['keystore'])
  return { label, keystore: readKeystore(parseJson(textOfSource(source), label), label) }
}

/** Without `passwordFile`, the password comes from where a wallet's does. */
export async function openKeystoreFile(context: Context, path: string, passwordFile?: string): Promise<OpenedKeystore> {
  const { label, keystore } = await readKeystoreFile(context, path)
  const given =
    passwordFile === undefined ? undefined : await readSecretFile(context, passwordFile, '--keystore-password-file')
  const open = async (password: string): Promise<OpenedKeystore | undefined> => {
    const key = await openKeystore(context.crypto, keystore, password)
    return key && { ...parsePrivateKey(key), password }
  }
  const opened = await withPassword(context, 'the keystore', open, given)
  if (keystore.claimedAddress && keystore.claimedAddress !== opened.address.toLowerCase()) {
    throw badInput(
      `${label} names another address than that of its key, ${opened.address}.`,
      'The file was altered. Use the original.',
    )
  }
  return opened
}

/** The key is held by the value alone: neither the store nor the shell's session sees it. */
export async function keystoreWallet(context: Context, path: string): Promise<KeystoreWallet> {
  const { address, key } = await openKeystoreFile(context, path)
  const fileName = path.split(/[/\\]/).at(-1)
  return { type: 'keystore', name: path === '-' || !fileName ? 'keystore' : fileName, address, key }
}
