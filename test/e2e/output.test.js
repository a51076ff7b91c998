import { spawnSync } from 'node:child_process'
import { setTimeout as sleep } from 'node:timers/promises'
import { beforeAll, expect, test } from 'vitest'
import { createMachine } from '../support/machine.js'

const machine = createMachine()
const data = `0x${'ab'.repeat(300_000)}`
let exporting

const inShell = (script) =>
  spawnSync('bash', ['-c', script, 'bash', process.execPath, ...machine.nodeArguments, ...exporting], {
    cwd: machine.home,
    env: machine.env,
    encoding: 'utf8',
  })

beforeAll(async () => {
  await machine.ok('demo')
  const file = machine.write('calls.json', [{ to: `0x${'12'.repeat(20)}`, value: '0', data }])
  exporting = ['tx', 'export', (await machine.json(`tx batch ${file} demo`)).safeTxHash]
})

test('output that is larger than a pipe reaches a slow reader whole', async () => {
  const { child, ended } = machine.start(exporting)
  child.stdout.pause()
  await sleep(1000)
  child.stdout.resume()
  expect(JSON.parse((await ended).stdout).metadata.data).toBe(data)
  // With both streams on one pipe, Node may have made it non-blocking.
  const shared = inShell(`echo 'process.stderr' > touch.cjs; NODE_OPTIONS='-r ./touch.cjs' "$@" 2>&1 | (sleep 1; cat)`)
  expect(JSON.parse(shared.stdout).metadata.data).toBe(data)
})

test('a reader that stops early is no failure', () => {
  expect(inShell('set -o pipefail; "$@" | head -c 1')).toMatchObject({ status: 0, stdout: '{', stderr: '' })
})

test('output that does not fit in its file is a failure', () => {
  expect(inShell('ulimit -f 1; "$@" > cut.json')).toMatchObject({
    status: 6,
    stderr: expect.stringContaining('output cannot be written'),
  })
})

test('a password in the environment wins over a file, and says so', async () => {
  const { stderr } = await machine.ok(`backup export b.json --password-file ${machine.write('pw', 'another password')}`)
  expect(stderr).toContain('SAFE_WALLET_PASSWORD is set')
  await createMachine().ok(`backup import ${machine.home}/b.json`)
})

test('help groups every command by purpose, each on one line', async () => {
  const { stdout } = await createMachine().ok('--help')
  const [, commands] = /\n(Start:.*)\nOptions:/s.exec(stdout)
  expect(commands.match(/^\S.*/gm)).toEqual([
    'Start:',
    'Pay and sign:',
    'Work as a team:',
    'Other ways in:',
    'Look after it:',
  ])
  expect(commands).toMatch(/^Start:\n {2}demo +Watch/)
  expect(commands).not.toMatch(/^ {3}/m)
})
