import { deflateRawSync } from 'node:zlib'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { alice, bob, carol, dave, startAnvil } from '../support/anvil.js'
import { exportOf, stranger } from '../support/calls.js'
import { createMachine, machineOf } from '../support/machine.js'
import { cosign } from '../support/signing.js'
import { openTerminal } from '../support/terminal.js'

let chain, machine, safe, large
const create = async (more = '') => (await machine.json(`tx create ${safe.id} --to ${dave.address} ${more}`)).safeTxHash

beforeAll(async () => {
  chain = await startAnvil()
  machine = await machineOf(chain)
  safe = await chain.deploySafe({ owners: [alice, bob, carol] })
  const noise = (seed) => Array.from({ length: 40 }, (_, index) => stranger(`${seed} ${index}`).slice(2)).join('')
  large = [await create(`--data 0x${noise(1)}`), await create(`--data 0x${noise(2)}`)]
})
afterAll(() => chain.stop())

test('a link carries the transaction, its signatures and unchecked facts, to the configured page', async () => {
  const hash = await create()
  await cosign(machine, hash, alice)
  await machine.ok('config set pageUrl https://safe.example/app/')
  const link = (await machine.ok(`tx share ${hash}`)).stdout.trim()
  expect(link).toMatch(/^https:\/\/safe\.example\/app\/#tx=1\.[\w-]+$/)
  const offline = createMachine()
  const { stdout } = await offline.ok(`tx review ${link} --offline`)
  expect([stdout, offline.stored()]).toEqual([
    expect.stringMatching(
      new RegExp(`1.4.1 unchecked[^]*said to need 3 of 3[^]*unchecked ${alice.address}[^]*${hash}`),
    ),
    {},
  ])

  const bomb = `#tx=1.${deflateRawSync(Buffer.alloc(200 * 2 ** 20, ' ')).toString('base64url')}`
  const cases = [
    [link.slice(0, -9), 'cut off'],
    [link.split('#')[0], 'holds no transaction'],
    [offline.write('bomb', bomb), 'more than 20 MB'],
    [link.replace('=1.', '=2.'), 'newer version'],
  ]
  for (const [source, cause] of cases)
    expect(await offline.refuses(`tx import ${source} --offline`)).toMatchObject({
      exitCode: 2,
      error: expect.stringContaining(cause),
    })
})

test('a large one takes several frames, read in any order, and never mixed with those of another', async () => {
  const [one, two] = [
    await machine.json(`tx share ${large[0]} --qr -o one.png`),
    await machine.json(`tx share ${large[1]} --qr -o two.png`),
  ]
  expect(one.files.length).toBeGreaterThan(2)
  const other = await machineOf(chain)
  const paths = (files) => files.map((file) => `${machine.home}/${file}`).join(' ')
  expect((await other.refuses(`tx import ${paths([...one.files.slice(1), two.files[0]])}`)).error).toContain(
    'two different transactions',
  )
  expect((await other.refuses(`tx import ${paths(one.files.slice(1))}`)).error).toContain('missing: 1')
  expect((await other.json(`tx import ${paths(one.files.toReversed())}`)).safeTxHash).toBe(large[0])
})

test('in a terminal the frames take turns and fit the screen', async () => {
  const terminal = openTerminal(machine, `tx share ${large[0]} --qr`, { rows: 24 })
  await terminal.waitFor(/^█{30,80}\n([ ▀▄█]+\n){15,22}Frame 2 of/)
  terminal.type('q')
  expect(await terminal.ended).toBe(0)
})

test('several files merge to the same result in any order', async () => {
  const hash = await create('--value 9')
  const file = JSON.parse((await machine.ok(`tx export ${hash}`)).stdout)
  const files = await Promise.all(
    [alice, bob, carol].map(async ({ address, account, name }, day) => {
      const at = `2026-01-0${day + 1}T00:00:00.000Z`
      return machine.write(name, {
        ...file,
        createdAt: at,
        createdBy: address,
        signatures: [{ signer: address, signature: await account.sign({ hash }), signedAt: at }],
      })
    }),
  )
  const [together, oneByOne] = [await machineOf(chain), await machineOf(chain)]
  expect((await together.json(['tx', 'import', ...files])).readyToExecute).toBe(true)
  for (const path of files.toReversed()) await oneByOne.json(`tx import ${path}`)
  expect(oneByOne.stored()).toEqual(together.stored())
})

test('a reply for an old Safe is merged on each chain that has its transaction', async () => {
  const [holder, signer] = [createMachine(), await machineOf(undefined, alice)]
  const old = { address: dave.address, version: '1.1.1' }
  const [first, second] = [1, 100].map((chainId) => exportOf({ chainId }, old, { to: bob.address, value: 1n }))
  await holder.ok(`tx import ${holder.write('a.json', first)} ${holder.write('b.json', second)} --offline`)
  await signer.json(`tx sign ${signer.write('a.json', first)} --offline`)
  const { link } = await signer.json(`tx share ${first.safeTxHash} --signature-only --offline`)
  const { transactions } = await holder.json(`tx import ${link} --offline`)
  expect(transactions.map(({ chainId, uncheckedSignatures }) => `${chainId} ${uncheckedSignatures}`).sort()).toEqual([
    '1 1',
    '100 1',
  ])
})
