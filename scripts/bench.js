import { ensureBrowser } from './browser.js'
import { fetchLegacyContracts } from './legacy-contracts.js'
import { install, run, turbo } from './tools.js'

install()
fetchLegacyContracts()
await ensureBrowser()
turbo('build')
run(process.execPath, ['bench/run.js', ...process.argv.slice(2)], { stdio: 'inherit' })
