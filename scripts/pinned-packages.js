import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { npm, root, run } from './tools.js'

// Tests need only some bytecode from these. As dependencies they would bring compilers, and other licences, along.
const PACKAGES = {
  '@gnosis.pm/safe-contracts@1.0.0': {
    sha512: 'IT40DhKr1tAWRcSTpZ0wRfC9thrHzNzHzaPBQHP0Jq8fLVj+MIrRxY1adBZUppQ4W58XXnK0K/qj7IbyyigHlA==',
    paths: ['build/contracts'],
  },
  '@gnosis.pm/safe-contracts@1.1.1': {
    sha512: 'NT+7JtNym5I6wEKVuhEZ+Ush9ZTtJfLEeQ7SwQTKGgjG9Ww3uMVOPMlufifOyhZyDX/Aakxj0jEKwkuqONHAxA==',
    paths: ['build/contracts'],
  },
  '@gnosis.pm/zodiac@4.0.3': {
    sha512: 'yliHytBRlb4wNkeiYsaaAvYZC5VwiUBVfJ+HLEmjnWPG2EHB5tvAOUboDU7XvSQ4GUJAz8h2YUrph0XkH+/xfA==',
    paths: ['dist/cjs/initData', 'dist/cjs/abi'],
  },
}

// Not in node_modules, which every install empties.
const folderOf = (spec) => join(root, '.cache', 'packages', spec.slice(1).replace('/', '-'))

/** The text of a file in one of the packages. None of their code is run. */
export const readPinned = (spec, path) => readFileSync(join(folderOf(spec), 'package', path), 'utf8')

export function fetchPinnedPackages() {
  for (const [spec, { sha512, paths }] of Object.entries(PACKAGES)) {
    const cwd = folderOf(spec)
    const [marker, wanted] = [join(cwd, 'unpacked'), JSON.stringify({ sha512, paths })]
    if (existsSync(marker) && readFileSync(marker, 'utf8') === wanted) continue
    const archive = `${spec.slice(1).replace(/[/@]/g, '-')}.tgz`
    mkdirSync(cwd, { recursive: true })
    npm(['pack', '--silent', spec], { cwd })
    const actual = createHash('sha512')
      .update(readFileSync(join(cwd, archive)))
      .digest('base64')
    if (actual !== sha512) throw new Error(`${archive} does not have the pinned hash`)
    run('tar', ['-xzf', archive, ...paths.map((path) => `package/${path}`)], { cwd })
    writeFileSync(marker, wanted)
  }
}
