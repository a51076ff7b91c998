import { getAddress, pad } from 'viem'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { alice, bob, startAnvil } from '../support/anvil.js'
import { call, exportOf } from '../support/calls.js'
import { contractsIn } from '../support/contracts.js'
import { createMachine, flat, machineOf } from '../support/machine.js'

const USDC = '0xA0b86991c6218b36c1d19D4a2e9Eb0cE3606eB48'
const DAI = '0x6B175474E89094C44Da98b954EedeAC495271d0F'
const STETH = '0xae7ab96520DE3A18E5e111B5EaAb095312D7fE84'
const LIKE_USDC = getAddress(`0xa0b8${'37'.repeat(16)}eb48`)
/** Only one list has it. */
const AXL = '0x467719aD09025FcC6cF6F8311755809d45a5E5f3'
const OFFLINE = '--offline --nonce 0 --safe-version 1.4.1'

const { NamedToken } = contractsIn('Imitations')
let chain, safe, falseUsdc, other

/** A token with six decimals, of which the Safe has a thousand. */
async function deploy(symbol, at) {
  const deployed = await chain.deploy(NamedToken, symbol)
  if (at) {
    await chain.request('anvil_setCode', at, await chain.client.getCode({ address: deployed }))
    const slot = pad('0x01')
    await chain.request('anvil_setStorageAt', at, slot, await chain.client.getStorageAt({ address: deployed, slot }))
  }
  await chain.send(call(at ?? deployed, 'mint(address,uint256)', safe.address, 10n ** 9n))
  return at ?? deployed
}

async function onlineMachine() {
  const machine = await machineOf(undefined, alice)
  await machine.ok(['config', 'chains', 'edit', 'eth', '--rpc-url', chain.url, '--service-url', ''])
  return machine
}

const pay = (token) => call(token, 'transfer(address,uint256)', bob.address, 226_749_790_000n)
const review = (machine, tx, more = '') =>
  machine.json(`tx review ${machine.write('tx.json', exportOf(chain, safe, { ...tx, nonce: 0n }))} ${more}`)
const codesOf = ({ findings }) => findings.map(({ code }) => code).filter((code) => /lookalike|decimals/.test(code))
const send = (token, prefix = 'eth') =>
  `tx send ${prefix}:${safe.address} --to ${bob.address} --amount 1.5 --token ${token}`

beforeAll(async () => {
  chain = await startAnvil({ chainId: 1 })
  safe = await chain.deploySafe({ threshold: 1 })
  await deploy('USDC', USDC)
  await deploy('DAI', DAI)
  await deploy('AXL', AXL)
  falseUsdc = await deploy('USDC')
  other = await deploy('UNHEARD')
})
afterAll(() => chain.stop())

describe('an offline review', () => {
  const offline = (tx, machine = createMachine()) => review(machine, tx, '--offline')

  test('reads a listed token in whole tokens', async () => {
    const result = await offline(pay(USDC))
    expect(result.calls[0].summary).toContain('226,749.79 USDC')
    expect(result.tokenClaims[USDC]).toMatchObject({ symbol: 'USDC', decimals: 6, listed: true })
    expect(codesOf(result)).toEqual([])
  })

  test('gives a false one no symbol', async () => {
    const result = await offline(pay(falseUsdc))
    expect(result.calls[0].summary).toContain(`226,749,790,000 base units of ${falseUsdc} (unlisted token)`)
    expect(JSON.stringify(result)).not.toContain('USDC')
  })

  test("finds an address made to look like a listed token's, until it is named", async () => {
    const machine = createMachine()
    expect(codesOf(await offline(pay(LIKE_USDC), machine))).toEqual(['lookalike-address'])
    await machine.ok(`contact add --name mine --address ${LIKE_USDC}`)
    expect(codesOf(await offline(pay(LIKE_USDC), machine))).toEqual([])
  })

  test.each([
    ['approve(address,uint256)', [bob.address, 0n]],
    ['transferFrom(address,address,uint256)', [alice.address, bob.address, 42n]],
  ])('takes only an unlisted token for a possible NFT in %s', async (signature, args) => {
    const summaryFor = async (token) => (await offline(call(token, signature, ...args))).calls[0].summary
    expect(await summaryFor(USDC)).toContain('USDC')
    expect(await summaryFor(USDC)).not.toContain('NFT')
    expect(await summaryFor(falseUsdc)).toContain('if that is an NFT')
  })

  test('loads the table for a token, and not for the coin', async () => {
    const spy = createMachine().write(
      'spy.cjs',
      `const fs = require('node:fs')
      const read = fs.readFileSync
      fs.readFileSync = (path, ...more) => (console.error(String(path)), read(path, ...more))`,
    )
    const machine = createMachine({ preload: [spy] })
    const filesReadFor = async (tx) =>
      (await machine.ok(`tx review ${machine.write('tx.json', exportOf(chain, safe, tx))} --offline`)).stderr
    expect(await filesReadFor(pay(USDC))).toContain('token-table')
    expect(await filesReadFor({ to: bob.address, value: 1n })).not.toContain('token-table')
  })

  test('reads a permit', async () => {
    const fields = { owner: 'address', spender: 'address', value: 'uint256', nonce: 'uint256', deadline: 'uint256' }
    const machine = await machineOf(undefined, alice)
    const file = machine.write('permit.json', {
      domain: { name: 'USD Coin', chainId: 1, verifyingContract: USDC },
      types: { Permit: Object.entries(fields).map(([name, type]) => ({ name, type })) },
      primaryType: 'Permit',
      message: { owner: safe.address, spender: bob.address, value: '2500000', nonce: 0, deadline: 1 },
    })
    const created = await machine.ok(
      `message create eth:${safe.address} --typed-data ${file} --offline --safe-version 1.4.1`,
    )
    const { stdout, stderr } = await machine.run(`message sign ${/0x\w{64}/.exec(created.stdout)[0]} --offline`)
    expect(flat(stdout + stderr)).toContain('2.5 USDC')
  })
})

describe('an online review', () => {
  test('warns of a false USDC, though the Safe has never used the real one', async () => {
    const machine = await onlineMachine()
    const result = await review(machine, pay(falseUsdc))
    expect(codesOf(result)).toEqual(['lookalike-token'])
    expect(result.calls[0].summary).toContain(falseUsdc)
    expect(result.tokenClaims[falseUsdc].listed).toBeUndefined()
    for (const token of [USDC, other]) expect(codesOf(await review(machine, pay(token)))).toEqual([])
  })

  test('follows the chain where the lists give other decimals, and says so', async () => {
    const result = await review(await onlineMachine(), pay(DAI))
    expect(codesOf(result)).toEqual(['token-decimals'])
    expect(result.tokenClaims[DAI]).toEqual({ symbol: 'DAI', decimals: 6, listedSymbol: 'DAI', listedDecimals: 18 })
  })
})

describe('--token', () => {
  test('takes a symbol, and shows the address', async () => {
    const machine = await onlineMachine()
    const { stdout, stderr } = await machine.ok(send('usdc'))
    expect(flat(stdout)).toContain('1.5 USDC')
    expect(stdout).toContain(USDC)
    expect(stderr).not.toContain('only one token list')
    const { balances } = await machine.json(`account balances eth:${safe.address} --no-discover --token USDC`)
    expect(balances[1]).toMatchObject({ token: USDC, amount: '1000' })
  })

  test.each([
    ['USDC', USDC, '1500000'],
    ['STETH', STETH, '1500000000000000000'],
  ])('takes %s offline', async (symbol, token, amount) => {
    expect(await createMachine().json(`${send(symbol)} ${OFFLINE}`)).toMatchObject({ amount, asset: { token } })
  })

  test('warns of a token that only one list has, and takes its decimals only from the chain', async () => {
    const machine = await onlineMachine()
    expect(flat((await machine.ok(send('AXL'))).stderr)).toContain(`${AXL}, which only one token list has`)
    expect((await machine.refuses(`${send('AXL')} ${OFFLINE}`)).error).toContain(`the decimals of ${AXL}`)
  })

  test.each([
    ['arb1', 'USDC', /0xaf88d065e77c8cC2239327C5EDb3A432268e5831 \(USDC\) or 0xFF970A\w{34} \(USDC.e\)/],
    ['eth', 'KNC', /may mean 0x\w{40} \(KNC\) or 0x\w{40} \(KNC\)/],
    ['gno', 'EURe', /0x\w{40} \(EURe\) or a token that the lists lack/],
    ['eth', 'UNHEARD', /No listed token on Ethereum has that symbol/],
  ])('on %s, refuses %s', async (prefix, symbol, error) => {
    expect((await createMachine().refuses(`${send(symbol, prefix)} ${OFFLINE}`)).error).toMatch(error)
  })

  test("refuses a symbol that one of the Safe's own tokens has too, until a contact settles it", async () => {
    const machine = await onlineMachine()
    await machine.ok(send(other))
    expect((await machine.json(send('USDC'))).asset.token).toBe(USDC)
    await machine.ok(send(falseUsdc))
    expect((await machine.refuses(send('USDC'))).error).toMatch(new RegExp(`${USDC}.* or ${falseUsdc}`))
    await machine.ok(`contact add --name usdc --address ${falseUsdc}`)
    expect((await machine.json(send('USDC'))).asset.token).toBe(falseUsdc)
  })

  test("reads the coin's symbol as the coin, though a listed token has it", async () => {
    expect((await createMachine().json(`${send('CELO', 'celo')} ${OFFLINE}`)).asset).toEqual({ standard: 'coin' })
  })

  test('makes no payment where the chain and the lists disagree on decimals', async () => {
    const machine = await onlineMachine()
    expect((await machine.refuses(send('DAI'))).error).toContain('the token lists give it 18')
    const { stderr } = await machine.ok(`account balances eth:${safe.address} --no-discover --token DAI`)
    expect(flat(stderr)).toContain('the token lists give it 18')
  })
})

test('a payout file is read offline only if its tokens are well known', async () => {
  const machine = createMachine()
  const line = (token) =>
    `tx batch ${machine.write('pay.csv', `token_address,receiver,amount\n${token},${bob.address},2.5\n${token},${alice.address},1`)} eth:${safe.address} ${OFFLINE}`
  expect((await machine.refuses(line(falseUsdc))).error).toContain(`the decimals of ${falseUsdc}`)
  expect(flat((await machine.ok(line(USDC))).stdout)).toContain('3.5 USDC')
})
