import { badInput } from '../errors.js'
import { isObject } from '../is-object.js'
import type { CryptoPort } from '../ports/crypto.js'
import type { JsonObject } from '../ports/storage.js'
import { ENVELOPE_VERSION, type Envelope, envelopeSchema, openEnvelope, sealEnvelope } from './envelope.js'
import { checkFormat } from './export.js'
import { newerVersion } from './json.js'
import { utf8 } from './text.js'

const KIND = 'safe-cli-backup'
const FORMAT = 1

/** Stored documents by key, each with its own format version. */
export type Documents = Record<string, JsonObject>

export const writeBackup = async (crypto: CryptoPort, documents: Documents, password: string): Promise<object> => ({
  kind: KIND,
  formatVersion: FORMAT,
  envelope: await sealEnvelope(crypto, utf8(JSON.stringify(documents)), password, KIND),
})

export function readBackup(file: unknown, source: string): Envelope {
  if (!isObject(file) || file.kind !== KIND)
    throw badInput(`${source} is not a backup.`, 'Make one with `safe backup export`.')
  checkFormat(file.formatVersion, FORMAT, source)
  checkFormat(newerVersion(file.envelope, 'version', ENVELOPE_VERSION), ENVELOPE_VERSION, source)
  const envelope = envelopeSchema.safeParse(file.envelope)
  if (!envelope.success) throw badInput(`${source} is a damaged backup.`, 'Use another copy.')
  return envelope.data
}

/** `undefined` for a wrong password. */
export async function openBackup(
  crypto: CryptoPort,
  envelope: Envelope,
  password: string,
): Promise<Documents | undefined> {
  const bytes = await openEnvelope(crypto, envelope, password, KIND)
  return bytes && (JSON.parse(new TextDecoder().decode(bytes)) as Documents)
}
