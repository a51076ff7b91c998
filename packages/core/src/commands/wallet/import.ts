import type { CommandResult, Input } from '../../command-line/declare.js'
import { succeeded } from '../../command-line/results/succeeded.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { DEFAULT_PATH } from '../../formats/derivation-path.js'
import { parseName } from '../../formats/values.js'
import { keyFromMnemonic } from '../../signers/key/mnemonic.js'
import { readSecretFile } from '../../signers/password.js'
import { assertNameFree, walletsRecord } from '../../store/wallets.js'
import { openKeystoreFile } from '../../workflows/resolve/keystore.js'
import { storeKey } from '../../workflows/wallets/store-key.js'
import type { importWallet } from './index.js'

type ImportInput = Input<typeof importWallet>

interface ImportedKey {
  key: string
  /** A keystore's password also protects the wallet, unless another is given. */
  password?: string
}

async function fromKeystore(context: Context, path: string, passwordFile: string | undefined): Promise<ImportedKey> {
  const { key, password } = await openKeystoreFile(context, path, passwordFile)
  return { key, password: password || undefined }
}

async function fromPrompts(context: Context, input: ImportInput): Promise<ImportedKey> {
  const { ui } = context
  if (!ui.canAsk) throw badInput('No key is given.', 'Give --private-key, --keystore or --mnemonic-file.')
  const choices = ['Private key', 'Mnemonic', 'Keystore file'].map((label) => ({ value: label, label }))
  const kind = await ui.select({ message: 'Import from', choices })
  if (kind === 'Keystore file') {
    const path = await ui.text({ message: 'Path of the keystore' })
    return fromKeystore(context, path.trim(), input.keystorePasswordFile)
  }
  const secret = await ui.password({ message: kind })
  if (kind === 'Private key') return { key: secret }
  const path = input.path ?? (await ui.text({ message: 'Derivation path', fallback: DEFAULT_PATH }))
  return { key: keyFromMnemonic(secret, path) }
}

async function findKey(context: Context, input: ImportInput): Promise<ImportedKey> {
  const { privateKey, keystore, mnemonicFile, path } = input
  const sources = [privateKey, keystore, mnemonicFile].filter((source) => source !== undefined)
  if (sources.length > 1)
    throw badInput('More than one key is given.', 'Give one of --private-key, --keystore and --mnemonic-file.')
  if (mnemonicFile !== undefined)
    return {
      key: keyFromMnemonic(await readSecretFile(context, mnemonicFile, '--mnemonic-file'), path ?? DEFAULT_PATH),
    }
  if (path !== undefined && sources.length > 0) throw badInput('--path applies only to a mnemonic.', 'Leave it out.')
  if (keystore !== undefined) return fromKeystore(context, keystore, input.keystorePasswordFile)
  if (privateKey === undefined) return fromPrompts(context, input)
  return { key: privateKey === '-' ? await readSecretFile(context, '-', '--private-key') : privateKey }
}

export async function run(context: Context, input: ImportInput): Promise<CommandResult> {
  const name = parseName(input.name, '--name')
  assertNameFree((await walletsRecord.read(context.storage)).wallets, name)
  const { key, password } = await findKey(context, input)
  const wallet = await storeKey(context, name, key, password)
  return succeeded('Wallet imported successfully', wallet, [
    ['Name', name],
    ['Address', wallet.address],
  ])
}
