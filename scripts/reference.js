// Writes the command reference from the declarations that the program itself runs on.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { install, root } from './tools.js'

install()
const { runnerImport } = await import('vite')
const { module } = await runnerImport(join(root, 'packages/core/src/commands/reference.ts'), { logLevel: 'error' })
writeFileSync(join(root, 'docs/command-reference.md'), module.commandReference())
