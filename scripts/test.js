import { fetchLegacyContracts } from './legacy-contracts.js'
import { install, run, turbo } from './tools.js'

install()
fetchLegacyContracts()
turbo('build')
run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2)], { stdio: 'inherit' })
