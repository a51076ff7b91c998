import { join } from 'node:path'
import { buildProgram, install, root, run } from './tools.js'

install()
buildProgram()

const args = process.argv.slice(2)
// Ctrl-C belongs to the command, whose exit code is passed on.
process.on('SIGINT', () => {})
run(process.execPath, [join(root, 'packages/cli/dist/safe.cjs'), ...(args.length > 0 ? args : ['demo'])], {
  cwd: process.env.INIT_CWD ?? root,
  stdio: 'inherit',
})
if (args.length === 0) console.log('\nFrom this checkout, write `npm start --` in place of `safe`: npm start -- --help')
