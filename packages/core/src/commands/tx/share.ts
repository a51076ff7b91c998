import type { Run } from '../../command-line/declare.js'
import { writePictures } from '../../command-line/results/pictures.js'
import { deliverText } from '../../command-line/results/text.js'
import type { Context } from '../../context.js'
import { tooFewSignatures } from '../../errors.js'
import { toFrames } from '../../formats/qr-frames.js'
import { writeLink, writeSignatureLink } from '../../formats/share-link.js'
import { readSettings } from '../../store/settings.js'
import type { StoredTransaction } from '../../store/transactions.js'
import { walletsRecord } from '../../store/wallets.js'
import { done, plural } from '../../view/layout.js'
import { drawQr, qrCapacity } from '../../view/qr.js'
import { animateQr } from '../../view/qr-animation.js'
import { dim } from '../../view/text.js'
import { resolveTransaction } from '../../workflows/resolve/transactions.js'
import type { share } from './index.js'

const FRAME_MS = 600
/** Slack cuts a message at 40,000 characters, and Windows a command line at 32,767. */
const LONG_LINK = 30_000
const MANY_FRAMES = 30
const USE_A_FILE = 'A file is easier: `safe tx export <hash> -o tx.json`.'
const LOOPBACK = /^https?:\/\/(localhost|127(\.\d+){3}|\[::1\])[:/#]/i
const message = 'Transaction shared'

/** The signatures that were made here, since the other side has the rest. */
async function replyLink(
  { storage }: Context,
  page: string,
  { safeTxHash, signatures }: StoredTransaction,
): Promise<string> {
  if (signatures.length === 0)
    throw tooFewSignatures('This transaction has no signature to share.', 'Run `safe tx sign` first.')
  const { wallets } = await walletsRecord.read(storage)
  const own = signatures.filter(({ signer }) => wallets.some(({ address }) => address === signer))
  return writeSignatureLink(page, safeTxHash, own.length > 0 ? own : signatures)
}

/** To stderr, so that stdout holds the link alone. */
function adviseOn({ ui, options }: Context, link: string, command: string): void {
  if (link.length > LONG_LINK)
    ui.warn(
      `The link has ${plural(link.length, 'character')}, too many for most chats and command lines. ${USE_A_FILE}`,
    )
  if (LOOPBACK.test(link) && !options.json && !options.quiet)
    ui.alert([
      dim(
        `This link opens only where \`safe web\` is running. Anyone else can paste it into \`safe ${command} '<link>'\`. To name a hosted page, set pageUrl with \`safe config set\`.`,
      ),
    ])
}

const animate = (context: Context, frames: readonly string[]): Promise<string> =>
  animateQr(context, context.terminal.stdout, {
    frameMs: FRAME_MS,
    frame(shown) {
      const index = shown % frames.length
      return { code: frames[index] as string, caption: `Frame ${index + 1} of ${frames.length}. Any key stops.` }
    },
  })

export const run: Run<typeof share> = async (context, input) => {
  const { terminal, options, ui } = context
  const transaction = await resolveTransaction(context, input.tx, input)
  const { pageUrl } = await readSettings(context)
  const link = input.signatureOnly ? await replyLink(context, pageUrl, transaction) : writeLink(pageUrl, transaction)
  const data = { safeTxHash: transaction.safeTxHash, link }
  adviseOn(context, link, input.signatureOnly ? 'tx import' : 'tx sign')
  if (!input.qr) return { data, ...(await deliverText(context, link, input.output, message, data)) }

  const isOnScreen = input.output === undefined && ui.canAsk && terminal.stdout.isTerminal
  const frames = toFrames(link, qrCapacity(isOnScreen ? terminal.size() : undefined))
  if (frames.length > MANY_FRAMES)
    ui.warn(`This takes ${frames.length} QR codes, and each must be scanned. ${USE_A_FILE}`)
  if (input.output !== undefined) {
    const files = await writePictures(context, frames, input.output)
    return { message, data: { ...data, frames, files }, view: [done(`Wrote ${files.join(', ')}`)] }
  }
  if (options.json) return { message, data: { ...data, frames } }
  if (isOnScreen && frames.length > 1)
    return animate(context, frames).then(() => ({ message, view: [done(`Showed ${frames.length} frames`)] }))
  const color = options.color && terminal.stdout.isTerminal
  const caption = (index: number): string => (frames.length > 1 ? `Frame ${index + 1} of ${frames.length}\n\n` : '')
  return { message, raw: frames.map((frame, index) => drawQr(frame, color) + caption(index)).join('') }
}
