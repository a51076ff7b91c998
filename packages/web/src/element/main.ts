import { element } from '../dom.js'
import { refusal } from '../refusal.js'
import { EmbeddedShell } from './embedded-shell.js'
import { createKeylessPlatform } from './platform.js'
import { View } from './view.js'

/** `<safe-terminal>`: one shell and its panel, inside someone else's page. */
class SafeTerminal extends HTMLElement {
  static readonly observedAttributes = ['link', 'theme', 'screen-reader']

  // Open, since a closed root would not keep the host's scripts out either.
  readonly #root = this.attachShadow({ mode: 'open' })
  /** It outlasts a shell, so that an element that is moved keeps its signatures. */
  readonly #platform = createKeylessPlatform()
  #view: View | undefined
  #shell: EmbeddedShell | undefined

  connectedCallback(): void {
    const reason = refusal()
    if (reason) this.#root.replaceChildren(element('p', { textContent: reason }))
    else this.#start()
  }

  disconnectedCallback(): void {
    this.#view?.dispose()
    this.#view = undefined
    this.#shell = undefined
  }

  attributeChangedCallback(name: string, before: string | null, value: string | null): void {
    if (value === before) return
    if (name === 'link') this.#shell?.review(value)
    else this.#view?.restyle()
  }

  #start(): void {
    // The host may have taken it out again before this callback's turn.
    if (this.#view || !this.isConnected) return
    const view = new View(this.#root, this.#platform)
    const shell = new EmbeddedShell(this, view, this.#platform)
    this.#view = view
    this.#shell = shell
    shell.review(this.getAttribute('link'))
    void shell.run().finally(() => {
      // After `exit`, a new shell takes its place.
      if (this.#view !== view) return
      this.disconnectedCallback()
      this.#start()
    })
  }
}

customElements.define('safe-terminal', SafeTerminal)
