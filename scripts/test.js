// Takes the arguments of vitest, and first gets what the chosen suites need.
import { ensureBrowser } from './browser.js'
import { ensurePrograms } from './programs.js'
import { install, runTool, turbo } from './tools.js'

const args = process.argv.slice(2)
const runs = (suite) => !args.includes('--project') || args.includes(suite)

install()
if (runs('browser')) await ensureBrowser()
if (runs('integrations')) ensurePrograms()
turbo('build')
runTool('vitest/vitest.mjs', 'run', ...args)
