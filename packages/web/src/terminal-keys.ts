import { button } from './dom.js'
import type { Tab } from './tab.js'

type Say = (text: string) => void

const QUICK_KEYS: [label: string, sequence: string, name: string][] = [
  ['Tab', '\t', 'Tab'],
  ['↑', '\x1b[A', 'Up'],
  ['↓', '\x1b[B', 'Down'],
  ['←', '\x1b[D', 'Left'],
  ['→', '\x1b[C', 'Right'],
  ['--', '--', 'Two hyphens'],
  ['^C', '\x03', '^C, cancel'],
]

export const copyText = (text: string, say: Say): Promise<void> =>
  navigator.clipboard.writeText(text).catch(() => say('The browser did not allow copying.'))

export const isCommandKey = ({ ctrlKey, metaKey, altKey }: KeyboardEvent): boolean => (ctrlKey || metaKey) && !altKey

/** Runs a shortcut once for its key, and keeps the key from the browser and the terminal. */
export function takeKey(event: KeyboardEvent, action: () => void): false {
  event.preventDefault()
  if (event.type === 'keydown') action()
  return false
}

/** Handles the shortcuts of one terminal. It returns false for a key that the terminal must not get. */
export function handleTerminalKey(event: KeyboardEvent, { xterm, marks }: Tab, say: Say): boolean {
  const { code, shiftKey } = event
  const command = isCommandKey(event)
  // Left to the browser: its own paste, and a way for the keyboard to get out of the terminal.
  if ((command && code === 'KeyV') || (shiftKey && code === 'Tab')) return false
  if (command && code === 'KeyC' && (shiftKey || xterm.hasSelection())) {
    return takeKey(event, () => {
      void copyText(xterm.getSelection(), say)
      xterm.clearSelection()
    })
  }
  if (command && (code === 'ArrowUp' || code === 'ArrowDown'))
    return takeKey(event, () => marks.jump(code === 'ArrowUp' ? -1 : 1))
  return true
}

/** The keys that a phone's keyboard lacks. */
export function addQuickKeys(row: HTMLElement, current: () => Tab, say: Say): void {
  const paste = (): Promise<void> =>
    navigator.clipboard.readText().then(
      (text) => current().xterm.paste(text),
      () => say('The browser did not allow pasting.'),
    )
  for (const [label, sequence, ariaLabel] of QUICK_KEYS)
    row.append(button(label, () => current().xterm.input(sequence), { ariaLabel }))
  row.append(button('Paste', paste))
  // Taking the focus would close the on-screen keyboard.
  row.addEventListener('mousedown', (event) => event.preventDefault())
}
