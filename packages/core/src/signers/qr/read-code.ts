import type { Context } from '../../context.js'
import { badInput, hasCode } from '../../errors.js'
import { isPicture, isUr } from '../../formats/file-kind.js'
import { findQr, qrInPicture } from '../../formats/qr-read.js'
import { decodeText, MAX_FILE_BYTES } from '../../formats/text.js'
import { typedPath } from '../../formats/typed-path.js'
import { readUr, stillMissing, type Ur, UrReader } from '../../formats/ur/ur.js'
import { plural } from '../../view/layout.js'
import { throwIfCancelled } from '../../waiting.js'

// What a QR wallet shows, as text, in a picture or through the camera.

/** No error quotes the reference: it may be a key that was given by mistake. */
async function textBehind({ files, terminal, images }: Context, reference: string): Promise<string> {
  if (isUr(reference)) return reference
  const bytes = await (reference === '-' ? terminal.readPiped(MAX_FILE_BYTES) : files.read(reference, MAX_FILE_BYTES))
  if (!bytes) throw badInput('That is neither "ur:" text nor a file.', "Give the code's text, or a picture of it.")
  return isPicture(bytes)
    ? qrInPicture(images, bytes, reference === '-' ? 'The input' : reference)
    : decodeText(bytes, 'The file')
}

/** Text, files and pictures, over which the parts may be spread. */
export const readCode = async (context: Context, references: readonly string[]): Promise<Ur> =>
  readUr(await Promise.all(references.map((reference) => textBehind(context, reference))))

/** Codes of any other kind are ignored. */
export async function scanCode({ images, ui, signal }: Context): Promise<Ur> {
  if (!images) throw badInput('There is no camera here.', "Give the code's text.")
  const reader = new UrReader()
  const label = (): string =>
    `Show the device's code to the camera (${plural(reader.missing, 'part')} to go). Ctrl-C stops`
  await ui.progress(label, () =>
    images.watchCamera((picture) => {
      const text = findQr(picture, false)
      if (text && isUr(text)) reader.add(text)
      return reader.result !== undefined
    }, signal),
  )
  throwIfCancelled(signal)
  return reader.result as Ur
}

async function typeCode(context: Context, secret: boolean): Promise<Ur> {
  const { ui } = context
  const reader = new UrReader()
  const question = { message: 'Paste its text (ur:…), or name a picture of it' }
  for (;;) {
    const answer = await (secret ? ui.password(question) : ui.text(question))
    if (answer.trim() === '') throw badInput('No code was given.', 'Ctrl-C stops.')
    reader.add(await textBehind(context, isUr(answer) ? answer : typedPath(context, answer.trim())))
    if (reader.result) return reader.result
    ui.alert([stillMissing(reader)])
  }
}

interface CodeQuestion<T> {
  message: string
  read(ur: Ur): T
  /** It is typed unseen. */
  secret?: boolean
  showAgain?(): Promise<void>
}

/** Asks until `read` takes a code, so that a slip does not cost the device's work. */
export async function askForCode<T>(context: Context, question: CodeQuestion<T>): Promise<T> {
  const { ui, images } = context
  const { message, read, secret = false, showAgain } = question
  const choices = [
    ...((await images?.hasCamera?.()) ? [{ value: 'camera', label: 'Scan it with the camera' }] : []),
    { value: 'type', label: 'Paste its text, or name a picture' },
    ...(showAgain ? [{ value: 'again', label: 'Show the request again' }] : []),
  ]
  for (;;) {
    const way = choices.length > 1 ? await ui.select({ message, choices }) : 'type'
    try {
      if (way === 'again') await showAgain?.()
      else return read(await (way === 'camera' ? scanCode(context) : typeCode(context, secret)))
    } catch (error) {
      if (!hasCode(error, 'bad-input') && !hasCode(error, 'false-signature')) throw error
      ui.warn(`${error.message} ${error.hint}`)
    }
  }
}
