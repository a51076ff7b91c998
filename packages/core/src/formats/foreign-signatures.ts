import { concatHex, pad, size } from 'viem'
import { badInput } from '../errors.js'
import { asObject, isObject } from '../is-object.js'
import type { CollectedSignature } from '../safe/proposal.js'
import { word } from '../safe/slots.js'
import { readSignatures } from './export.js'
import { parseAddress, parseHex } from './values.js'

/** Safe's SDK keeps only a contract's own bytes. Standing alone, they follow the owner, their offset and their length. */
function contractSignature(signer: unknown, data: unknown, source: string): string {
  const owner = parseAddress(signer, `A signer in ${source}`)
  const payload = parseHex(data, `The signature of ${owner} in ${source}`)
  return concatHex([pad(owner), word(65), '0x00', word(size(payload)), payload])
}

function entriesOf(held: unknown, source: string): Record<string, unknown>[] {
  if (Array.isArray(held)) return held.map(asObject)
  if (!isObject(held)) throw badInput(`The signatures in ${source} are not a list.`, 'Ask for a new export.')
  return Object.entries(held).map(([signer, entry]) => ({ signer, ...(isObject(entry) ? entry : { data: entry }) }))
}

/** The service's confirmations, the SDK's signatures, or signatures by their signers. All are still only claims. */
export function readForeignSignatures(held: unknown, source: string): CollectedSignature[] {
  const entries = entriesOf(held, source)
    // The service lists an approval with no signature. Those are read from the chain.
    .filter(({ signature }) => signature !== null)
    .map(({ owner, signer = owner, data, signature = data, isContractSignature, submissionDate }) => ({
      signer,
      signature: isContractSignature === true ? contractSignature(signer, signature, source) : signature,
      signedAt: submissionDate,
    }))
  return readSignatures(entries, source)
}
