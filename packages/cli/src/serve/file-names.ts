import { badInput, harmless } from '@safe-cli/core/adapter'

const MOST_BYTES = 200
const WINDOWS_DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)/i

/** The name for an upload: one that can be seen and typed, is not hidden or taken for a flag, and suits any system. */
export function uploadName(given: string): string {
  if (/[/\\]/.test(given)) throw badInput('Its name has a folder in it.', 'Rename it.')
  if (Buffer.byteLength(given) > MOST_BYTES) throw badInput(`Its name is over ${MOST_BYTES} bytes.`, 'Rename it.')
  const name = harmless(given)
    .normalize('NFC')
    .replace(/[<>:"|?*]/g, '-')
    .replace(/^[-. ]+|[. ]+$/g, '')
  if (name === '') throw badInput('It has no name that can be used.', 'Rename it.')
  return WINDOWS_DEVICE.test(name) ? `file-${name}` : name
}
