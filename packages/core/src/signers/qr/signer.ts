import type { Hex } from 'viem'
import type { Context } from '../../context.js'
import { assertAnswers, readSignReply } from '../../formats/ur/signing.js'
import type { Ur } from '../../formats/ur/ur.js'
import { withGas } from '../../network/fees.js'
import type { QrWallet } from '../../store/wallets.js'
import { withParity } from '../parity.js'
import { assertReachable } from '../reachable.js'
import type { Signer } from '../signer.js'
import { transactionFields } from '../transaction-fields.js'
import { askForCode } from './read-code.js'
import { type QrRequest, showRequest, transactionQrRequest, typedQrRequest, urOf } from './request.js'

export function qrSigner(context: Context, wallet: QrWallet): Signer {
  async function sign(request: QrRequest): Promise<Hex> {
    await assertReachable(context, wallet)
    const ur = urOf(request, wallet)
    async function show(): Promise<void> {
      await showRequest(context, ur)
      // Afterwards, so that they are in sight while the device asks.
      context.ui.alert(request.screens)
    }
    function read(code: Ur): Uint8Array {
      const reply = readSignReply(code)
      assertAnswers(reply, request.digest)
      return reply.signature.subarray(0, 64)
    }
    await show()
    const message = 'Once the device has signed, it shows a reply'
    return withParity(await askForCode(context, { message, read, showAgain: show }), request.digest, wallet.address)
  }

  return {
    signTyped: ({ value: request }) => sign(typedQrRequest(request)),
    async signTransaction(call, gasFields) {
      const transaction = withGas(call.value, gasFields)
      return sign(transactionQrRequest(transaction, await transactionFields(context, transaction, 'device')))
    },
  }
}
