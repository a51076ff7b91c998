import type { Context } from '../../context.js'
import { badInput, hasCode, quote } from '../../errors.js'
import { FILE_KINDS, type FileKind, fileKindOf } from '../../formats/file-kind.js'
import { parseJson } from '../../formats/json.js'
import { decodeText, MAX_BACKUP_BYTES, MAX_FILE_BYTES } from '../../formats/text.js'
import { typedPath } from '../../formats/typed-path.js'
import { shellWord } from '../../view/layout.js'
import { askUntilValid } from '../../view/questions.js'

const PIPED = 'The input'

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
  return { label: PIPED, bytes }
}

/** Asks for a file until `read` takes it, and returns its path. */
export const askForPath = (
  context: Context,
  message: string,
  read: (path: string) => Promise<unknown> = (path) => readSource(context, path, MAX_BACKUP_BYTES),
): Promise<string> =>
  askUntilValid(context.ui, { message }, async (answer) => {
    const path = typedPath(context, answer)
    await read(path)
    return path
  })

/** Refuses a file that is plainly for another command, and names that command. Any other fault is the reader's to find. */
export function assertKind({ label, bytes }: Source, taken: readonly FileKind[]): void {
  const kind = fileKindOf(bytes, taken)
  if (kind === undefined || taken.includes(kind)) return
  const { noun, command } = FILE_KINDS[kind]
  const wanted = FILE_KINDS[taken[0] ?? kind].noun
  const file = label === PIPED ? '-' : shellWord(label)
  throw badInput(`${label} is not ${wanted}: it looks like ${noun}.`, `Run \`safe ${command} ${file}\`.`)
}

/** A table may be of two kinds at once, so its kind is guessed only once the reader has refused it. */
export async function readAs<T>(source: Source, taken: readonly FileKind[], read: () => T | Promise<T>): Promise<T> {
  try {
    return await read()
  } catch (error) {
    if (hasCode(error, 'bad-input')) assertKind(source, taken)
    throw error
  }
}

export const textOfSource = ({ bytes, label }: Source): string => decodeText(bytes, label)

/** JSON given as text, in a file or piped in. */
export async function readJson(
  context: Context,
  reference: string,
  kind: FileKind,
): Promise<{ label: string; json: unknown }> {
  const source = reference.trimStart().startsWith('{') ? undefined : await readSource(context, reference)
  if (source) assertKind(source, [kind])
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
