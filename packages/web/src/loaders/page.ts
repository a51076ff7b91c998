// The one script that the built page names.
import { element } from '../dom.js'
import { loadVerified, type Manifest } from './verified-import.js'

const manifest = document.querySelector<HTMLMetaElement>('meta[name=modules]')?.content ?? ''

loadVerified(JSON.parse(manifest) as Manifest, new URL('assets/', document.baseURI)).catch((error: Error) => {
  document.body.replaceChildren(element('p', { className: 'refusal', textContent: error.message }))
  throw error
})
