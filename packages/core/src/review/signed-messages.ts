import type { Hex } from 'viem'
import type { Context } from '../context.js'
import { unlessThrows } from '../errors.js'
import { type Content, contentFrom, rawHashOf } from '../formats/message-content.js'
import type { SafeOnChain } from '../network/safe-state.js'
import { messageRequest } from '../safe/message.js'
import type { Proposal } from '../safe/proposal.js'
import { hashTyped } from '../safe/transaction.js'
import { listMessages } from '../store/messages.js'
import type { ExplainedCall } from './decode/explain.js'
import { reviewMessage } from './message-review.js'
import type { SignedMessage } from './review-data.js'

/** Any more stay unknown. */
const MOST_MESSAGES = 20
const NO_SIGNATURES = { counted: [], unchecked: [], claimed: [], leftOut: [], approvers: [] }

/** Reviews the messages that the Safe marks as signed. One is known only if its hash is the one in the call. */
export async function reviewSignedMessages(
  context: Context,
  onChain: SafeOnChain,
  { chainId, safe, signsChainId, snapshot, createdAt, signedMessage }: Proposal,
  calls: readonly ExplainedCall[],
): Promise<SignedMessage[]> {
  const domain = { chainId, safe, signsChainId }
  const carried = unlessThrows(() => contentFrom(signedMessage, 'The message'))

  async function contentOf(rawMessageHash: Hex, safeMessageHash: Hex): Promise<Content | undefined> {
    if (carried !== undefined && rawHashOf(carried) === rawMessageHash) return carried
    return (await listMessages(context.storage, { chainId, safe, hashPrefix: safeMessageHash }))[0]?.content
  }

  async function reviewOf(call: string, rawMessageHash: Hex): Promise<SignedMessage[]> {
    const safeMessageHash = hashTyped(messageRequest(domain, rawMessageHash)).digest
    const content = await contentOf(rawMessageHash, safeMessageHash)
    if (content === undefined) return []
    const message = { ...domain, safeMessageHash, content, signatures: [], createdAt, snapshot }
    return [{ call, rawMessageHash, review: await reviewMessage(context, onChain, message, NO_SIGNATURES) }]
  }

  const marked = calls.flatMap(({ path, actions }) =>
    actions.flatMap((action) => (action.kind === 'message' && action.safe === safe ? [{ path, ...action }] : [])),
  )
  return (await Promise.all(marked.slice(0, MOST_MESSAGES).map(({ path, message }) => reviewOf(path, message)))).flat()
}
