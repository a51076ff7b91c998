import { hexToBytes, keccak256, serializeTransaction } from 'viem'
import type { Context } from '../../context.js'
import { cancelled, walletError } from '../../errors.js'
import { type SignRequest, typedDataJson, writeSignRequest } from '../../formats/ur/signing.js'
import { codesOf, FRAGMENT_BYTES, type Ur } from '../../formats/ur/ur.js'
import type { EthereumTransaction } from '../../network/fees.js'
import { chainIdOf, hashTyped, type TypedRequest } from '../../safe/transaction.js'
import type { QrWallet } from '../../store/wallets.js'
import { fields } from '../../view/layout.js'
import { qrCapacity } from '../../view/qr.js'
import { animateQr } from '../../view/qr-animation.js'
import { bold, type Line } from '../../view/text.js'

/** Two minutes of scanning on a large screen. */
const MOST_BYTES = 100_000
const CTRL_C = '\x03'
const FRAME_MS = 250
/** What a part's label, numbers and checksums take. */
const OVERHEAD_CHARACTERS = 76

export interface QrRequest extends SignRequest {
  /** What to compare with the device. */
  screens: Line[]
}

export function typedQrRequest(request: TypedRequest): QrRequest {
  const { domainHash, messageHash, digest } = hashTyped(request)
  const screens = [
    bold("Compare the fields on the device's screen with the review. If anything differs, reject."),
    ...(request.message.name === 'SafeTx'
      ? [
          'A Keystone 3 also shows these. AirGap Vault shows no hash.',
          ...fields([
            ['Domain Hash', domainHash],
            ['Message Hash', messageHash],
            ['SafeTxHash', digest],
          ]),
        ]
      : fields(request.message.fields.map(({ name, value }) => [name, String(value)]))),
  ]
  return { kind: 'typedData', data: typedDataJson(request), chainId: Number(chainIdOf(request)), digest, screens }
}

export function transactionQrRequest(transaction: EthereumTransaction, screens: Line[]): QrRequest {
  const unsigned = serializeTransaction(transaction)
  const { type: kind, chainId } = transaction
  return { kind, data: hexToBytes(unsigned), chainId, digest: keccak256(unsigned), screens }
}

export function urOf(request: QrRequest, wallet: QrWallet): Ur {
  if (request.data.length <= MOST_BYTES) return writeSignRequest(request, wallet)
  throw walletError(
    `This request has ${Math.ceil(request.data.length / 1000)} kB, and a QR wallet is given at most ${MOST_BYTES / 1000}.`,
    'Make smaller batches with --split, or use `safe tx approve`. Another wallet can execute it.',
  )
}

/** In codes that fit the terminal, until a key is pressed. */
export async function showRequest(context: Context, ur: Ur): Promise<void> {
  // A character of upper case takes five and a half bits, and a byte takes two of them.
  const characters = Math.floor((qrCapacity(context.terminal.size()) * 8) / 5.5)
  const { count, code } = codesOf(ur, Math.min(FRAGMENT_BYTES, Math.floor((characters - OVERHEAD_CHARACTERS) / 2)))
  const caption = `Scan this with the device (${count} ${count === 1 ? 'part' : 'parts'}), then press any key.`
  const frame = (shown: number) => ({ code: code(shown + 1), caption })
  const key = await animateQr(context, context.terminal.stderr, { frame, frameMs: FRAME_MS })
  if (key.includes(CTRL_C)) throw cancelled()
}
