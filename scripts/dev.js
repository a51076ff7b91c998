import { install, run, turbo } from './tools.js'

install()
turbo('generate')
run(process.execPath, ['packages/web/dev.js', ...process.argv.slice(2)], { stdio: 'inherit' })
