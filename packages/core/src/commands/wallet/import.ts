import type { CommandResult, Input } from '../../command-line/declare.js'
import { succeeded } from '../../command-line/results/succeeded.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { DEFAULT_PATH, normalisePath } from '../../formats/derivation-path.js'
import { parseName } from '../../formats/values.js'
import { keyFromMnemonic } from '../../signers/key/mnemonic.js'
import { parsePrivateKey } from '../../signers/key/signer.js'
import { readSecretFile } from '../../signers/password.js'
import { assertNameFree, assertNewWallet, walletsRecord } from '../../store/wallets.js'
import { askUntilValid, givenOrAsked } from '../../view/questions.js'
import { askForPath } from '../../workflows/resolve/files.js'
import { openKeystoreFile, readKeystoreFile } from '../../workflows/resolve/keystore.js'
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
    const path = await askForPath(context, 'Path of the keystore', (file) => readKeystoreFile(context, file))
    return fromKeystore(context, path, input.keystorePasswordFile)
  }
  const { wallets } = await walletsRecord.read(context.storage)
  function newKey(key: string): ImportedKey {
    assertNewWallet(wallets, { name: input.name, address: parsePrivateKey(key).address })
    return { key }
  }
  if (kind === 'Private key') return askUntilValid(ui, { message: kind, secret: true }, newKey)
  const given = input.path === undefined ? undefined : normalisePath(input.path)
  const mnemonic = await askUntilValid(ui, { message: kind, secret: true }, (words) => {
    keyFromMnemonic(words, DEFAULT_PATH)
    return words
  })
  const question = { message: 'Derivation path', fallback: DEFAULT_PATH }
  return givenOrAsked(ui, given, '--path', question, (path) => newKey(keyFromMnemonic(mnemonic, path)))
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
