import { hexToBytes, keccak256, serializeTransaction } from 'viem'
import type { Context } from '../../context.js'
import { cancelled, walletError } from '../../errors.js'
import { type SignRequest, typedDataJson, writeSignRequest } from '../../formats/ur/signing.js'
import { codesOf, FRAGMENT_BYTES, type Ur, type UrCodes } from '../../formats/ur/ur.js'
import type { EthereumTransaction } from '../../network/fees.js'
import { chainIdOf, hashTyped, type TypedRequest, type TypedStruct } from '../../safe/transaction.js'
import type { QrWallet } from '../../store/wallets.js'
import { fields, plural } from '../../view/layout.js'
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

const rowsOf = (struct: TypedStruct): [string, string][] =>
  struct.fields.map(({ name, value }) => [name, String(value)])

export function typedQrRequest(request: TypedRequest): QrRequest {
  const { domainHash, messageHash, digest } = hashTyped(request)
  const screens = [
    bold("Compare the fields on the device's screen with the review. If anything differs, reject."),
    ...(request.message.name === 'SafeTx'
      ? [
          ...fields(rowsOf(request.domain)),
          'A Keystone 3 also shows these. AirGap Vault shows no hash.',
          ...fields([
            ['Domain Hash', domainHash],
            ['Message Hash', messageHash],
            ['SafeTxHash', digest],
          ]),
        ]
      : fields([request.domain, request.message].flatMap(rowsOf))),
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

function fragmentBytesFor({ terminal }: Context): number {
  // A character of upper case takes five and a half bits, and a byte takes two of them.
  const characters = Math.floor((qrCapacity(terminal.size()) * 8) / 5.5)
  return Math.min(FRAGMENT_BYTES, Math.floor((characters - OVERHEAD_CHARACTERS) / 2))
}

/** Not any key: people follow a "y" with Enter, and a mouse wheel sends arrows. */
const endsAt = (key: string): boolean => /^ +$/.test(key) || key.includes(CTRL_C)

/** In codes that fit the terminal, until Space is pressed. */
export async function showRequest(context: Context, ur: Ur): Promise<void> {
  let fragmentBytes = 0
  let codes: UrCodes
  let number = 0
  function frame(): { code: string; caption: string } {
    const fitting = fragmentBytesFor(context)
    // Cutting it anew costs the device what it has scanned, so a terminal that has grown a little is not followed.
    if (fitting < fragmentBytes || fitting >= 2 * fragmentBytes) {
      fragmentBytes = fitting
      codes = codesOf(ur, fragmentBytes)
      number = 0
    }
    const caption = `Scan this with the device (${plural(codes.count, 'part')}), then press Space.`
    return { code: codes.code(++number), caption }
  }
  const key = await animateQr(context, context.terminal.stderr, { frame, frameMs: FRAME_MS, endsAt })
  if (key.includes(CTRL_C)) throw cancelled()
}
