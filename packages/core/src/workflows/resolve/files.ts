import type { Context } from '../../context.js'
import { badInput, quote } from '../../errors.js'
import { parseJson } from '../../formats/json.js'
import { decodeText, MAX_FILE_BYTES } from '../../formats/text.js'

export interface Source {
  /** How errors refer to it. */
  label: string
  bytes: Uint8Array
}

/** A file, or piped input for `-`. */
export async function readSource(context: Context, path: string, maxBytes = MAX_FILE_BYTES): Promise<Source> {
  if (path !== '-') {
    const bytes = await context.files.read(path, maxBytes)
    if (!bytes) throw badInput(`There is no file ${quote(path)}.`, 'Check the path.')
    return { label: path, bytes }
  }
  const bytes = await context.ui.progress('Reading input', () => context.terminal.readPiped(maxBytes))
  if (!bytes) throw badInput('Nothing is piped in.', 'Name a file in place of -.')
  if (bytes.length > maxBytes)
    throw badInput(`The input is over ${maxBytes / 2 ** 20} MB.`, 'Split it into smaller parts.')
  return { label: 'The input', bytes }
}

export const textOfSource = ({ bytes, label }: Source): string => decodeText(bytes, label)

/** JSON given as text, in a file or piped in. */
export async function readJson(context: Context, reference: string): Promise<{ label: string; json: unknown }> {
  const source = reference.trimStart().startsWith('{') ? undefined : await readSource(context, reference)
  const label = source?.label ?? 'The text'
  return { label, json: parseJson(source ? textOfSource(source) : reference, label) }
}

/** Overwrites as a redirection would, except a keystore or a backup: that may be the only copy of a key. */
export async function writeOutput({ files }: Context, path: string, content: Uint8Array): Promise<void> {
  const existing = path.startsWith('/dev/') ? undefined : await files.read(path, MAX_FILE_BYTES).catch(() => undefined)
  // Without its zero bytes, a file in UTF-16 matches too.
  if (existing && /"(ciphertext|sealed)"\s*:/i.test(new TextDecoder().decode(existing).replaceAll('\0', ''))) {
    throw badInput(`${quote(path)} holds an encrypted key.`, 'Write to another file.')
  }
  await files.write(path, content, { overwrite: true })
}
