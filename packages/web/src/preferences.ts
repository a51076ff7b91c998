import type { ITerminalOptions } from '@xterm/xterm'
import { byId, keep, recall } from './dom.js'
import { fontSizeFor, systemIsLight, THEMES, themeNamed } from './themes.js'

interface Preferences {
  theme: string
  fontSize: number
  screenReader: boolean
}

const KEY = 'safe-preferences'

const defaults: Preferences = { theme: 'system', fontSize: fontSizeFor(innerWidth), screenReader: false }
let current = { ...defaults, ...recall<Preferences>('localStorage', KEY) }

export const terminalOptions = (): ITerminalOptions => ({
  theme: THEMES[themeNamed(current.theme)],
  fontSize: current.fontSize,
  screenReaderMode: current.screenReader,
})

async function describeStorage(): Promise<void> {
  const isPersistent = await navigator.storage?.persisted?.().catch(() => false)
  byId('storage-state').textContent = isPersistent
    ? "The browser has agreed to keep this page's data. Clearing site data still deletes it: keep a `backup export`."
    : "The browser may delete this page's data, keys included, when it is short of space. Keep a `backup export`."
}

/** Wires the settings dialog. `apply` is called whenever terminals must take new options. */
export function watchPreferences(apply: () => void): void {
  const dialog = byId<HTMLDialogElement>('settings')
  const theme = byId<HTMLSelectElement>('theme')
  const fontSize = byId<HTMLInputElement>('font-size')
  const screenReader = byId<HTMLInputElement>('screen-reader')
  function show(): void {
    theme.value = current.theme
    fontSize.valueAsNumber = current.fontSize
    screenReader.checked = current.screenReader
    document.documentElement.dataset.theme = themeNamed(current.theme)
    apply()
  }
  dialog.addEventListener('change', () => {
    const size = Math.min(Math.max(fontSize.valueAsNumber || defaults.fontSize, 8), 32)
    current = { theme: theme.value, fontSize: size, screenReader: screenReader.checked }
    keep('localStorage', KEY, current)
    show()
  })
  systemIsLight.addEventListener('change', show)
  byId('open-settings').onclick = () => {
    dialog.showModal()
    void describeStorage()
  }
  byId('close-settings').onclick = () => dialog.close()
  show()
}
