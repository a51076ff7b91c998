import { ensureBrowser } from './browser.js'
import { fetchLegacyContracts } from './legacy-contracts.js'
import { ensureShells } from './shells.js'
import { install, run, turbo, writeReference } from './tools.js'

install()
fetchLegacyContracts()
if (!process.argv.includes('corpus')) {
  await ensureBrowser()
  ensureShells()
}
turbo('build')
writeReference()
run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2)], { stdio: 'inherit' })
