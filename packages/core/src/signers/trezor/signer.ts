import { type Hex, hexToBytes, keccak256, serializeTransaction } from 'viem'
import type { Context } from '../../context.js'
import { walletError } from '../../errors.js'
import { type EthereumTransaction, withGas } from '../../network/fees.js'
import { hashTyped, type TypedRequest } from '../../safe/transaction.js'
import { isAtLeast } from '../../safe/versions.js'
import type { TrezorWallet } from '../../store/wallets.js'
import type { Line } from '../../view/text.js'
import { withParity } from '../parity.js'
import type { Signer } from '../signer.js'
import { transactionFields } from '../transaction-fields.js'
import { type Reply, type Trezor, withTrezor } from './device.js'
import { garbled, tooLarge } from './failures.js'
import * as messages from './messages.js'
import { type Message, TYPE } from './messages.js'
import { typedScreens } from './screens.js'

const OLD_FIRMWARE = { before: '2.6.0', mostBytes: 1024 }

/** The One takes two hashes. The others pull each type and field, and hash them themselves. */
async function signTyped(trezor: Trezor, path: string, request: TypedRequest): Promise<Uint8Array> {
  const hashes = hashTyped(request)
  function next({ type, fields }: Reply): Message | undefined {
    if (type === TYPE.EthereumTypedDataStructRequest) return messages.structAck(request, fields)
    return type === TYPE.EthereumTypedDataValueRequest ? messages.valueAck(request, fields) : undefined
  }
  const first = trezor.features.isModelOne
    ? messages.signTypedHash(path, hashes)
    : messages.signTypedData(path, request.message.name, hashes)
  const signature = (await trezor.call(first, TYPE.EthereumTypedDataSignature, next)).bytes(1)
  if (signature.length !== 65) throw garbled()
  return signature.subarray(0, 64)
}

async function signTransaction(trezor: Trezor, path: string, transaction: EthereumTransaction): Promise<Uint8Array> {
  let rest = hexToBytes(transaction.data).subarray(messages.FIRST_DATA_BYTES)
  function next({ type, fields }: Reply): Message | undefined {
    const wanted = type === TYPE.EthereumTxRequest ? fields.number(1) : 0
    if (wanted === 0) return undefined
    if (wanted > rest.length) throw garbled()
    const chunk = rest.subarray(0, wanted)
    rest = rest.subarray(wanted)
    return messages.message('EthereumTxAck', { 1: chunk })
  }
  const first = messages.signTransaction(path, transaction)
  return messages.transactionSignature(await trezor.call(first, TYPE.EthereumTxRequest, next))
}

function assertFits({ features }: Trezor, { message }: TypedRequest): void {
  if (features.isModelOne || isAtLeast(features.firmware, OLD_FIRMWARE.before)) return
  if (message.fields.some((field) => messages.valueBytes(field).length > OLD_FIRMWARE.mostBytes)) throw tooLarge()
}

export function trezorSigner(context: Context, { name, address, path }: TrezorWallet): Signer {
  const { ui } = context

  /** Every passphrase opens some wallet, so only the address tells that it was the right one. */
  async function assertAccount(trezor: Trezor): Promise<void> {
    const found = await ui.progress('Waiting for the Trezor', () => trezor.address(path))
    if (found === address) return
    throw walletError(
      `This Trezor has ${found} at ${path}, but ${name} is ${address}.`,
      'Each passphrase opens another wallet. Try again with the right one, or connect the right device.',
    )
  }

  async function confirmed(screens: Line[], digest: Hex, sign: () => Promise<Uint8Array>): Promise<Hex> {
    ui.alert(screens)
    return withParity(await ui.progress('Waiting for you on the Trezor', sign), digest, address)
  }

  return {
    signTyped: ({ value: request }) =>
      withTrezor(context, async (trezor) => {
        assertFits(trezor, request)
        await assertAccount(trezor)
        const hashes = hashTyped(request)
        const screens = typedScreens(trezor.features, request, hashes)
        return confirmed(screens, hashes.digest, () => signTyped(trezor, path, request))
      }),
    signTransaction: (call, gasFields) =>
      withTrezor(context, async (trezor) => {
        await assertAccount(trezor)
        const transaction = withGas(call.value, gasFields)
        const unknownCoin = 'A Trezor shows UNKN for a coin that it does not know.'
        const screens = [...(await transactionFields(context, transaction, 'Trezor')), unknownCoin]
        const digest = keccak256(serializeTransaction(transaction))
        return confirmed(screens, digest, () => signTransaction(trezor, path, transaction))
      }),
  }
}
