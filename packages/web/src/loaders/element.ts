// `safe-terminal.js`, the one script that a host page names. Its hash vouches for every other file.
import { loadVerified, type Manifest } from './verified-import.js'

/** Written in by the build. */
declare const MANIFEST: Manifest

const here = import.meta.url
// An element is defined once, so a second copy of this script leaves the first to it.
if (!('safeVerifiedImport' in globalThis)) await loadVerified(MANIFEST, new URL('assets/', here))
