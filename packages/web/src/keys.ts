import { byId } from './dom.js'
import { notify } from './notices.js'
import type { Tab } from './tab.js'
import { addQuickKeys, copyText, handleTerminalKey, isCommandKey, takeKey } from './terminal-keys.js'

/** What the keys act on. */
interface Tabs {
  readonly current: Tab
  readonly backend: { onNew(): void }
  select(index: number): void
}

const say = (text: string): void => void notify('clipboard', text)

export const copy = (text: string): Promise<void> => copyText(text, say)

/** Handles the page's own shortcuts. It returns false for a key that the terminal must not get. */
export function handleShortcut(event: KeyboardEvent, tabs: Tabs, openSearch: () => void): boolean {
  if (isCommandKey(event) && event.code === 'KeyF' && (event.shiftKey || event.metaKey))
    return takeKey(event, openSearch)
  // By the character, since on some keyboards Alt and a digit types a bracket.
  const withAlt = event.altKey && !event.ctrlKey ? event.key : ''
  if (withAlt === 't') return takeKey(event, () => tabs.backend.onNew())
  if (/^[1-9]$/.test(withAlt)) return takeKey(event, () => tabs.select(Number(withAlt) - 1))
  return handleTerminalKey(event, tabs.current, say)
}

export const setUpQuickKeys = (tabs: Tabs): void => addQuickKeys(byId('quick-keys'), () => tabs.current, say)
