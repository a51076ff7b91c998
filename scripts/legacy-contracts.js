import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { npm, root, run } from './tools.js'

// Tests need only the artifacts of these releases. As dependencies they would bring truffle and an old solc along.
const integrity = {
  '1.0.0': 'IT40DhKr1tAWRcSTpZ0wRfC9thrHzNzHzaPBQHP0Jq8fLVj+MIrRxY1adBZUppQ4W58XXnK0K/qj7IbyyigHlA==',
  '1.1.1': 'NT+7JtNym5I6wEKVuhEZ+Ush9ZTtJfLEeQ7SwQTKGgjG9Ww3uMVOPMlufifOyhZyDX/Aakxj0jEKwkuqONHAxA==',
}

// Not in node_modules, which every install empties.
const folderOf = (version) => join(root, '.cache', 'safe-contracts', version)
const artifactPath = (version, name) => join(folderOf(version), 'package', 'build', 'contracts', `${name}.json`)

export const legacyArtifact = (version, name) => JSON.parse(readFileSync(artifactPath(version, name), 'utf8'))

export function fetchLegacyContracts() {
  for (const [version, expected] of Object.entries(integrity)) {
    if (existsSync(artifactPath(version, 'GnosisSafe'))) continue
    const cwd = folderOf(version)
    const archive = `gnosis.pm-safe-contracts-${version}.tgz`
    mkdirSync(cwd, { recursive: true })
    npm(['pack', '--silent', `@gnosis.pm/safe-contracts@${version}`], { cwd })
    const actual = createHash('sha512')
      .update(readFileSync(join(cwd, archive)))
      .digest('base64')
    if (actual !== expected) throw new Error(`${archive} does not have the pinned hash`)
    run('tar', ['-xzf', archive, 'package/build/contracts'], { cwd })
  }
}
