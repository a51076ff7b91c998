import '@xterm/xterm/css/xterm.css'
import './style.css'
import './panel/panel.css'
import { startApp } from './app.js'
import { element } from './dom.js'
import { type Modules, verifyImports } from './verified-import.js'

function refusal(): string | undefined {
  if (window.top !== window.self)
    return 'safe does not run inside a frame, where another page could cover what you sign. Open it in a tab of its own.'
  if (!window.isSecureContext)
    return 'safe does not run over a connection that could be altered on the way. Open it over https, or on localhost.'
  return undefined
}

// The build writes them into the page.
const modules = document.querySelector<HTMLMetaElement>('meta[name=modules]')?.content ?? '{}'
verifyImports(JSON.parse(modules) as Modules, new URL('assets/', document.baseURI))

const reason = refusal()
if (reason) document.body.replaceChildren(element('p', { className: 'refusal', textContent: reason }))
else if (document.querySelector('meta[name=remote-shell]'))
  void import('./remote/remote-app.js').then(({ startRemoteApp }) => startRemoteApp())
else startApp()
