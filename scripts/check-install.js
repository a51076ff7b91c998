// Installs the project as users do, from its tarball and from git, and uses each result far from this checkout.
import assert from 'node:assert/strict'
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import {
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import { createInterface } from 'node:readline'
import { pathToFileURL } from 'node:url'
import { COMPILER_SETTINGS, documentedExample, typeCheck } from '../test/support/library.js'
import { GUARD } from '../test/support/machine.js'
import { aptInstall, canUseApt } from './browser.js'
import { root, run } from './tools.js'

const MOST_MEGABYTES = 20
const NOT_SOURCE = ['.git', '.turbo', 'node_modules', 'dist', 'generated']

const place = mkdtempSync(join(tmpdir(), 'safe-install-'))
process.on('exit', () => rmSync(place, { recursive: true, force: true }))

// `npm run` exports this project's own settings, which a user's shell would not have. A compiler cannot be started.
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^(npm_(package|lifecycle|command)|npm_config_(local_|global_)?prefix|SAFE_)/.test(name),
)
const env = {
  ...Object.fromEntries(inherited),
  CC: 'false',
  CXX: 'false',
  npm_config_prefer_offline: 'true',
  npm_config_loglevel: 'error',
}

function repositoryOfWorkingTree() {
  const cwd = join(place, 'repository')
  cpSync(root, cwd, { recursive: true, filter: (path) => !NOT_SOURCE.includes(basename(path)) })
  const author = ['-c', 'user.name=check', '-c', 'user.email=check@localhost', '-c', 'commit.gpgsign=false']
  for (const args of [
    ['init', '-q'],
    ['add', '.'],
    [...author, 'commit', '-qm', 'Working tree'],
  ])
    run('git', args, { cwd })
  return `git+${pathToFileURL(cwd)}`
}

function tarball() {
  run('npm', ['pack', '--pack-destination', place], { env })
  return join(
    place,
    readdirSync(place).find((name) => name.endsWith('.tgz')),
  )
}

async function checkPage(binary, options) {
  const server = spawn(binary, ['web', '--port', '0', '--no-open'], {
    ...options,
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  try {
    const [line] = await once(createInterface(server.stdout), 'line', { signal: AbortSignal.timeout(60_000) })
    const [url] = /http:\S+/.exec(line)
    const [, script] = /src="([^"]+\.js)"/.exec(await (await fetch(url)).text())
    assert.equal((await fetch(new URL(script, url))).status, 200)
    assert.match(await (await fetch(new URL('LICENCES.txt', url))).text(), /@xterm\/xterm \d/)
  } finally {
    server.kill()
  }
}

function checkLedger(binary, options) {
  const ask = () => spawnSync(binary, ['wallet', 'import-ledger', '--json'], options).stdout
  if (/USB support needs/.test(ask()) && canUseApt()) aptInstall('libusb-1.0-0', 'libudev1')
  // Only a transport that has loaded, and has listed the devices, gives this answer.
  assert.equal(JSON.parse(ask()).error, 'No Ledger is connected.')
}

function checkTrezor(binary, options) {
  const { stdout } = spawnSync(binary, ['wallet', 'import-trezor', '--json'], options)
  // Any other answer means that the native module did not load.
  assert.equal(JSON.parse(stdout).error, 'No Trezor is connected.')
}

async function check(name, source) {
  const prefix = join(place, name)
  run('npm', ['install', '--global', '--prefix', prefix, source], { cwd: place, env })
  const binary = join(prefix, 'bin/safe')
  assert.ok(existsSync(binary), `installing from ${name} left no binary`)
  const options = {
    cwd: prefix,
    encoding: 'utf8',
    env: {
      PATH: env.PATH,
      HOME: place,
      SAFE_CONFIG_DIR: join(place, `${name}-data`),
      NODE_OPTIONS: `--require ${JSON.stringify(GUARD)}`,
    },
  }
  assert.match(spawnSync(binary, ['demo'], options).stdout, /Dave is paid/)
  await checkPage(binary, options)
  checkLedger(binary, options)
  checkTrezor(binary, options)

  const licences = readFileSync(join(prefix, 'lib/node_modules/safe-cli/packages/cli/dist/LICENCES.txt'), 'utf8')
  for (const expected of [
    /^viem \d/m,
    /^@safe-global\/safe-smart-account \d/m,
    /GNU LESSER GENERAL/,
    /GNU GENERAL PUBLIC/,
  ])
    assert.match(licences, expected)
  const bytes = readdirSync(prefix, { recursive: true }).reduce(
    (sum, path) => sum + lstatSync(join(prefix, path)).size,
    0,
  )
  assert.ok(bytes / 1e6 <= MOST_MEGABYTES, `the install takes ${bytes} bytes`)
  console.log(`From ${name}: demo, web and both USB transports work, in ${(bytes / 1e6).toFixed(1)} MB.`)
}

/** The manual's example, in a project that has nothing but this package. */
function checkLibrary(source) {
  const cwd = join(place, 'bot')
  mkdirSync(cwd)
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ private: true, type: 'module' }))
  run('npm', ['install', source], { cwd, env })
  const { code, output } = documentedExample()
  writeFileSync(join(cwd, 'example.ts'), code)
  for (const settings of Object.values(COMPILER_SETTINGS)) assert.equal(typeCheck(cwd, ['example.ts'], settings), '')
  const options = { cwd, encoding: 'utf8', env: { HOME: cwd } }
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--require', GUARD, 'example.js'], options)
  assert.deepEqual({ status, stdout, stderr }, { status: 0, stdout: output, stderr: '' })
  console.log("As a library: the manual's example type-checks and runs.")
}

const packed = tarball()
await check('tarball', packed)
checkLibrary(packed)
await check('git', repositoryOfWorkingTree())
