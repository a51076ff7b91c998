import { harmless, messageOf } from '@safe-cli/core/adapter'
import xtermCss from '@xterm/xterm/css/xterm.css?inline'
import { button, element } from '../dom.js'
import { isExplorerLink } from '../explorer-link.js'
import panelCss from '../panel/panel.css?inline'
import pageCss from '../style.css?inline'
import { Tab } from '../tab.js'
import { addQuickKeys, handleTerminalKey } from '../terminal-keys.js'
import { fontSizeFor, systemIsLight, THEMES, themeNamed } from '../themes.js'
import elementCss from './element.css?inline'
import type { KeylessPlatform } from './platform.js'

const sheet = new CSSStyleSheet()
sheet.replaceSync([xtermCss, pageCss, panelCss, elementCss].join('\n'))

/** What is in an element's shadow root while it is in a page. */
export class View {
  readonly tab: Tab
  private readonly frame = element('div', { className: 'embedded' })
  private readonly status = element('div', { role: 'status' })
  private readonly resizes = new ResizeObserver(() => this.restyle())

  constructor(
    private readonly root: ShadowRoot,
    private readonly platform: KeylessPlatform,
  ) {
    const holder = element('div', { className: 'terminals' })
    const quickKeys = element('div', { id: 'quick-keys', role: 'group', ariaLabel: 'Quick keys' })
    this.frame.append(this.status, holder, quickKeys)
    root.adoptedStyleSheets = [sheet]
    root.replaceChildren(this.frame)

    const say = (text: string): void => this.say(text)
    this.tab = new Tab({
      holder,
      options: {},
      saved: { screens: [] },
      onChange() {},
      onLink: (url) => void this.followLink(url),
      onKey: (event) => handleTerminalKey(event, this.tab, say),
    })
    this.tab.pane.role = null
    addQuickKeys(quickKeys, () => this.tab, say)
    this.restyle()
    this.resizes.observe(holder)
    systemIsLight.addEventListener('change', () => this.restyle(), { signal: this.tab.closing.signal })
    // The host's shortcuts, such as "/" for its search, would take keys that are meant for the shell.
    for (const type of ['keydown', 'keypress', 'keyup'])
      this.frame.addEventListener(type, (event) => event.stopPropagation())
    this.frame.addEventListener('dragover', (event) => event.preventDefault())
    this.frame.addEventListener('drop', (event) => void this.takeDrop(event))
  }

  restyle(): void {
    const { host } = this.root
    const theme = themeNamed(host.getAttribute('theme'))
    this.frame.dataset.theme = theme
    this.tab.xterm.options = {
      theme: THEMES[theme],
      fontSize: fontSizeFor(host.clientWidth),
      screenReaderMode: host.hasAttribute('screen-reader'),
    }
    this.tab.fit()
  }

  /** Shows a line above the terminal. An empty one takes it away. */
  say(text: string): void {
    const notice = element('div', { className: 'notice' })
    notice.append(
      element('span', { textContent: harmless(text) }),
      button('Dismiss', () => notice.remove()),
    )
    this.status.replaceChildren(...(text ? [notice] : []))
  }

  dispose(): void {
    this.resizes.disconnect()
    this.tab.dispose()
    this.root.replaceChildren()
  }

  private async followLink(url: string): Promise<void> {
    if (await isExplorerLink(this.platform.storage, url)) window.open(url, '_blank', 'noopener')
    else this.say('That link is not to a block explorer, so it was not opened. Select it to copy it.')
  }

  private async takeDrop(event: DragEvent): Promise<void> {
    event.preventDefault()
    try {
      const names = await this.platform.files.add([...(event.dataTransfer?.files ?? [])])
      if (names.length > 0) this.say(`Added ${names.join(', ')} to the workspace.`)
    } catch (error) {
      this.say(messageOf(error))
    }
  }
}
