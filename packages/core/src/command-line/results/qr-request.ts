import type { Context } from '../../context.js'
import { walletError } from '../../errors.js'
import { codesOf } from '../../formats/ur/ur.js'
import type { SafeDomain, TypedRequest } from '../../safe/transaction.js'
import { showRequest, typedQrRequest, urOf } from '../../signers/qr/request.js'
import { getWallet, type QrWallet, walletsRecord } from '../../store/wallets.js'
import { done } from '../../view/layout.js'
import type { CommandResult } from '../declare.js'
import { writePictures } from './pictures.js'
import { deliverText } from './text.js'
import { beforeSigningElsewhere } from './typed-data.js'

/** The one that is named, or else the active or the only one. */
async function qrWallet({ storage, options }: Context): Promise<QrWallet> {
  const { active, wallets } = await walletsRecord.read(storage)
  const own = wallets.filter((wallet) => wallet.type === 'qr')
  const fallback = own.length === 1 ? own[0] : own.find(({ address }) => address === active)
  const wallet = options.wallet ? await getWallet(storage, options.wallet) : fallback
  if (wallet?.type === 'qr') return wallet
  throw walletError('--format ur needs a QR wallet.', 'Name one with --wallet, or run `safe wallet import-qr`.')
}

/** What `--format ur` gives: an animation on a screen, pictures for a .png, and otherwise a code on each line. */
export async function deliverQrRequest(
  context: Context,
  domain: SafeDomain,
  typed: TypedRequest,
  group: 'tx' | 'message',
  output: string | undefined,
): Promise<CommandResult> {
  const { ui, options, terminal } = context
  beforeSigningElsewhere(context, domain, group)
  const wallet = await qrWallet(context)
  const request = typedQrRequest({ ...typed, chainId: domain.chainId })
  const ur = urOf(request, wallet)
  const message = `Request exported for ${wallet.name}`
  if (output === undefined && ui.canAsk && terminal.stdout.isTerminal) {
    await showRequest(context, ur)
    return { message, view: request.screens }
  }
  if (!options.quiet) ui.alert(request.screens)
  const { count, code } = codesOf(ur)
  const parts = Array.from({ length: count }, (_, index) => code(index + 1))
  const data = { signer: wallet.address, parts }
  if (!output || !/\.png$/i.test(output)) return deliverText(context, parts.join('\n'), output, message, data)
  const files = await writePictures(context, parts, output)
  return { message, data: { ...data, files }, view: [done(`Wrote ${files.join(', ')}`)] }
}
