import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import { alice, bob, carol, startAnvil } from '../support/anvil.js'
import { exportOf } from '../support/calls.js'
import { machineOf } from '../support/machine.js'
import { startService } from '../support/service.js'
import { cosign } from '../support/signing.js'
import { machineWithService, proposeAt, withWarnings } from '../support/team.js'

let chain, service, machine, safe

beforeAll(async () => {
  chain = await startAnvil()
  service = await startService(chain)
  machine = await machineWithService(chain, service, alice)
  await machine.ok('config set abiLookup false')
})
beforeEach(async () => {
  deleteAll()
  safe = await chain.deploySafe()
})
afterAll(() => {
  chain.stop()
  service.stop()
})

const deleteAll = () => service.state.transactions.splice(0)
const sync = (from = machine) => withWarnings(from, `tx sync ${safe.id}`)
const create = () => withWarnings(machine, `tx create ${safe.id} --to ${carol.address} --value 1`)

test('what its proposer deleted is called withdrawn, and only push proposes it again, in the name of who pushes', async () => {
  const { safeTxHash } = await proposeAt(service, safe, 0)
  expect(await sync()).toMatchObject({ added: [safeTxHash], withdrawn: [], warnings: [] })
  await cosign(machine, safeTxHash, alice)
  deleteAll()
  const warnings = [expect.stringContaining(`${safeTxHash} was withdrawn`)]
  expect(await sync()).toMatchObject({ withdrawn: [safeTxHash], pushed: [], warnings })

  const before = service.requests.length
  const watched = await machine.ok(`tx watch ${safe.id} --once --json`)
  expect([watched.stdout, [watched.stderr], service.requests.length - before]).toEqual(['', warnings, 1])
  // Importing it again is no reason to forget.
  await cosign(machine, safeTxHash, alice)
  expect(await sync()).toMatchObject({ withdrawn: [safeTxHash], pushed: [] })
  expect(await create()).toMatchObject({ nonce: '1', warnings: [expect.stringContaining(`wait on ${safeTxHash}`)] })
  expect(service.state.transactions).toEqual([])

  expect(await withWarnings(machine, `tx push ${safeTxHash}`)).toMatchObject({ proposed: true, warnings })
  expect(service.state.transactions).toMatchObject([{ safeTxHash, proposer: alice.address }])
  expect(await sync()).toMatchObject({ withdrawn: [], warnings: [] })
})

test('so is what was pushed or synced from here, or signed by its nonce', async () => {
  const [synced, pushed] = [(await create()).safeTxHash, (await create()).safeTxHash]
  await cosign(machine, synced, alice)
  expect((await sync()).pushed).toEqual([synced])
  await cosign(machine, pushed, alice)
  await machine.json(`tx push ${pushed}`)
  const signed = (await proposeAt(service, safe, 2)).safeTxHash
  await machine.json(`tx sign ${safe.id} --nonce 2`)
  deleteAll()
  expect((await sync()).withdrawn.toSorted()).toEqual([synced, pushed, signed].sort())
  expect(service.state.transactions).toEqual([])
})

test('so is what was made here, proposed by another, and only seen while a nonce was chosen', async () => {
  const { safeTxHash } = await machine.json(`tx create ${safe.id} --to ${carol.address} --value 5`)
  await cosign(machine, safeTxHash, bob)
  expect((await proposeAt(service, safe, 0)).safeTxHash).toBe(safeTxHash)
  await create()
  deleteAll()
  expect(await sync()).toMatchObject({ withdrawn: [safeTxHash], pushed: [] })
  expect(service.state.transactions).toEqual([])
})

test('what the service has as executed, before the RPC does, is not withdrawn', async () => {
  const entry = await proposeAt(service, safe, 0)
  await sync()
  entry.isExecuted = true
  expect(await sync()).toMatchObject({ withdrawn: [], pushed: [], warnings: [] })
})

test('a record without this memory waits for push, unless the service has it', async () => {
  const [gone, kept] = [await proposeAt(service, safe, 0), await proposeAt(service, safe, 1)]
  await sync()
  for (const [path, text] of Object.entries(machine.stored()).filter(([name]) =>
    name.includes(safe.address.toLowerCase()),
  ))
    writeFileSync(join(machine.data, path), JSON.stringify({ ...JSON.parse(text), provenance: undefined }))
  for (const { safeTxHash } of [gone, kept]) await cosign(machine, safeTxHash, alice)
  service.state.transactions = [kept]
  expect(await sync()).toMatchObject({ pushed: [kept.safeTxHash], notProposed: [gone.safeTxHash] })
  expect(service.state.transactions).toEqual([kept])
})

test("an imported transaction that the service never had is proposed, in the user's name where it can be", async () => {
  const file = exportOf(chain, safe, { to: carol.address, value: 1n })
  await machine.json(`tx import ${machine.write('tx.json', { ...file, provenance: 'made-here' })}`)
  await cosign(machine, file.safeTxHash, bob)
  await cosign(machine, file.safeTxHash, alice)
  expect(await sync()).toMatchObject({ pushed: [file.safeTxHash], warnings: [] })
  expect(service.state.transactions).toMatchObject([{ proposer: alice.address }])
})

test('what only others have signed, or what was made here before there was a memory, is proposed', async () => {
  const file = exportOf(chain, safe, { to: carol.address, value: 1n })
  await machine.json(`tx import ${machine.write('tx.json', file)}`)
  await cosign(machine, file.safeTxHash, bob)
  const { safeTxHash } = await create()
  await cosign(machine, safeTxHash, alice)
  const [path, text] = Object.entries(machine.stored()).find(([name]) => name.includes(safeTxHash))
  writeFileSync(join(machine.data, path), JSON.stringify({ ...JSON.parse(text), provenance: undefined }))
  expect((await sync()).pushed).toEqual([file.safeTxHash, safeTxHash])
})

test('the memory is in no export or link, and a restored backup brings nothing back', async () => {
  const seen = (await proposeAt(service, safe, 0)).safeTxHash
  await sync()
  const { safeTxHash } = await create()
  await cosign(machine, safeTxHash, alice)
  await machine.json('backup export backup.json')
  const shared = async () => [
    (await machine.ok(`tx export ${safeTxHash}`)).stdout,
    await machine.json(`tx share ${safeTxHash}`),
  ]
  const before = await shared()
  await machine.json(`tx push ${safeTxHash}`)
  expect(await shared()).toEqual(before)

  deleteAll()
  const restored = await machineOf()
  await restored.json(`backup import ${join(machine.home, 'backup.json')}`)
  expect(await sync(restored)).toMatchObject({ withdrawn: [seen], notProposed: [safeTxHash], pushed: [] })
})
