import { element } from './dom.js'

/** Call it in the click itself, with nothing awaited before: Safari and Firefox refuse it any later. */
export async function tryToCopy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text)
    return true
  } catch {
    return false
  }
}

export const COPY_BY_HAND = 'The browser did not allow copying. Select all of this link, and copy it.'

export function fieldToCopy(value: string): HTMLElement {
  const field = element('textarea', { className: 'to-copy', value, readOnly: true, rows: 2, ariaLabel: 'The link' })
  field.onclick = field.onfocus = () => field.setSelectionRange(0, value.length)
  return field
}
