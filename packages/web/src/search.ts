import type { SearchAddon } from '@xterm/addon-search'
import { byId } from './dom.js'
import type { Tab } from './tab.js'

/** Wires the search bar, and returns what opens it. */
export function setUpSearch(current: () => Tab): () => void {
  const [bar, text] = [byId('search'), byId<HTMLInputElement>('search-text')]
  const addons = new WeakMap<Tab, SearchAddon>()

  async function find(direction: 'findNext' | 'findPrevious', incremental = false): Promise<void> {
    const { SearchAddon } = await import('@xterm/addon-search')
    const tab = current()
    const addon = addons.get(tab) ?? new SearchAddon()
    if (!addons.has(tab)) tab.xterm.loadAddon(addon)
    addons.set(tab, addon)
    const found = addon[direction](text.value, { incremental })
    byId('search-result').textContent = found || text.value === '' ? '' : 'Not found'
  }
  function open(): void {
    bar.hidden = false
    text.focus()
    text.select()
  }
  function close(): void {
    bar.hidden = true
    current().xterm.focus()
  }

  text.oninput = () => find('findNext', true)
  text.onkeydown = ({ key, shiftKey }) => {
    if (key === 'Enter') void find(shiftKey ? 'findPrevious' : 'findNext')
    if (key === 'Escape') close()
  }
  byId('search-next').onclick = () => find('findNext')
  byId('search-previous').onclick = () => find('findPrevious')
  byId('open-search').onclick = open
  byId('close-search').onclick = close
  return open
}
