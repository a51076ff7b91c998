import type { Run } from '../../command-line/declare.js'
import { selectKey } from '../../command-line/select.js'
import { writeKeystore } from '../../formats/keystore.js'
import { utf8 } from '../../formats/text.js'
import { decryptKey } from '../../signers/key/signer.js'
import { readSecretFile } from '../../signers/password.js'
import { toJson } from '../../view/harmless.js'
import { done } from '../../view/layout.js'
import type { exportWallet } from './index.js'

export const run: Run<typeof exportWallet> = async (context, input) => {
  const wallet = await selectKey(context, input)
  const { name, address } = wallet
  const { keystorePasswordFile, output } = input
  const chosen =
    keystorePasswordFile && (await readSecretFile(context, keystorePasswordFile, '--keystore-password-file'))
  const { key, password } = await decryptKey(context, wallet)
  const keystore = await context.ui.progress('Encrypting the keystore', () =>
    writeKeystore(context.crypto, key, address, chosen || password),
  )
  const message = 'Wallet exported successfully'
  const text = `${toJson(keystore)}\n`
  if (output === undefined || output === '-')
    return context.options.json ? { message, data: { name, address, keystore } } : { message, raw: text }
  await context.files.write(output, utf8(text), { overwrite: input.force })
  await context.files.download?.(output)
  return {
    message,
    data: { name, address, output },
    view: [done(`Wrote ${output}${chosen ? '' : ", under the wallet's password"}`)],
  }
}
