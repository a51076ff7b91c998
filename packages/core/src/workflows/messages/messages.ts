import type { Hex } from 'viem'
import type { Context } from '../../context.js'
import { badInput, falseHash, quote, transactionNotFound } from '../../errors.js'
import { hashesOfMessage, readMessage, type SafeMessage, signedOfMessage } from '../../formats/message.js'
import { readWalletLink } from '../../formats/wallet-link.js'
import { type SafeOnChain, snapshotOf } from '../../network/safe-state.js'
import {
  assertKeySignatures,
  countSignatures,
  type SignatureCount,
  withoutLeftOut,
} from '../../network/signature-count.js'
import { type CollectedSignature, mergeSignatures } from '../../safe/proposal.js'
import { packSignatures } from '../../safe/signatures.js'
import { signsChainId } from '../../safe/versions.js'
import { listMessages, saveMessage } from '../../store/messages.js'
import { isSandbox } from '../../store/sandbox.js'
import { openAccount, versionOf } from '../propose/propose.js'
import { resolveAccount } from '../resolve/accounts.js'
import { readJson } from '../resolve/files.js'
import { openSafe } from '../status/status.js'
import { type ContentInput, hasContent, readContent } from './content.js'

export interface MessageStatus extends SafeOnChain {
  message: SafeMessage
  signatureCount: SignatureCount
  /** What the Safe's `isValidSignature` takes, once enough owners have signed. */
  signature?: Hex
}

export async function newMessage(
  context: Context,
  safe: string,
  input: ContentInput & { safeVersion?: string },
): Promise<SafeMessage> {
  const content = await readContent(context, input)
  const account = await openAccount(context, await resolveAccount(context, safe))
  const version = versionOf(account, input.safeVersion)
  const domain = { chainId: account.chain.chainId, safe: account.address, signsChainId: signsChainId(version) }
  const { safeMessageHash } = hashesOfMessage(domain, content)
  return { ...domain, safeMessageHash, content, signatures: [], createdAt: new Date().toISOString() }
}

export async function readMessageFile(context: Context, reference: string): Promise<SafeMessage> {
  const { label, json } = await readJson(context, reference, 'message')
  const message = readMessage(json, label)
  await assertKeySignatures(signedOfMessage(message), message.signatures, label)
  return message
}

/** A stored message, or one from a file or from flags joined with what is stored of it. */
export async function resolveMessage(context: Context, given: string, input?: ContentInput): Promise<SafeMessage> {
  const isNew = input !== undefined && hasContent(input)
  const reference = (!isNew && readWalletLink(given)?.hash) || given
  if (isNew || !/^0x[0-9a-f]{1,64}$/i.test(reference)) {
    const message = await (isNew ? newMessage(context, reference, input) : readMessageFile(context, reference))
    const [held] = await listMessages(context.storage, { ...message, hashPrefix: message.safeMessageHash })
    return { ...message, ...held, signatures: mergeSignatures(held?.signatures ?? [], message.signatures) }
  }
  const [message, another] = await listMessages(context.storage, { hashPrefix: reference.toLowerCase() })
  if (!message)
    throw transactionNotFound(
      `No stored message matches ${quote(reference)}.`,
      'See `safe message list`, or run `safe message pull`.',
    )
  if (another) throw badInput(`${quote(reference)} matches several messages.`, 'Give more of the hash.')
  return message
}

export async function readMessageStatus(
  context: Context,
  message: SafeMessage,
  known?: SafeOnChain,
): Promise<MessageStatus> {
  const { chain, live } = known ?? (await openSafe(context, message))
  if (message.signsChainId !== (live?.safe.domain.signsChainId ?? (isSandbox(message) || message.signsChainId))) {
    throw falseHash(
      "This message's hash is not the one that the Safe computes for it.",
      'It was made for another version of the Safe. Make it again.',
    )
  }
  const signatureCount = await countSignatures(signedOfMessage(message, live?.safe.version), message.signatures, live)
  const isReady = live && signatureCount.counted.length >= live.safe.threshold
  const signature = isReady ? packSignatures(signatureCount.counted.slice(0, live.safe.threshold)) : undefined
  return { chain, live, message, signatureCount, signature }
}

/** Stores the signatures that passed their checks, and counts again. */
export async function keepMessage(
  context: Context,
  status: MessageStatus,
  added: readonly CollectedSignature[] = [],
): Promise<MessageStatus> {
  const { message, signatureCount, live } = status
  const checked = { ...message, signatures: [...withoutLeftOut(message.signatures, signatureCount.leftOut), ...added] }
  const proven = signatureCount.leftOut.filter(({ isFalse }) => isFalse)
  const saved = await saveMessage(context.storage, checked, (merged) => ({
    ...merged,
    signatures: withoutLeftOut(merged.signatures, proven),
    snapshot: live ? snapshotOf(live.safe) : merged.snapshot,
  }))
  return readMessageStatus(context, saved, status)
}

export const messageFields = ({ message, signatureCount, live, signature }: MessageStatus): object => ({
  ...hashesOfMessage(message, message.content),
  ...{ safeAddress: message.safe, chainId: message.chainId, signature },
  currentSignatures: signatureCount.counted.length,
  uncheckedSignatures: signatureCount.unchecked.length,
  claimedSignatures: signatureCount.claimed.length,
  requiredSignatures: (live?.safe ?? message.snapshot)?.threshold ?? null,
})
