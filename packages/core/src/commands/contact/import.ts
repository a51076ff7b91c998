import type { Run } from '../../command-line/declare.js'
import { merged } from '../../command-line/results/merged.js'
import { readAddressBookCsv } from '../../formats/address-book.js'
import { detectText } from '../../formats/text.js'
import { chainLookup } from '../../store/chain-names.js'
import { mergeContacts } from '../../store/merge.js'
import { readAs, readSource } from '../../workflows/resolve/files.js'
import type { importContacts } from './index.js'

export const run: Run<typeof importContacts> = async (context, input) => {
  const source = await readSource(context, input.file)
  const { bytes, label } = source
  const { text, guessed } = detectText(bytes, label, input.encoding)
  const lookUpChain = await chainLookup(context.storage)
  const contacts = await readAs(source, ['address-book'], () => readAddressBookCsv(text, label, lookUpChain))
  if (guessed)
    context.ui.warn(
      `${label} is not Unicode, and was read as Windows-1252. If names look wrong, remove them and give --encoding.`,
    )
  return merged('Contacts imported', { reports: { contacts: await mergeContacts(context.storage, contacts) } })
}
