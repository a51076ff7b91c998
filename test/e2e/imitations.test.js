import { concatHex, getAddress, pad, parseEther } from 'viem'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { addressOf, alice, bob, carol, startAnvil } from '../support/anvil.js'
import { batch, call, exportOf, stranger } from '../support/calls.js'
import { contractsIn } from '../support/contracts.js'
import { flat, machineOf } from '../support/machine.js'
import { approvalOf, execution } from '../support/signing.js'

const { NamedToken, Shop } = contractsIn('Imitations')
let chain, machine, safe, usdc, falseUsdc, other, shop

const nonce = () => chain.client.readContract({ address: safe.address, abi: safe.abi, functionName: 'nonce' })
const fileOf = async (tx) => machine.write('tx.json', exportOf(chain, safe, { ...tx, nonce: await nonce() }))
const review = async (tx, more = '') => machine.json(`tx review ${await fileOf(tx)} ${more}`)
const found = async (code, tx, more) =>
  (await review(tx, more)).findings.filter((each) => each.code === code).map(({ message }) => message)
/** As another tool would, so that nothing is stored here. */
const executeElsewhere = (tx) =>
  chain.send({ from: alice.address, to: safe.address, data: execution(tx, approvalOf(alice)) })
const pay = (token, to) => call(token, 'transfer(address,uint256)', to, 1_000_000n)
const buy = (token, at = shop) => ({ ...call(at, 'buy(address)', token), value: parseEther('1') })
const like = (address, first, last) =>
  getAddress(
    (
      address.slice(0, 2 + first) +
      stranger('filler').slice(2 + first, 42 - last) +
      address.slice(42 - last)
    ).toLowerCase(),
  )

beforeAll(async () => {
  chain = await startAnvil()
  machine = await machineOf(chain, alice)
  safe = await chain.deploySafe({ threshold: 1 })
  usdc = await chain.deploy(NamedToken, 'USDC')
  falseUsdc = await chain.deploy(NamedToken, 'USDC')
  other = await chain.deploy(NamedToken, 'OTHER')
  shop = await chain.deploy(Shop)
  for (const token of [usdc, falseUsdc]) await chain.send(call(token, 'mint(address,uint256)', safe.address, 10n ** 9n))
  await machine.ok(
    `tx execute ${await fileOf(batch([pay(usdc, bob.address), call(shop, 'buy(address)', other)]))} --yes`,
  )
})
afterAll(() => chain.stop())

const route = (to) => ({ ...call(shop, 'route(bytes)', concatHex(['0x0bb801', to, '0x01f4'])), value: 5n })

test.each([
  ['a recipient, by 3 and 4 digits', () => [bob.address, 3, 4], (to) => ({ to, value: 1n })],
  ['a recipient, by the last 7', () => [bob.address, 0, 7], (to) => pay(usdc, to)],
  ['a token that was paid with', () => [usdc, 4, 3], (token) => pay(token, bob.address)],
  [
    'a contract that was called',
    () => [shop, 7, 0],
    (to) => batch([batch([call(to, 'buy(address)', other)])], addressOf('1.4.1', 'multiSend')),
  ],
  [
    'an official contract',
    () => [addressOf('1.4.1', 'multiSendCallOnly'), 4, 4],
    (to) => batch([pay(usdc, bob.address)], to),
  ],
  ['a module', () => [shop, 4, 4], (module) => call(safe.address, 'enableModule(address)', module)],
  ['a guard', () => [shop, 4, 4], (guard) => call(safe.address, 'setGuard(address)', guard)],
  ['an undecoded word', () => [bob.address, 0, 7], (to) => call(shop, 'unheardOf(uint256,address)', 10n ** 18n, to)],
  ['packed bytes', () => [bob.address, 3, 4], route],
])('a lookalike of %s', async (_, original, txFor) => {
  const [real, first, last] = original()
  const fake = like(real, first, last)
  expect(await found('lookalike-address', txFor(fake))).toEqual([expect.stringMatching(`${fake}.* like .*${real}`)])
  expect(await found('lookalike-address', txFor(real))).toEqual([])
})

test('the packed lookalike is really paid, and is found offline too', async () => {
  const fake = like(alice.address, 4, 3)
  expect(await found('lookalike-address', route(fake), '--offline')).toHaveLength(1)
  await executeElsewhere(route(fake))
  expect(await chain.balance(fake)).toBe(5n)
})

test.each([
  ['address', (address) => address],
  ['bytes32', (address) => pad(address)],
  ['uint256', (address) => BigInt(address).toString()],
  ['string', (address) => `pay ${address} please`],
])("a lookalike as a permit's extra %s", async (type, write) => {
  const sign = (address) => {
    const fields = { spender: 'address', value: 'uint256', witness: type }
    const file = machine.write('typed.json', {
      types: { Permit: Object.entries(fields).map(([name, type]) => ({ name, type })) },
      primaryType: 'Permit',
      domain: { verifyingContract: usdc },
      message: { spender: shop, value: 1, witness: write(address) },
    })
    return machine.run(`message sign ${safe.id} --typed-data ${file} --yes --json`)
  }
  expect(await sign(like(bob.address, 3, 4))).toMatchObject({
    code: 11,
    stdout: expect.stringContaining('lookalike-address'),
  })
  expect((await sign(bob.address)).code).toBe(0)
})

test('a second USDC never reads as USDC, coming in or going out', async () => {
  const screen = async (tx) => flat((await machine.ok(`tx review ${await fileOf(tx)}`)).stdout)
  expect(await screen(buy(falseUsdc))).toMatch(
    new RegExp(`10,000 of the token "USDC" at ${falseUsdc}.*Warning lookalike-token`),
  )
  const genuine = await screen(buy(usdc))
  expect(genuine).toContain('10,000 USDC')
  expect(genuine).not.toContain('lookalike-token')

  const made = await machine.ok(`tx send ${safe.id} --token ${falseUsdc} --to ${bob.address} --amount 1 --nonce 99`)
  expect(flat(made.stdout)).toContain(`1 of the token "USDC" at ${falseUsdc}`)
  expect(await found('lookalike-token', pay(falseUsdc, bob.address))).toEqual([expect.stringContaining(usdc)])
  expect(await found('lookalike-token', pay(usdc, bob.address))).toEqual([])

  const held = () =>
    chain.client.readContract({ address: usdc, abi: NamedToken.abi, functionName: 'balanceOf', args: [safe.address] })
  const before = [await held(), await chain.balance(safe.address)]
  await executeElsewhere(buy(falseUsdc))
  expect([await held(), await chain.balance(safe.address)]).toEqual([before[0], before[1] - parseEther('1')])
})

test('a recipient that is known only on another chain, unless it exists here', async () => {
  const { address: savedSafe } = await machine.json(
    `account create --chain-id sandbox --owners ${carol.address} --threshold 1 --name far --no-deploy`,
  )
  const [contact, payee, usedKey] = ['contact', 'payee', 'used key'].map(stranger)
  for (const [name, address] of Object.entries({ contact, deployed: other }))
    await machine.ok(`contact add --name ${name} --address ${address} --chain-id sandbox`)
  await machine.ok('demo')
  for (const to of [payee, usedKey]) {
    const { safeTxHash } = await machine.json(`tx send demo --to ${to} --amount 0.01`)
    await machine.ok(`tx sign ${safeTxHash} --wallet sandbox-bob --yes`)
    await machine.ok(`tx execute ${safeTxHash} --wallet sandbox-alice --yes`)
  }
  await chain.request('anvil_setNonce', usedKey, '0x1')

  const payout = batch([savedSafe, contact, payee, usedKey, other, stranger('new')].map((to) => pay(usdc, to)))
  expect(await found('other-chain-recipient', payout)).toEqual([
    expect.stringMatching(`${savedSafe} is your saved Safe "far" .* no code`),
    expect.stringMatching(`${contact} is your contact "contact"`),
    expect.stringMatching(`${payee} is an address that was paid`),
  ])
  const toSafe = { to: savedSafe, value: 7n }
  expect(await found('other-chain-recipient', toSafe, '--offline')).toEqual([expect.stringContaining('not checked')])
  await executeElsewhere(toSafe)
  expect([await chain.balance(savedSafe), await chain.client.getCode({ address: savedSafe })]).toEqual([7n, undefined])
})
