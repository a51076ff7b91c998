import type { Run } from '../../command-line/declare.js'
import { selectKey } from '../../command-line/select.js'
import { decryptKey, sealKey } from '../../signers/key/signer.js'
import { newPassword, readSecretFile } from '../../signers/password.js'
import { changeWallet } from '../../store/wallets.js'
import type { changePassword } from './index.js'

export const run: Run<typeof changePassword> = async (context, input) => {
  const wallet = await selectKey(context, input)
  const given =
    input.newPasswordFile === undefined
      ? undefined
      : await readSecretFile(context, input.newPasswordFile, '--new-password-file')
  const { key } = await decryptKey(context, wallet)
  const password = await newPassword(context, `the wallet ${wallet.name}`, given, 'Give --new-password-file <path>.')
  const envelope = await sealKey(context, key, password)
  await changeWallet(context.storage, wallet, (held) => ({ ...held, envelope }))
  return { message: 'Password changed successfully', data: { name: wallet.name, address: wallet.address } }
}
