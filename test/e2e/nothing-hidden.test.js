import { concatHex, getAddress, numberToHex, pad, parseEther } from 'viem'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { addressOf, alice, bob, carol, startAnvil } from '../support/anvil.js'
import { batch, call, exportOf, stranger } from '../support/calls.js'
import { flat, machineOf } from '../support/machine.js'
import { approvalOf, execution } from '../support/signing.js'

const thief = stranger('thief')
let chain, machine, safe
beforeAll(async () => {
  chain = await startAnvil()
  machine = await machineOf(chain, alice)
  safe = await chain.deploySafe({ threshold: 1 })
})
afterAll(() => chain.stop())

const listing = (...owners) => ({ safeInfo: { version: '1.4.1', threshold: 1, owners } })
const fileOf = (tx, more) => machine.write('tx.json', { ...exportOf(chain, safe, tx), ...more })
const screen = async (line) => flat((await machine.ok(line)).stdout)
const codesOf = async (line) => (await machine.json(line)).findings.map(({ code }) => code)
const dust = Array(11).fill({ to: alice.address, value: 1n })

test('a large payment to an owner, deep behind small ones, heads the totals', async () => {
  const inner = batch([
    { to: bob.address, value: parseEther('4') },
    ...dust,
    { to: bob.address, value: parseEther('5') },
  ])
  const tx = batch([...dust, inner], addressOf('1.4.1', 'multiSend'))
  expect(await screen(`tx review ${fileOf(tx)}`)).toMatch(
    new RegExp(
      `Pay 2 recipients 9.0+22 ETH: 9 ETH to ${bob.address}, in 2 payments .* to alice ${alice.address}, in 22`,
    ),
  )
  const before = await chain.balance(bob.address)
  await chain.send({ from: alice.address, to: safe.address, data: execution(tx, approvalOf(alice)) })
  expect((await chain.balance(bob.address)) - before).toBe(parseEther('9'))
})

test("a payment out of another's balance, and every address in a list of arguments, is on the screen", async () => {
  const pulled = call(stranger('token'), 'transferFrom(address,address,uint256)', carol.address, bob.address, 42n)
  await chain.request('anvil_setCode', pulled.to, '0x00')
  expect(await screen(`tx review ${fileOf(batch([...dust, pulled]))}`)).toContain(
    `from ${carol.address} to ${bob.address}`,
  )
  const rows = Array.from({ length: 30 }, (_, index) => stranger(index))
  const abi = machine.write('abi.json', ['function payAll(address[] to)'])
  const shown = await screen(`tx review ${fileOf(call(thief, 'payAll(address[])', rows))} --abi ${abi} --offline`)
  expect(rows.filter((row) => !shown.includes(row))).toEqual([])
})

test('offline, transferFrom may be an NFT, and transfer may not', async () => {
  const pulled = call(thief, 'transferFrom(address,address,uint256)', safe.address, bob.address, 42n)
  expect(await screen(`tx review ${fileOf(pulled)} --offline`)).toContain('if that is an NFT, this sends #42')
  const sent = call(thief, 'transfer(address,uint256)', bob.address, 42n)
  expect(await screen(`tx review ${fileOf(sent)} --offline`)).not.toContain('NFT')
})

test('the owners that a file lists are not known, stored or not, but can be imitated', async () => {
  const file = fileOf({ to: thief, value: parseEther('9') }, listing(alice.address, thief))
  expect(await codesOf(`tx review ${file} --offline`)).toContain('first-time-recipient')
  const { safeTxHash } = await machine.json(`tx import ${file} --offline`)
  expect(await codesOf(`tx review ${safeTxHash} --offline`)).toContain('first-time-recipient')

  const toContact = fileOf({ to: alice.address, value: 1n }, listing(alice.address, thief))
  expect(await codesOf(`tx review ${toContact} --offline`)).not.toContain('first-time-recipient')
  const fake = getAddress((bob.address.slice(0, 6) + thief.slice(6, 38) + bob.address.slice(38)).toLowerCase())
  const toFake = fileOf({ to: fake, value: 1n }, listing(bob.address, fake))
  expect(await codesOf(`tx review ${toFake} --offline`)).toContain('lookalike-address')
})

test("nor are those in a message's file", async () => {
  const fields = { from: 'address', to: 'address', value: 'uint256' }
  machine.write('typed.json', {
    types: { TransferWithAuthorization: Object.entries(fields).map(([name, type]) => ({ name, type })) },
    primaryType: 'TransferWithAuthorization',
    domain: { verifyingContract: stranger('token') },
    message: { from: safe.address, to: thief, value: 1 },
  })
  const { safeMessageHash } = await machine.json(`message create ${safe.id} --typed-data typed.json`)
  const exported = JSON.parse((await machine.ok(`message export ${safeMessageHash}`)).stdout)
  const signer = await machineOf(chain, alice)
  const file = signer.write('message.json', { ...exported, ...listing(alice.address, thief) })
  const { findings } = await signer.json(`message sign ${file} --offline --yes`)
  expect(findings.map(({ code }) => code)).toContain('first-time-recipient')
})

const word = (number) => numberToHex(number, { size: 32 })

test.each([
  ['an approval', approvalOf(alice), 1n],
  ['a contract signature', concatHex([pad(alice.address), word(65), '0x00', word(0)]).toLowerCase(), 2n],
])('offline, %s that anyone can write is only claimed', async (_, signature, value) => {
  const own = await machineOf(chain, alice)
  const unsigned = { ...exportOf(chain, safe, { to: thief, value }), ...listing(alice.address) }
  const { safeTxHash } = unsigned
  const importWith = (signature) =>
    `tx import ${own.write('tx.json', { ...unsigned, signatures: [{ signer: alice.address, signature }] })} --offline`
  const text = async (line) => flat((await own.ok(`${line} --offline`)).stdout)

  expect(await own.json(importWith(signature))).toMatchObject({
    uncheckedSignatures: 0,
    claimedSignatures: 1,
    status: 'pending',
  })
  expect(await text(importWith(signature))).toContain('0 signatures, unchecked offline; 1 only claimed')
  for (const command of ['review', 'status'])
    expect(await text(`tx ${command} ${safeTxHash}`)).toMatch(
      new RegExp(`0 unchecked signatures.* claimed ${alice.address}`),
    )
  expect((await own.json(`tx status ${safeTxHash} --offline`)).signatures).toMatchObject({
    unchecked: [],
    claimed: [alice.address],
  })
  expect(await text('tx list')).toMatch(/Needs your signature.*1 only claimed/)
  expect((await own.json('tx list --offline')).transactions[0].signatures).toMatchObject([{ claimed: true }])

  const real = await alice.account.sign({ hash: safeTxHash })
  expect(await own.json(importWith(real))).toMatchObject({
    uncheckedSignatures: 1,
    claimedSignatures: 0,
    status: 'signed',
  })
  expect(await text(`tx review ${safeTxHash}`)).not.toContain('claimed')
})
