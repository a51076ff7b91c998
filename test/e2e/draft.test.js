import { cpSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { installAllowanceModule } from '../support/allowances.js'
import { alice, bob, carol, dave, startAnvil } from '../support/anvil.js'
import { stranger } from '../support/calls.js'
import { executeDraft } from '../support/connect.js'
import { contractsIn, deployToken } from '../support/contracts.js'
import { createMachine, flat, machineOf } from '../support/machine.js'

const KILLER = fileURLToPath(new URL('../support/kill-in-write.cjs', import.meta.url))
const { Ledger } = contractsIn('Scripts')
let chain, machine

beforeAll(async () => {
  chain = await startAnvil()
  machine = await machineOf(chain, alice, bob)
})
afterAll(() => chain.stop())

const pay = (on, safe, wei) => on.json(`tx create ${safe.id} --to ${carol.address} --value ${wei} --draft`)
const storedIn = (on, folder) =>
  Object.entries(on.stored())
    .filter(([path]) => new RegExp(`^${folder}/\\d`).test(path))
    .map(([, text]) => JSON.parse(text))
const valuesIn = (on) => storedIn(on, 'drafts').flatMap(({ calls }) => calls.map(({ value }) => Number(value)))

test('every kind of call joins the draft, and they execute as one transaction after the queue', async () => {
  const safe = await chain.deploySafe()
  const token = await deployToken(chain, safe.address)
  await installAllowanceModule(chain, '0.1.1')
  const payee = stranger('draft')
  const draft = async (line) => {
    const made = await machine.json([...(Array.isArray(line) ? line : line.split(' ')), '--draft'])
    expect(made.safeTxHash).toBeUndefined()
    return made
  }
  const queued = await machine.json(`tx send ${safe.id} --to ${payee} --amount 1`)
  await draft(`tx send ${safe.id} --to ${payee} --amount 2 --token ${token.address}`)
  await draft(`tx batch ${machine.write('list.csv', `${payee},3`)} ${safe.id} --token native`)
  const code = machine.write('Ledger.json', Ledger)
  const { address } = await draft(`tx deploy ${safe.id} --bytecode ${code} --arg ${safe.address}`)
  await draft(['tx', 'call', safe.id, '--to', address, '--function', 'add(uint256 amount)', '--arg', '5'])
  await draft(`limit set ${safe.id} --to ${dave.address} --amount 1`)
  const { safeMessageHash } = await machine.json(`message create ${safe.id} --text hello`)
  const { draft: last } = await draft(`message sign ${safeMessageHash} --on-chain`)
  expect(last).toEqual({ added: 1, count: 8 })
  expect(flat((await machine.ok(`draft show ${safe.id}`)).stdout)).toMatch(/no transaction yet.*hello.*Verdict/)

  await machine.json(`tx sign ${queued.safeTxHash} --wallet bob`)
  const { nonce, safeTxHash } = await machine.json(`draft propose ${safe.id}`)
  expect([nonce, (await machine.json(`draft show ${safe.id}`)).count]).toEqual(['1', 0])
  await machine.json(`tx sign ${safeTxHash} --wallet bob --accept-risk module-enabled`)
  for (const hash of [queued.safeTxHash, safeTxHash])
    await machine.json(`tx execute ${hash} --accept-risk module-enabled`)
  expect([await chain.balance(payee), await token.balanceOf(payee)]).toEqual([4n * 10n ** 18n, 2_000_000n])
  expect(await chain.client.readContract({ address, abi: Ledger.abi, functionName: 'total' })).toBe(7n)
  expect((await machine.json(`message verify ${safeMessageHash}`)).valid).toBe(true)
})

test('changes of settings build on one another', async () => {
  const safe = await chain.deploySafe()
  await machine.json(`account add-owner ${safe.id} ${carol.address} --draft`)
  await machine.json(`account change-threshold ${safe.id} --threshold 3 --draft`)
  await machine.json(`account swap-owner ${safe.id} ${alice.address} ${dave.address} --draft`)
  const { error } = await machine.refuses(`account add-owner ${safe.id} ${carol.address} --draft`)
  expect(error).toContain('after the queue and the draft')
  await machine.json(`account remove-owner ${safe.id} ${dave.address} --threshold 2 --draft`)
  await executeDraft(machine, safe.id)
  expect([await safe.read('getOwners'), await safe.read('getThreshold')]).toEqual([[carol.address, bob.address], 2n])
})

test('remove and clear edit it, and what cannot be in a draft is refused', async () => {
  const [safe, own] = [await chain.deploySafe(), await machineOf(chain)]
  for (const wei of [1, 2, 3, 4]) await pay(own, safe, wei)
  for (const places of ['0', '5', '3-2', 'one']) await own.refuses(`draft remove ${safe.id} ${places}`)
  for (const flag of ['--nonce 1', '--safe-tx-gas 5'])
    await own.refuses(`tx create ${safe.id} --to ${carol.address} --draft ${flag}`)
  await own.refuses(`tx send ${safe.id} --to ${carol.address} --amount all --draft`)
  await own.json(`draft remove ${safe.id} 1,3-4`)
  expect(valuesIn(own)).toEqual([2])
  await own.json(`draft clear ${safe.id}`)
  expect((await own.refuses(`draft propose ${safe.id}`)).error).toBe('The draft is empty.')
})

test('a long draft is not pointed to --split, which it lacks', async () => {
  const [safe, own] = [await chain.deploySafe(), await machineOf(chain)]
  const rows = Array.from({ length: 401 }, (_, index) => `${carol.address},0.000${index + 1}1`)
  await own.json(`tx batch ${own.write('long.csv', rows.join('\n'))} ${safe.id} --token native --draft`)
  const { stderr } = await own.ok(`draft propose ${safe.id} --json`)
  expect(flat(stderr)).toMatch(/more gas than one transaction.*in several drafts/)
})

test('calls that are added at once are all kept', async () => {
  const [safe, own] = [await chain.deploySafe(), await machineOf(chain)]
  await Promise.all([1, 2, 3, 4, 5].map((wei) => pay(own, safe, wei)))
  expect(valuesIn(own).sort()).toEqual([1, 2, 3, 4, 5])
})

test('killed at any write, propose is finished by the next run, with each call in one transaction', async () => {
  const [safe, original] = [await chain.deploySafe(), await machineOf(chain)]
  for (const wei of [1, 2]) await pay(original, safe, wei)
  function copy() {
    const each = createMachine()
    cpSync(original.data, each.data, { recursive: true })
    return each
  }
  const propose = (on, KILL_AT) =>
    on.run(`draft propose ${safe.id} --json`, { env: { NODE_OPTIONS: `--require ${KILLER}`, KILL_AT } })
  const whole = await propose(copy(), 0)
  const points = whole.stderr.match(/^point \S+/gm)
  const renames = points.flatMap((point, index) => (point === 'point renameSync' ? [index + 1] : []))
  expect(renames.length).toBeGreaterThanOrEqual(3)
  for (const at of renames) {
    const killed = copy()
    expect((await propose(killed, at)).code).toBe(null)
    expect((await killed.json(`draft propose ${safe.id}`)).safeTxHash).toBe(JSON.parse(whole.stdout).safeTxHash)
    expect(storedIn(killed, 'transactions')).toHaveLength(1)
    await pay(killed, safe, 3)
    expect(valuesIn(killed)).toEqual([3])
  }
})

test('a backup carries it, and does not bring back what has been proposed', async () => {
  const [safe, own, other] = [await chain.deploySafe(), await machineOf(chain), createMachine()]
  await pay(own, safe, 1)
  const backup = own.write('backup.json', '')
  await own.json(`backup export --output ${backup} --force`)
  for (const _ of [1, 2]) await other.json(`backup import ${backup}`)
  expect(valuesIn(other)).toEqual([1])
  await own.json(`draft propose ${safe.id}`)
  await own.json(`backup import ${backup}`)
  expect(valuesIn(own)).toEqual([])
})
