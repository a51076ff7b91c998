// npm runs this before it packs the project, and when it installs the project from git.
import { existsSync, lstatSync, mkdirSync, realpathSync, rmSync, unlinkSync } from 'node:fs'
import { join } from 'node:path'
import { buildProgram, install, root } from './tools.js'

const { env } = process

/**
 * For `npm install -g git+…`, npm first links the global package to a temporary clone, then deletes the clone, and
 * reports success with a link to nothing. A real folder in the link's place receives the package.
 */
function replaceLinkToClone() {
  if (env.npm_config_global !== 'true' || env._PACOTE_NO_PREPARE_ || !/git-clone/.test(root)) return
  const modules = process.platform === 'win32' ? 'node_modules' : 'lib/node_modules'
  const target = join(env.npm_config_global_prefix, modules, env.npm_package_name)
  if (!lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink()) return
  if (!existsSync(target) || realpathSync(target) !== realpathSync(root)) return
  unlinkSync(target)
  mkdirSync(target)
}

const justInstalled = ['ci', 'install'].includes(env.npm_command) && existsSync(join(root, 'node_modules/turbo'))
if (!justInstalled) install()
// Turbo restores a cached build over what is there, and files of earlier builds would be packed with it.
rmSync(join(root, 'packages/cli/dist'), { recursive: true, force: true })
buildProgram()
replaceLinkToClone()
