import type { Run } from '../../command-line/declare.js'
import { falseSignature, tooFewSignatures } from '../../errors.js'
import { rawHashOf } from '../../formats/message-content.js'
import { parseHex } from '../../formats/values.js'
import { connectTo } from '../../network/connect.js'
import type { LiveSafe } from '../../network/safe-state.js'
import { contractAccepts } from '../../network/signature-count.js'
import { done, unbroken } from '../../view/layout.js'
import { messageFields, readMessageStatus, resolveMessage } from '../../workflows/messages/messages.js'
import type { verify } from './index.js'

export const run: Run<typeof verify> = async (context, input) => {
  const message = await resolveMessage(context, input.message, input)
  await connectTo(context, message)
  const status = await readMessageStatus(context, message)
  const { rpc, safe } = status.live as LiveSafe
  // An empty signature asks whether the message was marked as signed on chain.
  const signature =
    input.signature === undefined ? (status.signature ?? '0x') : parseHex(input.signature, '--signature')
  const raw = rawHashOf(message.content)
  const signed = safe.domain.signsChainId ? { hash: raw } : { data: raw }
  if (!(await contractAccepts(rpc, { to: message.safe }, signed, signature))) {
    if (input.signature === undefined && !status.signature) {
      throw tooFewSignatures(
        `This message has ${status.signatureCount.counted.length} of the ${safe.threshold} signatures that it needs.`,
        'Have more owners run `safe message sign`.',
      )
    }
    const lacksHandler = safe.domain.signsChainId && !safe.fallbackHandler
    throw falseSignature(
      'The Safe does not accept this signature for this message.',
      lacksHandler ? 'It has no fallback handler, so it accepts none.' : 'Check the message, to the last character.',
    )
  }
  const words = 'The Safe accepts this signature'
  return {
    message: words,
    data: { ...messageFields(status), valid: true, signature },
    view: [done(`${words}:`), unbroken(signature)],
  }
}
