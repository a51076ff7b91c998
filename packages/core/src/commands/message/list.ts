import type { Run } from '../../command-line/declare.js'
import { contentJson } from '../../formats/message-content.js'
import { isByKey, type OwnerSignature, withClaimsMarked } from '../../safe/signatures.js'
import { listMessages } from '../../store/messages.js'
import { brief } from '../../view/harmless.js'
import { nextStep, shortHash, table } from '../../view/layout.js'
import { resolveAccount } from '../../workflows/resolve/accounts.js'
import type { list } from './index.js'

function heldWords(signatures: readonly OwnerSignature[]): string {
  const signed = signatures.filter(isByKey).length
  return signed === signatures.length ? `${signed}` : `${signed}, ${signatures.length - signed} claimed`
}

export const run: Run<typeof list> = async (context, input) => {
  const account = input.account === undefined ? undefined : await resolveAccount(context, input.account)
  const messages = await listMessages(context.storage, { chainId: account?.chain.chainId, safe: account?.address })
  const rows = messages.map(({ safeMessageHash, safe, signatures, content }) => [
    shortHash(safeMessageHash),
    safe,
    heldWords(signatures),
    brief(typeof content === 'string' ? content : content.primaryType, 15),
  ])
  const next = nextStep('message verify <hash>', 'To check the signatures held')
  return {
    message: 'Messages retrieved',
    data: {
      messages: messages.map(({ safeMessageHash, safe, chainId, content, signatures, createdAt }) => ({
        safeMessageHash,
        safeAddress: safe,
        chainId,
        message: contentJson(content),
        signatures: withClaimsMarked(signatures),
        createdAt,
      })),
    },
    view:
      rows.length > 0
        ? [...table(['Hash', 'Safe', 'Held', 'Message'], rows), next]
        : ['No messages found.', nextStep('message create')],
  }
}
