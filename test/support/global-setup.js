import { readdirSync } from 'node:fs'
import { fetchLegacyContracts } from '../../scripts/legacy-contracts.js'
import { installTestPackages } from '../../scripts/test-packages.js'

/** Before any test starts, so that no two install into one folder at once. */
export function setup() {
  fetchLegacyContracts()
  for (const path of readdirSync(new URL('.', import.meta.url), { recursive: true })) {
    const name = /^([\w-]+)[\\/]packages$/.exec(path)?.[1]
    if (name) installTestPackages(name)
  }
}
