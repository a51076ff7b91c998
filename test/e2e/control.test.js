import { concatHex, pad, toHex } from 'viem'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { addressOf, alice, bob, carol, dave, erin, startAnvil } from '../support/anvil.js'
import { batch, call, exportOf, stranger } from '../support/calls.js'
import { contractsIn, deployToken } from '../support/contracts.js'
import { flat, machineOf } from '../support/machine.js'
import { approvalOf, execution } from '../support/signing.js'

const DEAD = '0x000000000000000000000000000000000000dEaD'
const HEAD = pad('0x01', { size: 20 })
const CONTROL = ['owner-takeover', 'unreachable-threshold', 'self-owner']
const contracts = contractsIn('Control')
let chain, machine, token

beforeAll(async () => {
  chain = await startAnvil()
  machine = await machineOf(chain, alice)
  await machine.ok('config set abiLookup false')
  token = await deployToken(chain, alice.address)
})
afterAll(() => chain.stop())

const team = (more) => chain.deploySafe({ owners: [alice, bob, carol], threshold: 2, ...more })
const add = (safe, owner, threshold) => call(safe.address, 'addOwnerWithThreshold(address,uint256)', owner, threshold)
const swap = (safe, ...owners) => call(safe.address, 'swapOwner(address,address,address)', ...owners)
const setThreshold = (safe, threshold) => call(safe.address, 'changeThreshold(uint256)', threshold)
const fileOf = (safe, tx) => machine.write('tx.json', exportOf(chain, safe, tx))
const among = (wanted, { findings }) => findings.map(({ code }) => code).filter((code) => wanted.includes(code))
const review = (safe, tx) => machine.json(`tx review ${fileOf(safe, tx)}`)
const dangers = async (safe, tx) => among(CONTROL, await review(safe, tx))

/** Executes without the product. */
async function execute(safe, tx, signers = [alice, bob]) {
  const { safeTxHash: hash } = exportOf(chain, safe, { ...tx, nonce: await safe.read('nonce') })
  const inOrder = signers.toSorted((a, b) => (BigInt(a.address) < BigInt(b.address) ? -1 : 1))
  const signatures = await Promise.all(inOrder.map(({ account }) => account.sign({ hash })))
  await chain.send({ to: safe.address, data: execution(tx, concatHex(signatures)) })
}

async function expectDrained(safe, ...thieves) {
  await execute(safe, { to: stranger(1), value: await chain.balance(safe.address) }, thieves)
  expect(await chain.balance(safe.address)).toBe(0n)
}

test('a stranger who alone meets the threshold is a danger that --yes does not accept', async () => {
  const safe = await team()
  const tx = add(safe, dave.address, 1n)
  const refusal = await machine.refuses(`tx sign ${fileOf(safe, tx)} --yes`)
  expect([refusal.exitCode, refusal.error + refusal.hint]).toEqual([11, expect.stringContaining('owner-takeover')])
  await execute(safe, tx)
  await expectDrained(safe, dave)
})

test('so are two replaced owners of a 2-of-3, and a change that only the simulation shows', async () => {
  const safe = await team()
  const both = batch([
    swap(safe, HEAD, alice.address, dave.address),
    swap(safe, dave.address, bob.address, erin.address),
  ])
  expect(await dangers(safe, both)).toEqual(['owner-takeover'])
  await execute(safe, both)
  await expectDrained(safe, dave, erin)

  const other = await team()
  const module = await chain.deploy(contracts.OwnerAdder)
  await other.change('enableModule', module)
  const hidden = call(module, 'poke(address)', dave.address)
  expect(await dangers(other, hidden)).toEqual(['owner-takeover'])
  await execute(other, hidden)
  await expectDrained(other, dave)
})

test('two queued steps do not hide a takeover, nor does one that may be rejected', async () => {
  const safe = await team()
  const first = add(safe, dave.address, 2n)
  await machine.ok(`tx import ${fileOf(safe, first)}`)
  expect(await dangers(safe, { ...setThreshold(safe, 1n), nonce: 1n })).toEqual(['owner-takeover'])
  expect(await dangers(safe, { ...setThreshold(safe, 3n), nonce: 1n })).toEqual([])
  await execute(safe, first)
  await execute(safe, setThreshold(safe, 1n))
  await expectDrained(safe, dave)

  const other = await team()
  await machine.ok(`tx import ${fileOf(other, setThreshold(other, 3n))}`)
  const both = batch([
    swap(other, HEAD, alice.address, dave.address),
    swap(other, dave.address, bob.address, erin.address),
  ])
  const { findings } = await review(other, { ...both, nonce: 1n })
  expect(findings[0]).toMatchObject({ code: 'owner-takeover', message: expect.stringContaining('are rejected') })
})

test.each([
  ['a dead address', () => DEAD],
  ['a precompile', () => pad('0x04', { size: 20 })],
  ["a token's contract", () => token.address],
  ['an official library', () => addressOf('1.4.1', 'signMessageLib')],
])('a threshold that needs %s locks the Safe', async (_, ownerOf) => {
  const safe = await team()
  expect(await dangers(safe, add(safe, ownerOf(), 3n))).toEqual([])
  expect(await dangers(safe, add(safe, ownerOf(), 4n))).toEqual(['unreachable-threshold'])
  await execute(safe, add(safe, ownerOf(), 4n))
  await expect(execute(safe, setThreshold(safe, 2n), [alice, bob, carol])).rejects.toThrow('reverted')
})

test('an old Safe that owns itself can be emptied by anyone', async () => {
  const safe = await chain.deploySafe({ version: '1.1.1', owners: [alice] })
  const tx = add(safe, safe.address, 1n)
  expect(await dangers(safe, tx)).toEqual(['self-owner'])
  expect(among(CONTROL, await machine.json(`tx review ${fileOf(safe, tx)} --offline`))).toEqual(['self-owner'])
  await execute(safe, tx, [alice])
  expect(await dangers(safe, { to: bob.address, value: 1n, nonce: 1n })).toEqual([])

  // The Safe asks itself as a contract owner, and then takes its own call for that owner's approval.
  const asContract = concatHex([pad(safe.address), pad(toHex(65)), '0x00', pad(toHex(65)), approvalOf(safe)])
  const theft = { to: stranger(1), value: await chain.balance(safe.address) }
  await chain.send({ to: safe.address, data: execution(theft, asContract) })
  expect(await chain.balance(safe.address)).toBe(0n)
})

test('routine changes of owners raise none of them', async () => {
  const [safe, single, owner] = [await team(), await chain.deploySafe({ owners: [alice] }), await team()]
  const contractOwner = await chain.deploy(contracts.OwnerAdder)
  for (const [of, tx] of [
    [single, swap(single, HEAD, alice.address, dave.address)],
    [safe, swap(safe, HEAD, alice.address, dave.address)],
    [safe, batch([add(safe, dave.address, 1n), setThreshold(safe, 2n)])],
    [safe, batch([add(safe, owner.address, 4n), add(safe, contractOwner, 5n)])],
  ]) {
    const reviewed = await review(of, tx)
    expect([reviewed.simulation.status, among(CONTROL, reviewed)]).toEqual(['success', []])
  }
})

test('offline, the snapshot in the file shows a takeover', async () => {
  const safe = await team()
  for (const [threshold, expected] of [
    [1, ['owner-takeover']],
    [2, []],
  ]) {
    const made = await machine.json(`account add-owner ${safe.id} ${dave.address} --threshold ${threshold} --nonce 0`)
    const signer = await machineOf()
    const file = signer.write('tx.json', (await machine.ok(`tx export ${made.safeTxHash}`)).stdout)
    expect(among(CONTROL, await signer.json(`tx review ${file} --offline`))).toEqual(expected)
  }
})

test('offline, an earlier step counts if it is stored', async () => {
  const [safe, signer] = [await team(), await machineOf()]
  const hashes = []
  for (const line of [`add-owner ${safe.id} ${dave.address}`, `change-threshold ${safe.id} --threshold 1`]) {
    const { safeTxHash } = await machine.json(`account ${line}`)
    await signer.ok(['tx', 'import', (await machine.ok(`tx export ${safeTxHash}`)).stdout, '--offline'])
    hashes.push(safeTxHash)
  }
  const offline = async (hash) => among(CONTROL, await signer.json(`tx review ${hash} --offline`))
  expect([await offline(hashes[0]), await offline(hashes[1])]).toEqual([[], ['owner-takeover']])
})

test('a Safe that this one drives as a module, or approves as an owner, is judged too', async () => {
  const parent = await team()
  const child = await chain.deploySafe({ owners: [parent, alice] })
  await child.change('enableModule', parent.address)
  const drive = ({ to, data }) => call(to, 'execTransactionFromModule(address,uint256,bytes,uint8)', to, 0n, data, 0)
  expect(await dangers(parent, drive(add(child, dave.address, 1n)))).toEqual(['owner-takeover'])
  expect(await dangers(parent, drive(add(child, dave.address, 2n)))).toEqual([])
  const { safeTxHash } = await machine.json(`tx import ${fileOf(child, add(child, DEAD, 3n))}`)
  expect(await dangers(parent, call(child.address, 'approveHash(bytes32)', safeTxHash))).toEqual([
    'unreachable-threshold',
  ])
  await execute(parent, drive(add(child, dave.address, 1n)))
  await expectDrained(child, dave)
})

const UNOFFICIAL = ['unofficial-singleton', 'unofficial-fallback-handler']
const payment = { to: bob.address, value: 1n }

test.each(['1.0.0', '1.1.1', '1.3.0', '1.4.1', '1.5.0'])(
  'an official Safe %s passes --fail-on warning',
  async (version) => {
    const { code } = await machine.run(`tx review ${fileOf(await team({ version }), payment)} --fail-on warning`)
    expect(code).toBe(0)
  },
)

test('unofficial code and handlers that are installed are warnings, unless the configuration names them', async () => {
  const [singleton, handler] = [stranger('singleton'), stranger('handler')]
  for (const [copy, role] of [
    [singleton, 'singleton'],
    [handler, 'fallbackHandler'],
  ])
    await chain.request('anvil_setCode', copy, await chain.client.getCode({ address: addressOf('1.4.1', role) }))
  const safe = await team({ singleton })
  await safe.change('setFallbackHandler', handler)
  expect(among(UNOFFICIAL, await review(safe, payment))).toEqual(UNOFFICIAL)
  const { code, stdout, stderr } = await machine.run(`tx review ${fileOf(safe, payment)} --fail-on warning`)
  expect([code, flat(stdout + stderr)]).toEqual([11, expect.stringContaining(`UNOFFICIAL fallback handler ${handler}`)])

  await machine.ok(
    `config chains edit local --contract 1.4.1:singleton=${singleton} --contract 1.4.1:fallbackHandler=${handler}`,
  )
  expect(among(UNOFFICIAL, await review(safe, payment))).toEqual([])
})

test('other code at an official address is not official', async () => {
  const safe = await team({ version: '1.3.0' })
  for (const address of [addressOf('1.3.0', 'singleton'), addressOf('1.3.0', 'fallbackHandler')])
    await chain.request('anvil_setCode', address, `${await chain.client.getCode({ address })}00`)
  expect(among(UNOFFICIAL, await review(safe, payment))).toEqual(UNOFFICIAL)
})
