import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { parseJson } from '../../formats/json.js'
import type { Content } from '../../formats/message-content.js'
import { detectText } from '../../formats/text.js'
import { readTypedData } from '../../formats/typed-data.js'
import { assertKind, readSource } from '../resolve/files.js'

const MAX_MESSAGE_BYTES = 2 ** 20

export interface ContentInput {
  text?: string
  file?: string
  typedData?: string
}

export const hasContent = ({ text, file, typedData }: ContentInput): boolean =>
  (text ?? file ?? typedData) !== undefined

export async function readContent(context: Context, { text, file, typedData }: ContentInput): Promise<Content> {
  const given = [text, file, typedData].filter((value) => value !== undefined).length
  if (given === 0 && context.ui.canAsk)
    return context.ui.text({
      message: 'The text of the message',
      validate: (answer) => (answer ? undefined : 'An answer is needed.'),
    })
  if (given !== 1)
    throw badInput(
      given === 0 ? 'No message is given.' : 'More than one message is given.',
      'Give one of --text, --file and --typed-data.',
    )
  if (text !== undefined) return text
  const { bytes, label } = await readSource(context, file ?? typedData ?? '', MAX_MESSAGE_BYTES)
  if (typedData !== undefined) assertKind({ bytes, label }, ['typed-data'])
  const decoded = detectText(bytes, label)
  if (decoded.guessed) throw badInput(`${label} is not Unicode, so its letters would be a guess.`, 'Save it as UTF-8.')
  if (typedData !== undefined) return readTypedData(parseJson(decoded.text, label), label)
  if (/\r|\n$/.test(decoded.text))
    context.ui.warn(`${label} ends in a line break or has Windows line breaks. They are signed as part of the message.`)
  return decoded.text
}
