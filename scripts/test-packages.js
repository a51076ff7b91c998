// Other makers' programs that tests run: hundreds of packages, some under the MPL 2.0. Each set has a lock file of its
// own, in test/support/<name>/packages, and stays out of what the program is built from.
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { npm, root } from './tools.js'

/** Gives the folder that holds the set's `node_modules`. No install script runs. */
export function installTestPackages(name) {
  const [manifests, folder] = [join(root, 'test/support', name, 'packages'), join(root, '.cache', name)]
  const marker = join(folder, 'installed')
  const lock = readFileSync(join(manifests, 'package-lock.json'), 'utf8')
  if (existsSync(marker) && readFileSync(marker, 'utf8') === lock) return folder
  cpSync(manifests, folder, { recursive: true })
  npm(['ci', '--ignore-scripts', '--legacy-peer-deps', '--no-audit', '--loglevel=error'], { cwd: folder })
  writeFileSync(marker, lock)
  return folder
}
