import { button, byId } from './dom.js'
import { notify } from './notices.js'
import type { Tab } from './tab.js'

/** What the keys act on. */
interface Tabs {
  readonly current: Tab
  readonly backend: { onNew(): void }
  select(index: number): void
}

const QUICK_KEYS: [label: string, sequence: string, name: string][] = [
  ['Tab', '\t', 'Tab'],
  ['↑', '\x1b[A', 'Up'],
  ['↓', '\x1b[B', 'Down'],
  ['←', '\x1b[D', 'Left'],
  ['→', '\x1b[C', 'Right'],
  ['--', '--', 'Two hyphens'],
  ['^C', '\x03', '^C, cancel'],
]

export const copy = (text: string): Promise<void> =>
  navigator.clipboard.writeText(text).catch(() => notify('clipboard', 'The browser did not allow copying.'))

/** Handles the page's own shortcuts. It returns false for a key that the terminal must not get. */
export function handleShortcut(event: KeyboardEvent, tabs: Tabs, openSearch: () => void): boolean {
  const { xterm, marks } = tabs.current
  const { code, altKey, shiftKey } = event
  const command = (event.ctrlKey || event.metaKey) && !altKey
  // Left to the browser: its own paste, and a way for the keyboard to get out of the terminal.
  if ((command && code === 'KeyV') || (shiftKey && code === 'Tab')) return false

  function actionFor(): (() => void) | undefined {
    if (command && code === 'KeyC' && (shiftKey || xterm.hasSelection())) {
      return () => {
        void copy(xterm.getSelection())
        xterm.clearSelection()
      }
    }
    if (command && code === 'KeyF' && (shiftKey || event.metaKey)) return openSearch
    if (command && (code === 'ArrowUp' || code === 'ArrowDown')) return () => marks.jump(code === 'ArrowUp' ? -1 : 1)
    // By the character, since on some keyboards Alt and a digit types a bracket.
    if (altKey && !event.ctrlKey && event.key === 't') return () => tabs.backend.onNew()
    if (altKey && !event.ctrlKey && /^[1-9]$/.test(event.key)) return () => tabs.select(Number(event.key) - 1)
    return undefined
  }
  const action = actionFor()
  if (!action) return true
  event.preventDefault()
  if (event.type === 'keydown') action()
  return false
}

export function setUpQuickKeys(tabs: Tabs): void {
  const paste = (): Promise<void> =>
    navigator.clipboard.readText().then(
      (text) => tabs.current.xterm.paste(text),
      () => notify('clipboard', 'The browser did not allow pasting.'),
    )
  const row = byId('quick-keys')
  for (const [label, sequence, ariaLabel] of QUICK_KEYS)
    row.append(button(label, () => tabs.current.xterm.input(sequence), { ariaLabel }))
  row.append(button('Paste', paste))
  // Taking the focus would close the on-screen keyboard.
  row.addEventListener('mousedown', (event) => event.preventDefault())
}
