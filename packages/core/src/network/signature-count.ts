import { type Address, type Hex, parseAbi } from 'viem'
import { falseSignature } from '../errors.js'
import { safeAbi } from '../safe/abi.js'
import type { SignedPayload } from '../safe/proposal.js'
import {
  approvalBy,
  contractPayload,
  isByKey,
  keySigners,
  kindOf,
  type OwnerSignature,
  signerOf,
} from '../safe/signatures.js'
import { isAtLeast } from '../safe/versions.js'
import { view } from './eth.js'
import type { Rpc } from './rpc.js'
import type { SafeState } from './safe-state.js'

const byHashAbi = parseAbi(['function isValidSignature(bytes32 hash, bytes signature) view returns (bytes4)'])
const byDataAbi = parseAbi(['function isValidSignature(bytes data, bytes signature) view returns (bytes4)'])

export interface LeftOutSignature extends OwnerSignature {
  reason: string
  /** True when the signature is not what it claims to be, rather than merely of no use. */
  isFalse: boolean
}

export interface SignatureCount {
  /** One for each current owner who has signed, or has approved on chain. */
  counted: OwnerSignature[]
  /** Offline: made by the signer's key for this hash, though nothing shows that the signer is an owner today. */
  unchecked: OwnerSignature[]
  /** Offline: approvals and contract signatures, which anyone can write in another's name. */
  claimed: OwnerSignature[]
  leftOut: LeftOutSignature[]
  /** The owners who have called `approveHash`. */
  approvers: Address[]
}

/** Asks a contract through EIP-1271, in the form that takes a hash or in the older one that takes bytes. */
export async function contractAccepts(
  rpc: Rpc,
  target: { to: Address; from?: Address },
  signed: { hash: Hex } | { data: Hex },
  signature: Hex,
): Promise<boolean> {
  return 'hash' in signed
    ? (await view(rpc, { ...target, abi: byHashAbi }, 'isValidSignature', [signed.hash, signature])) === '0x1626ba7e'
    : (await view(rpc, { ...target, abi: byDataAbi }, 'isValidSignature', [signed.data, signature])) === '0x20c13b0b'
}

/** Asks a contract owner exactly as this version of the Safe will. */
function ownerAccepts(rpc: Rpc, safe: SafeState, { hash, data }: SignedPayload, by: OwnerSignature): Promise<boolean> {
  const signed = isAtLeast(safe.version, '1.5.0') ? { hash } : { data }
  return contractAccepts(rpc, { to: by.signer, from: safe.domain.safe }, signed, contractPayload(by.signature))
}

const oncePerSigner = (signatures: readonly OwnerSignature[]): OwnerSignature[] =>
  signatures.filter(({ signer }, index) => signatures.findIndex((other) => other.signer === signer) === index)

/** Checks each signature against the hash and, given the chain, against the Safe as it is now. */
export async function countSignatures(
  signed: SignedPayload,
  signatures: readonly OwnerSignature[],
  live: { rpc: Rpc; safe: SafeState } | undefined,
  knownApprovers?: Address[],
): Promise<SignatureCount> {
  const recovered = await Promise.all(signatures.map(({ signature }) => signerOf(signed.hash, signature)))
  const hasApproved = async (owner: Address): Promise<boolean> =>
    Boolean(
      live &&
        (await view(live.rpc, { to: live.safe.domain.safe, abi: safeAbi }, 'approvedHashes', [owner, signed.hash])),
    )
  const owners = live?.safe.owners ?? []
  const approvals =
    knownApprovers ?? Promise.all(owners.map(hasApproved)).then((flags) => owners.filter((_, index) => flags[index]))

  async function faultOf(entry: OwnerSignature, index: number): Promise<LeftOutSignature | undefined> {
    const { signer, signature } = entry
    const fault = (reason: string, isFalse = false): LeftOutSignature => ({ signer, signature, reason, isFalse })
    const kind = kindOf(signature)
    if (kind === undefined) return fault('it is not a signature that a Safe reads', true)
    if (recovered[index] !== signer) return fault('it was not made by that signer for this hash', true)
    if (!live) return undefined
    if (!owners.includes(signer)) return fault('the signer is not a current owner')
    if (kind === 'eth_sign' && !isAtLeast(live.safe.version, '1.1.0'))
      return fault('Safe 1.0.0 does not read eth_sign signatures')
    if (kind === 'approval' && !(await approvals).includes(signer))
      return fault('the owner has not approved the hash on chain')
    if (kind === 'contract' && !(await ownerAccepts(live.rpc, live.safe, signed, entry)))
      return fault('the owner contract does not accept it', true)
    return undefined
  }

  const [faults, approvers] = await Promise.all([Promise.all(signatures.map(faultOf)), approvals])
  const sound = signatures.filter((_, index) => !faults[index]).map(({ signer, signature }) => ({ signer, signature }))
  const signedByKey = keySigners(sound)
  return {
    counted: live ? oncePerSigner([...sound, ...approvers.map(approvalBy)]) : [],
    unchecked: live ? [] : oncePerSigner(sound.filter(isByKey)),
    claimed: live ? [] : oncePerSigner(sound.filter(({ signer }) => !signedByKey.includes(signer))),
    leftOut: faults.filter((fault) => fault !== undefined),
    approvers,
  }
}

export function assertNoneFalse(leftOut: readonly LeftOutSignature[], source: string): void {
  const forged = leftOut.find(({ isFalse }) => isFalse)
  if (!forged) return
  throw falseSignature(
    `The signature of ${forged.signer} in ${source} is false: ${forged.reason}.`,
    'Nothing was stored. Ask the sender for a new export.',
  )
}

/** As much of the check as needs no chain. */
export async function assertKeySignatures(
  signed: SignedPayload,
  signatures: readonly OwnerSignature[],
  source: string,
): Promise<void> {
  assertNoneFalse((await countSignatures(signed, signatures, undefined)).leftOut, source)
}

export const withoutLeftOut = <T extends OwnerSignature>(
  signatures: readonly T[],
  leftOut: readonly LeftOutSignature[],
): T[] =>
  signatures.filter(
    (entry) => !leftOut.some(({ signer, signature }) => signer === entry.signer && signature === entry.signature),
  )
