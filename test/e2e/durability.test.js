import { spawnSync } from 'node:child_process'
import { chmodSync, cpSync, lstatSync, readdirSync, readFileSync, renameSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, onTestFinished, test } from 'vitest'
import { alice, erin } from '../support/anvil.js'
import { FROZEN, frozenMachine } from '../support/frozen.js'
import { BINARY, createMachine, GUARD, words } from '../support/machine.js'
import { signedCopies } from '../support/signing.js'

const KILLER = fileURLToPath(new URL('../support/kill-in-write.cjs', import.meta.url))
const NOBODY = 65534

/** Lehmer's generator, so that a failure repeats. */
function seeded(seed) {
  return () => {
    seed = (seed * 48271) % (2 ** 31 - 1)
    return seed / 2 ** 31
  }
}

test('16 processes add signatures to one transaction at once, and none is lost', async () => {
  const machine = createMachine()
  const { safeTxHash, copies, signers } = await signedCopies(machine, 16)
  await Promise.all(copies.map((copy) => machine.ok(['tx', 'import', copy, '--offline'])))
  const { signatures } = JSON.parse((await machine.ok(`tx export ${safeTxHash}`)).stdout)
  expect(signatures.map(({ signer }) => signer).sort()).toEqual(signers.sort())
})

// Under SNAP, which a terminal installed as a snap passes on, conf writes in place.
test.concurrent.for([
  ['as usual', 1, {}],
  ['inside a snap', 2, { SNAP: '/snap/terminal' }],
])('50 writes killed at random points leave the old data or the new: %s', async ([, seed, env], { expect }) => {
  const machine = createMachine({ preload: [KILLER], env })
  const random = seeded(seed)
  const pointsOf = ({ stderr }) => [...stderr.matchAll(/^point (.*)$/gm)].map(([, name]) => name)
  const timeout = () => JSON.parse(machine.stored()['config.json']).settings.timeout
  await machine.ok('config set timeout 998')
  const points = pointsOf(await machine.ok('config set timeout 999'))
  // Every point comes up once before any comes up again.
  const shuffled = () =>
    points
      .map((_, index) => [random(), index + 1])
      .sort(([a], [b]) => a - b)
      .map(([, at]) => at)
  const plan = Array.from({ length: 50 }, shuffled).flat().slice(0, 50)

  const [killedAt, survivors] = [new Set(), new Set()]
  for (const [round, at] of plan.entries()) {
    const [old, next] = [timeout(), String(round + 1)]
    const { child, ended } = machine.start(`config set timeout ${next}`, {
      env: { KILL_AT: String(at), KILL_FRACTION: String(random()) },
    })
    const passed = pointsOf(await ended)
    // A run that has a dead one's ticket to clear has more points, never fewer.
    expect(child.signalCode).toBe('SIGKILL')
    expect([old, next], `after a kill at ${passed}`).toContain(timeout())
    killedAt.add(passed.at(-1))
    survivors.add(timeout() === old ? 'old' : 'new')
    // A run that had to wait would come back for a second ticket, and so pass more points.
    if (round % 5 === 4 || passed.at(-1) === 'mid-write')
      expect(pointsOf(await machine.ok(`config set timeout ${round + 100}`)).length).toBeLessThan(points.length + 10)
  }
  expect([...killedAt]).toEqual(expect.arrayContaining(['mid-write', 'renameSync']))
  expect([...survivors].sort()).toEqual(['new', 'old'])
  // A forgotten copy of wallets.json would keep a key that was since removed.
  expect(Object.keys(machine.stored())).toEqual(['config.json'])
})

/** The kernel takes the first 512 bytes of a file and refuses the rest, as it does when a disk fills up. */
function onFullDisk(machine, line) {
  const command = [process.execPath, ...machine.nodeArguments, ...words(line), '--json']
  const { status, stdout } = spawnSync('sh', ['-c', 'ulimit -f 1 && exec "$@"', 'sh', ...command], {
    cwd: machine.home,
    env: machine.env,
    encoding: 'utf8',
  })
  return { status, ...JSON.parse(stdout) }
}

const WRITES = [
  ['wallet rename alice alicia', 'wallets.json'],
  ['tx create team --to dave --nonce 9 --offline', 'transactions'],
]

test.each(WRITES)('a disk that fills up during `%s` gives exit 6, and the store stays whole', (line, file) => {
  const machine = frozenMachine()
  const before = machine.stored()
  expect(onFullDisk(machine, line)).toMatchObject({
    status: 6,
    error: expect.stringContaining(join(machine.data, file)),
  })
  expect(machine.stored()).toEqual(before)
})

test.each(['backup export --force', `tx export ${FROZEN.waiting}`])(
  'a disk that fills up during `%s` leaves the earlier file whole, and no half of a new one',
  async (line) => {
    const machine = frozenMachine()
    machine.write('earlier.json', 'the earlier file')
    for (const file of ['earlier.json', 'new.json']) expect(onFullDisk(machine, `${line} -o ${file}`).status).toBe(6)
    expect(machine.read('earlier.json')).toBe('the earlier file')
    expect(readdirSync(machine.home).sort()).toEqual(['data', 'earlier.json'])
    await machine.ok(`${line} -o earlier.json`)
    expect(JSON.parse(machine.read('earlier.json')).formatVersion).toBe(1)
  },
)

test('a read-only data directory can be read, and a write gives exit 6', () => {
  const machine = frozenMachine()
  const before = machine.stored()
  const setModes = (mode) => {
    for (const path of ['.', ...readdirSync(machine.data, { recursive: true })])
      chmodSync(join(machine.data, path), mode)
  }
  setModes(0o555)
  onTestFinished(() => setModes(0o700))
  // Modes do not bind root, and another user may not be able to reach the checkout.
  cpSync(dirname(BINARY), join(machine.home, 'program'), { recursive: true })
  cpSync(GUARD, join(machine.home, 'guard.cjs'))
  chmodSync(machine.home, 0o755)
  const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {}
  const run = (line) =>
    spawnSync(
      process.execPath,
      ['--require', './guard.cjs', 'program/safe.cjs', ...words(line), '--offline', '--json'],
      {
        ...user,
        cwd: machine.home,
        env: machine.env,
        encoding: 'utf8',
      },
    )
  expect(JSON.parse(run('wallet list').stdout).wallets[0].address).toBe(alice.address)
  for (const [line, file] of WRITES) {
    const { status, stdout } = run(line)
    expect(status).toBe(6)
    expect(JSON.parse(stdout).error).toContain(join(machine.data, file))
    expect(JSON.parse(stdout).error).toContain('permission is denied')
  }
  expect(machine.stored()).toEqual(before)
})

test('a document that is a link to a file elsewhere stays one', async () => {
  const machine = frozenMachine()
  const [link, target] = [join(machine.data, 'contacts.json'), join(machine.home, 'synced.json')]
  renameSync(link, target)
  symlinkSync(target, link)
  await machine.ok(`contact add --name erin --address ${erin.address}`)
  expect(lstatSync(link).isSymbolicLink()).toBe(true)
  expect(readFileSync(target, 'utf8')).toContain(erin.address)
})
