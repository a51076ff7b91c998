import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, dirname, join } from 'node:path'

const require = createRequire(import.meta.url)
const packageFolder = (name) => dirname(require.resolve(`${name}/package.json`))
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'))

const renamedRoles = {
  gnosis_safe: 'singleton',
  safe: 'singleton',
  gnosis_safe_l2: 'singletonL2',
  safe_l2: 'singletonL2',
  safe_proxy_factory: 'proxyFactory',
  compatibility_fallback_handler: 'fallbackHandler',
  default_callback_handler: 'fallbackHandler',
}
const roleOf = (file) => renamedRoles[file] ?? file.replace(/_(.)/g, (_, letter) => letter.toUpperCase())

const assets = join(packageFolder('@safe-global/safe-deployments'), 'dist', 'assets')

/** Every contract in safe-deployments, with its role. */
export const officialContracts = readdirSync(assets)
  .sort()
  .flatMap((release) =>
    readdirSync(join(assets, release))
      .sort()
      .map((file) => ({ ...readJson(join(assets, release, file)), role: roleOf(basename(file, '.json')) })),
  )

export const bytecodePackages = {
  '1.3.0': '@gnosis.pm/safe-contracts',
  '1.4.1': '@safe-global/safe-contracts',
  '1.5.0': '@safe-global/safe-smart-account',
}

export function artifactOf(version, name) {
  const folder = join(packageFolder(bytecodePackages[version]), 'build', 'artifacts', 'contracts')
  const file = readdirSync(folder, { recursive: true }).find((path) => basename(path) === `${name}.json`)
  return readJson(join(folder, file))
}
