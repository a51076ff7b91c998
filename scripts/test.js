import { ensureBrowser } from './browser.js'
import { fetchLegacyContracts } from './legacy-contracts.js'
import { install, run, turbo } from './tools.js'

install()
fetchLegacyContracts()
if (!process.argv.includes('corpus')) await ensureBrowser()
turbo('build')
run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2)], { stdio: 'inherit' })
