import { concatHex } from 'viem'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { addressOf, alice, bob, carol, dave, erin, startAnvil } from '../support/anvil.js'
import { batch, call, exportOf, stranger } from '../support/calls.js'
import { flat, machineOf } from '../support/machine.js'
import { startService } from '../support/service.js'
import { execution } from '../support/signing.js'
import { proposeAt, withWarnings } from '../support/team.js'

let chain, service, machine

beforeAll(async () => {
  chain = await startAnvil()
  service = await startService(chain)
  machine = await machineOf()
  await machine.useChain(chain, `--service-url ${service.url}`)
})
afterAll(() => {
  chain.stop()
  service.stop()
})

const team = (threshold, version) => chain.deploySafe({ owners: [alice, bob, carol], threshold, version })
const change = (safe, command, rest = '') => withWarnings(machine, `account ${command} ${safe.id} ${rest}`)
const store = (safe, tx) => machine.json(`tx import ${machine.write('tx.json', exportOf(chain, safe, tx))}`)
const setThreshold = (safe, to) => ({ ...call(safe.address, 'changeThreshold(uint256)', to), value: 0n })
const said = ({ warnings }) => warnings.join('\n')

/** Executes them in turn without the product, each signed by all of its owners at the time. */
async function execute(safe, ...made) {
  for (const { safeTxHash } of made) {
    const { metadata } = JSON.parse((await machine.ok(`tx export ${safeTxHash}`)).stdout)
    const owners = await safe.read('getOwners')
    const signers = [alice, bob, carol, dave, erin]
      .filter(({ address }) => owners.includes(address))
      .sort((a, b) => (BigInt(a.address) < BigInt(b.address) ? -1 : 1))
    const signatures = await Promise.all(signers.map(({ account }) => account.sign({ hash: safeTxHash })))
    await chain.send({ to: safe.address, data: execution(metadata, concatHex(signatures)) })
  }
}

test('changes made one after another all hold once they are executed', async () => {
  const safe = await team(1)
  const made = [
    await change(safe, 'change-threshold', '--threshold 2'),
    await change(safe, 'add-owner', dave.address),
    await change(safe, 'remove-owner', alice.address),
    await change(safe, 'swap-owner', `${bob.address} ${erin.address}`),
    await change(safe, 'remove-owner', carol.address),
  ]
  expect(made.flatMap(({ warnings }) => warnings)).toEqual([])
  expect(made[1]).toMatchObject({
    newThreshold: 2,
    totalOwners: 4,
    buildsOn: [{ safeTxHash: made[0].safeTxHash, nonce: '0' }],
  })
  await execute(safe, ...made)
  expect([await safe.read('getOwners'), await safe.read('getThreshold')]).toEqual([[dave.address, erin.address], 2n])
})

test('a batch counts at any depth, and modules keep their order', async () => {
  const safe = await team(1)
  const multiSend = addressOf('1.4.1', 'multiSend')
  const enable = (seed) => call(safe.address, 'enableModule(address)', stranger(seed))
  const first = await store(safe, batch([enable(1), batch([enable(2), enable(3)], multiSend)], multiSend))
  const { stdout, stderr } = await machine.ok(`account disable-module ${safe.id} ${stranger(2)}`)
  expect(flat(stdout + stderr)).toContain(`builds on the change queued at nonce 0: ${first.safeTxHash}`)
  const second = { safeTxHash: /Safe tx hash\s+(0x\w{64})/.exec(stdout)[1] }
  expect((await machine.refuses(`account enable-module ${safe.id} ${stranger(3)}`)).error).toContain(first.safeTxHash)
  await execute(safe, first, second, await change(safe, 'disable-module', stranger(1)))
  expect((await safe.read('getModulesPaginated', `0x${'1'.padStart(40, '0')}`, 9n))[0]).toEqual([stranger(3)])
})

test('with --nonce only earlier nonces count, and the service is read once', async () => {
  const safe = await team(1)
  await proposeAt(service, safe, 0, setThreshold(safe, 2n))
  await proposeAt(service, safe, 1, setThreshold(safe, 3n))
  for (const [more, threshold] of [
    ['', 3],
    ['--nonce 1', 2],
    ['--nonce 0', 1],
  ]) {
    const before = service.requests.length
    expect((await change(safe, 'add-owner', `${dave.address} ${more}`)).newThreshold).toBe(threshold)
    expect(service.requests.length - before).toBe(1)
  }
})

test("a proposal without an owner's signature lowers no threshold, even once it is pulled", async () => {
  const safe = await team(3)
  const unsigned = Object.assign(await proposeAt(service, safe, 0, setThreshold(safe, 1n)), { confirmations: [] })
  const made = await change(safe, 'add-owner', dave.address)
  expect([made.nonce, made.newThreshold]).toEqual(['1', 3])
  expect(said(made)).toMatch(new RegExp(`${unsigned.safeTxHash}.*no owner has signed.*This keeps 3`, 's'))
  await machine.ok(`tx pull ${safe.id}`)
  expect((await change(safe, 'add-owner', `${erin.address} --nonce 1`)).newThreshold).toBe(3)

  const twin = await team(3)
  await proposeAt(service, twin, 0, setThreshold(twin, 1n))
  expect(await change(twin, 'add-owner', dave.address)).toMatchObject({ newThreshold: 1, warnings: [] })
})

test('a change that cannot succeed is not built on, nor is the rest of its batch', async () => {
  const safe = await team(2)
  const misLinked = call(safe.address, 'removeOwner(address,address,uint256)', alice.address, carol.address, 1n)
  const doomed = await store(safe, batch([setThreshold(safe, 1n), misLinked]))
  await expect(execute(safe, doomed)).rejects.toThrow()
  const made = await change(safe, 'add-owner', dave.address)
  expect(made).toMatchObject({ newThreshold: 2, totalOwners: 4, buildsOn: [] })
  expect(said(made)).toContain(`${doomed.safeTxHash} at nonce 0 cannot succeed`)
})

test('rivals, unknown delegatecalls and a service that is down are each said to make it unsure', async () => {
  const safe = await team(2)
  await store(safe, { to: dave.address, value: 1n })
  await store(safe, { to: dave.address, value: 2n })
  expect((await change(safe, 'change-threshold', '--threshold 3')).warnings).toEqual([])
  const rejection = await machine.json(`tx reject ${safe.id} --nonce 1`)
  const opaque = await store(safe, { to: stranger(1), data: '0x12345678', operation: 1, nonce: 2n })
  const made = await change(safe, 'add-owner', dave.address)
  expect(made.newThreshold).toBe(2)
  expect(made.warnings).toEqual([
    expect.stringContaining(`expects ${rejection.safeTxHash} at nonce 1 to be executed, and not its rival`),
    expect.stringContaining(`${opaque.safeTxHash} at nonce 2 makes a delegatecall that is not understood`),
  ])

  const cutOff = await machineOf()
  const stopped = await startService(chain)
  stopped.stop()
  await cutOff.useChain(chain, `--service-url ${stopped.url}`)
  expect(said(await withWarnings(cutOff, `account add-owner ${safe.id} ${dave.address}`))).toContain('not built on')
})

test('a queued upgrade decides the next upgrade, the handler and what the Safe can do', async () => {
  const safe = await team(1, '1.3.0')
  const made = [await change(safe, 'upgrade'), await change(safe, 'upgrade')]
  expect(made[1]).toMatchObject({ from: '1.4.1', version: '1.5.0' })
  made.push(await change(safe, 'set-fallback-handler', 'official'), await change(safe, 'set-guard', 'none --module'))
  expect(made[2].handler).toBe(addressOf('1.5.0', 'fallbackHandler'))
  await execute(safe, ...made)
  expect(await safe.read('VERSION')).toBe('1.5.0')
})

test('behind an upgrade that changes the form of hashes, a change gets the new form', async () => {
  const safe = await team(1, '1.1.1')
  const made = [await change(safe, 'upgrade'), await change(safe, 'add-owner', dave.address)]
  expect(said(made[1])).toContain('Until the queued upgrade is executed')
  await execute(safe, ...made)
  expect(await safe.read('isOwner', dave.address)).toBe(true)
})

test('a nonce past a gap is pointed out when it is given, and in the list', async () => {
  const safe = await team(1)
  const send = (nonce) => withWarnings(machine, `tx send ${safe.id} --to ${dave.address} --amount 1 --nonce ${nonce}`)
  await proposeAt(service, safe, 0)
  expect((await send(1)).warnings).toEqual([])
  const gap = /the Safe is at nonce 0, and no transaction is known for nonces 2 to 24\./
  expect(said(await send(25))).toMatch(gap)
  expect(said(await withWarnings(machine, `tx reject ${safe.id} --nonce 25`))).toMatch(gap)
  expect(said(await change(safe, 'set-guard', 'none --nonce 25'))).toMatch(gap)

  await machine.ok(`tx pull ${safe.id}`)
  const { transactions } = await machine.json(`tx list ${safe.id}`)
  const span = [{ first: '2', last: '24' }]
  expect(transactions.map(({ missingNonces }) => missingNonces)).toEqual([[], [], span, span, span])
  expect(flat((await machine.ok(`tx list ${safe.id}`)).stdout)).toContain('no transaction is stored for nonces 2 to 24')
})
