// MetaMask's provider, validation and signing, for the tests' wallet. They are a hundred packages, three of them under
// the MPL 2.0, so they have a lock file of their own and stay out of what the program is built from.
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { npm, root } from './tools.js'

const MANIFESTS = join(root, 'test/support/metamask/packages')
const FOLDER = join(root, '.cache/metamask')

/** Gives the folder that holds their `node_modules`. No install script runs. */
export function installMetaMaskCode() {
  const marker = join(FOLDER, 'installed')
  const lock = readFileSync(join(MANIFESTS, 'package-lock.json'), 'utf8')
  if (existsSync(marker) && readFileSync(marker, 'utf8') === lock) return FOLDER
  cpSync(MANIFESTS, FOLDER, { recursive: true })
  npm(['ci', '--ignore-scripts', '--legacy-peer-deps', '--no-audit', '--loglevel=error'], { cwd: FOLDER })
  writeFileSync(marker, lock)
  return FOLDER
}
