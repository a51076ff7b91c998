import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const root = fileURLToPath(new URL('..', import.meta.url))

/** Runs a program, and ends this script with its exit code if it fails. Its output stays off stdout unless asked. */
export function run(command, args, options = {}) {
  const result = spawnSync(command, args, { cwd: root, stdio: ['inherit', 2, 2], ...options })
  if (result.error) throw result.error
  if (result.status !== 0) process.exit(result.status ?? 1)
}

// npm prepares a global install with the global flag still set, which would send dependencies to the wrong place.
const LOCAL_NPM = { npm_config_global: 'false', npm_config_location: 'project', npm_config_dry_run: 'false' }

export function npm(args, options = {}) {
  const env = { ...process.env, ...LOCAL_NPM }
  run('npm', args, { env, shell: process.platform === 'win32', ...options })
}

/** Installs the locked dependencies unless that was already done for this lock file. No install script runs. */
export function install() {
  const stamp = join(root, 'node_modules', '.installed-lock')
  const lock = createHash('sha256')
    .update(readFileSync(join(root, 'package-lock.json')))
    .digest('hex')
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === lock) return
  npm(['ci', '--ignore-scripts', '--include=dev', '--loglevel=error'])
  writeFileSync(stamp, lock)
}

export function turbo(task) {
  const env = { ...process.env, ...LOCAL_NPM, TURBO_TELEMETRY_DISABLED: '1' }
  run(process.execPath, ['node_modules/turbo/bin/turbo', 'run', task, '--output-logs=errors-only'], { env })
}

/** The binary and its page, without the library build of core. */
export const buildProgram = () => turbo('@safe-cli/cli#build')

/** Runs a script from node_modules, with its output on stdout. */
export const runTool = (path, ...args) => run(process.execPath, [`node_modules/${path}`, ...args], { stdio: 'inherit' })
