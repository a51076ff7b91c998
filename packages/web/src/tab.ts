import { CLEAR_LINE } from '@safe-cli/core/terminal'
import { FitAddon } from '@xterm/addon-fit'
import { Unicode11Addon } from '@xterm/addon-unicode11'
import { WebLinksAddon } from '@xterm/addon-web-links'
import { type ITerminalOptions, Terminal } from '@xterm/xterm'
import { CommandMarks } from './command-marks.js'
import { element } from './dom.js'
import { PanelSlot } from './panel/slot.js'
import { shareLinkProvider } from './share-links.js'
import { scrollByTouch } from './touch-scroll.js'

export interface SavedTab {
  screens: string[]
  account?: string
}

export interface TabSetup {
  holder: HTMLElement
  options: ITerminalOptions
  saved: SavedTab
  onChange(): void
  onLink(url: string): void
  /** Returns false for a key that the page takes for itself. */
  onKey(event: KeyboardEvent): boolean
}

/** Drawn in software, WebGL is slower than the DOM. */
function hasFastWebGl(): boolean {
  const gl = element('canvas').getContext('webgl2', { failIfMajorPerformanceCaveat: true })
  const info = gl?.getExtension('WEBGL_debug_renderer_info')
  const renderer = String(info && gl?.getParameter(info.UNMASKED_RENDERER_WEBGL))
  gl?.getExtension('WEBGL_lose_context')?.loseContext()
  return gl !== null && !/swiftshader|llvmpipe|software/i.test(renderer)
}

/** One terminal, and its place in the page. */
export class Tab {
  readonly xterm = new Terminal({
    allowProposedApi: true,
    convertEol: true,
    scrollback: 10_000,
    minimumContrastRatio: 4.5,
    drawBoldTextInBrightColors: false,
    fontFamily: 'ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace',
  })
  readonly pane = element('div', { className: 'pane', role: 'tabpanel' })
  readonly panel = new PanelSlot(() => this.fit())
  readonly marks: CommandMarks
  readonly closing = new AbortController()
  /** False when someone else decides the size. */
  fitsPane = true
  private readonly screen = element('div', { className: 'screen' })
  private readonly fitter = new FitAddon()

  constructor({ holder, options, saved, onChange, onLink, onKey }: TabSetup) {
    const { xterm, pane } = this
    xterm.options = options
    this.marks = new CommandMarks(xterm, saved.screens, onChange)
    this.marks.account = saved.account
    // Before the addon's, since the first to find a link wins.
    xterm.registerLinkProvider(shareLinkProvider(xterm, onLink))
    for (const addon of [this.fitter, new Unicode11Addon(), new WebLinksAddon((_, url) => onLink(url))])
      xterm.loadAddon(addon)
    xterm.unicode.activeVersion = '11'
    xterm.attachCustomKeyEventHandler(onKey)
    holder.append(pane)
    pane.append(this.screen, this.panel.element)
    xterm.open(this.screen)
    scrollByTouch(this.screen, xterm)
    xterm.buffer.onBufferChange(({ type }) => {
      pane.classList.toggle('whole-screen', type === 'alternate')
      // Not in the middle of a write.
      requestAnimationFrame(() => this.fit())
    })
    this.fit()
    xterm.write(saved.screens.map((screen) => `${screen}\x1b[0m\r\n`).join(''))
  }

  fit(): void {
    // One that is not displayed has no size, and keeps the one that it had.
    if (this.screen.clientWidth > 0 && this.fitsPane) this.fitter.fit()
  }

  /** WebGL only makes drawing quicker. Without it, or once it is lost, the DOM renderer draws. */
  async accelerate(): Promise<void> {
    try {
      if (!hasFastWebGl()) return
      const addon = new (await import('@xterm/addon-webgl')).WebglAddon()
      addon.onContextLoss(() => addon.dispose())
      this.xterm.loadAddon(addon)
      this.fit()
    } catch {
      // The DOM renderer stays.
    }
  }

  /** Runs a line at an idle prompt. */
  type(line: string): void {
    if (this.marks.state === 'busy') return
    this.xterm.input(CLEAR_LINE)
    this.xterm.paste(line)
    this.xterm.input('\r')
    this.xterm.focus()
  }

  dispose(): void {
    this.closing.abort()
    void this.panel.show(undefined)
    this.xterm.dispose()
    this.pane.remove()
  }
}
