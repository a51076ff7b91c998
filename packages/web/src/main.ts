import '@xterm/xterm/css/xterm.css'
import './style.css'
import './panel/panel.css'
import './guide/guide.css'
import { startApp } from './app.js'
import { element } from './dom.js'
import { refusal } from './refusal.js'

const reason = refusal()
if (reason) document.body.replaceChildren(element('p', { className: 'refusal', textContent: reason }))
else if (document.querySelector('meta[name=remote-shell]'))
  void import('./remote/remote-app.js').then(({ startRemoteApp }) => startRemoteApp())
else startApp()
