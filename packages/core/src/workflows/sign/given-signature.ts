import { type Address, bytesToHex, type Hex, hashMessage } from 'viem'
import type { Context } from '../../context.js'
import { badInput, falseSignature } from '../../errors.js'
import { isPicture, isUr } from '../../formats/file-kind.js'
import { rawHashOf } from '../../formats/message-content.js'
import { readBareSignature } from '../../formats/signature.js'
import { MAX_FILE_BYTES } from '../../formats/text.js'
import { assertAnswers, readSignReply, type SignReply } from '../../formats/ur/signing.js'
import { readUr } from '../../formats/ur/ur.js'
import type { Review, TransactionReview } from '../../review/review-data.js'
import { verdictLines } from '../../review/view/verdict.js'
import { type BareSignature, readingsOf } from '../../safe/bare-signature.js'
import { keySigners, kindOf, type OwnerSignature } from '../../safe/signatures.js'
import { isAtLeast } from '../../safe/versions.js'
import { labelled, readLabels } from '../../store/address-book.js'
import { chainOrStandIn, listChains } from '../../store/chains.js'
import { listSafes, sameSafe } from '../../store/safes.js'
import { resolveAddress } from '../resolve/addresses.js'
import { readSource, type Source, textOfSource } from '../resolve/files.js'
import { type GateOptions, passGate } from './gate.js'
import type { Signed } from './signed.js'

/** A signature that was made by another program. */
export interface GivenSignature {
  bare: BareSignature
  /** A QR wallet's, which names its request. */
  reply?: SignReply
  /** Whose it is said to be, as typed. */
  signer?: string
}

const FILE_NAME = /\.(png|jpe?g|txt|ur)$/i

/** A name of another kind counts only if there is such a file, so that no error repeats a key given by mistake. */
async function namesFile({ files }: Context, text: string): Promise<boolean> {
  if (text === '-' || FILE_NAME.test(text)) return true
  if (isUr(text) || /[0-9a-f]{32}/i.test(text)) return false
  return (await files.read(text, MAX_FILE_BYTES).catch(() => undefined)) !== undefined
}

async function textOrCodeIn({ images }: Context, source: Source): Promise<string> {
  if (!isPicture(source.bytes)) return textOfSource(source)
  return (await import('../../formats/qr-read.js')).qrInPicture(images, source.bytes, source.label)
}

export async function readGivenSignature(
  context: Context,
  { signature, signer }: { signature?: string; signer?: string },
): Promise<GivenSignature> {
  if (signature === undefined) {
    throw badInput('--signer applies only to --signature.', 'Choose a wallet with --wallet.')
  }
  if (context.options.wallet !== undefined || context.options.keystore !== undefined) {
    throw badInput('--signature is signed already, and needs no wallet.', 'Leave out --wallet and --keystore.')
  }
  const source = (await namesFile(context, signature)) ? await readSource(context, signature) : undefined
  const text = source ? await textOrCodeIn(context, source) : signature
  if (!isUr(text)) return { bare: readBareSignature(text, '--signature'), signer }
  const reply = readSignReply(readUr([text]))
  const bare = readBareSignature(bytesToHex(reply.signature), "The reply's signature")
  return { bare, signer, reply }
}

/** From the chain. Offline, from what came with the transaction or message, or else from the saved Safe. */
async function knownSettings(
  { storage }: Context,
  review: Review,
): Promise<{ owners?: readonly Address[]; version?: string }> {
  const { snapshot, chainId, safe } = review.kind === 'message' ? review.message : review.transaction
  const known = review.safeState ?? snapshot
  if (known) return known
  const saved = (await listSafes(storage)).find((each) => sameSafe(each, { chainId, address: safe }))
  return saved?.creation ?? { version: saved?.version }
}

/** Names the mistake, where one of the expected keys has signed something near to the hash. */
async function hintFor(review: Review, hash: Hex, bare: BareSignature, expected: readonly Address[]): Promise<string> {
  const isOver = async (other: Hex): Promise<boolean> =>
    (await readingsOf(other, bare)).some(({ signer }) => expected.includes(signer))
  const group = review.kind === 'message' ? 'message' : 'tx'
  const remedy = `Have an owner sign what \`safe ${group} export --format eip712\` writes, or the 32 bytes ${hash}.`
  if (await isOver(hashMessage(hash))) return `It is over the hash as text, which no Safe reads. ${remedy}`
  if (review.kind === 'message' && (await isOver(rawHashOf(review.message.content))))
    return `It is over the message itself, and not the Safe's wrapping of it. ${remedy}`
  return `Another key made it, or it is for something else. ${remedy}`
}

/** The form of the signature that gives an owner. */
async function ownersReading(
  context: Context,
  review: Review,
  { bare, reply }: GivenSignature,
  named: Address | undefined,
): Promise<OwnerSignature> {
  const hash = review.kind === 'message' ? review.message.safeMessageHash : review.transaction.safeTxHash
  if (reply) assertAnswers(reply, hash)
  const { owners, version } = await knownSettings(context, review)
  const expected = named ? [named] : owners
  if (!expected) {
    throw badInput(
      "The Safe's owners are not known offline, so whose signature this is cannot be told.",
      'Name the owner who made it with --signer <address>.',
    )
  }
  const reading = (await readingsOf(hash, bare)).find(({ signer }) => expected.includes(signer))
  if (!reading) {
    const known = review.safeState ? 'an owner of this Safe' : 'one of the owners known offline'
    throw falseSignature(
      `The signature was not made by ${named ?? known} for this ${review.kind}.`,
      `Nothing was stored. ${await hintFor(review, hash, bare, expected)}`,
    )
  }
  if (owners?.includes(reading.signer) === false) {
    if (review.safeState) {
      throw falseSignature(
        `${reading.signer} made the signature, and is not an owner of this Safe.`,
        'Nothing was stored. `safe account info` lists the owners.',
      )
    }
    context.ui.warn(`${reading.signer} is not among the owners known offline.`)
  }
  if (kindOf(reading.signature) === 'eth_sign' && version && !isAtLeast(version, '1.1.0')) {
    throw falseSignature(
      `Safe ${version} does not read a signature that was made as a personal message.`,
      'Nothing was stored. Sign the typed data, or the hash itself.',
    )
  }
  return reading
}

/** Finds whose the signature is, shows the review, and asks. No danger is asked about for one that would be refused. */
export async function takeSignature(
  context: Context,
  given: GivenSignature,
  review: Review,
  options: GateOptions,
  outer?: TransactionReview,
): Promise<Signed> {
  const { storage, ui } = context
  const chain = chainOrStandIn(await listChains(storage), review.chain.chainId)
  const named = given.signer === undefined ? undefined : await resolveAddress(context, chain, given.signer, '--signer')
  const { signer, signature } = await ownersReading(context, review, given, named)
  await passGate(context, review, options, outer)
  const name = labelled(await readLabels(storage, chain), signer)
  ui.show(verdictLines(review, outer))
  const { counted, unchecked } = review.signatureCount
  if (keySigners([...counted, ...unchecked]).includes(signer))
    return { signer, words: `Already signed by ${name}`, added: [] }
  await ui.confirm(`Add the signature of ${name}?`)
  return { signer, words: `Signed by ${name}`, added: [{ signer, signature, signedAt: new Date().toISOString() }] }
}
