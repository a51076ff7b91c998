import { ensureBrowser } from './browser.js'
import { fetchLegacyContracts } from './legacy-contracts.js'
import { buildProgram, install, run } from './tools.js'

install()
fetchLegacyContracts()
await ensureBrowser()
buildProgram()
run(process.execPath, ['bench/run.js', ...process.argv.slice(2)], { stdio: 'inherit' })
