import type { ITerminalOptions, ITheme } from '@xterm/xterm'
import { byId, keep, recall } from './dom.js'

interface Preferences {
  theme: string
  fontSize: number
  screenReader: boolean
}

const KEY = 'safe-preferences'

const THEMES: Record<'dark' | 'light', ITheme> = {
  dark: {
    background: '#10151a',
    foreground: '#dfe7ee',
    cursor: '#4ade80',
    selectionBackground: '#33507a',
    red: '#ff8080',
    green: '#4ade80',
    yellow: '#f2c94c',
    cyan: '#5fd0e8',
    brightBlack: '#7c8b99',
  },
  light: {
    background: '#ffffff',
    foreground: '#1b242c',
    cursor: '#116b36',
    cursorAccent: '#ffffff',
    selectionBackground: '#b9d5fb',
    red: '#b3261e',
    green: '#116b36',
    yellow: '#805b00',
    cyan: '#00617a',
    brightBlack: '#66747f',
  },
}

const systemIsLight = matchMedia('(prefers-color-scheme: light)')
// On a phone, small enough that a whole address fits on a line.
const defaults: Preferences = { theme: 'system', fontSize: innerWidth < 600 ? 11 : 14, screenReader: false }
let current = { ...defaults, ...recall<Preferences>('localStorage', KEY) }

const themeName = (): 'dark' | 'light' =>
  current.theme === 'light' || (current.theme === 'system' && systemIsLight.matches) ? 'light' : 'dark'

export const terminalOptions = (): ITerminalOptions => ({
  theme: THEMES[themeName()],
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
    document.documentElement.dataset.theme = themeName()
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
