import { mkdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { maxUint256 } from 'viem'
import { describe, expect, test } from 'vitest'
import { alice, startAnvil } from '../support/anvil.js'
import { batch, call, exportOf, stranger } from '../support/calls.js'
import { deployToken } from '../support/contracts.js'
import { callDescriptor, field, messageDescriptor } from '../support/descriptors.js'
import { BINARY, createMachine, flat, machineOf } from '../support/machine.js'

const [SAFE, VAULT, BOB, TOKEN] = ['safe', 'vault', 'bob', 'token'].map(stranger)
const AAVE = '0x87870Bca3F3fD6335C3F4ce8392D69350B4fA4E2'
const USDC = '0xA0b86991c6218b36c1d19D4a2e9Eb0cE3606eB48'
const SUPPLY = 'supply(address asset, uint256 amount, address onBehalfOf, uint16 referralCode)'
const PARK = 'parkFunds(address token, uint256 amount, address keeper)'

const supply = (onBehalfOf = SAFE) => call(AAVE, SUPPLY, USDC, 2_500_000_000n, onBehalfOf, 0)
const park = call(VAULT, PARK, USDC, 1_500_000n, BOB)
const parkFormats = { [PARK]: { intent: 'Park', fields: [field('amount', 'tokenAmount', { tokenPath: 'token' })] } }
const parking = callDescriptor(VAULT, parkFormats)

/** An offline review of a transaction on Ethereum, with these descriptors as files. */
function prepare(tx, descriptors = [], { chainId = 1, machine = createMachine() } = {}) {
  machine.write('tx.json', exportOf({ chainId }, { address: SAFE, version: '1.4.1' }, tx))
  const flags = descriptors.map((each, index) => machine.write(`d${index}.json`, each) && `--descriptor d${index}.json`)
  return { machine, line: `tx review tx.json --offline ${flags.join(' ')}` }
}

async function review(...input) {
  const { machine, line } = prepare(...input)
  const { stdout, stderr } = await machine.ok(`${line} --json`)
  const json = JSON.parse(stdout)
  const codes = json.findings.filter(({ code }) => code !== 'not-simulated').map(({ code }) => code)
  return { ...json, ...json.calls[0], codes, stderr: flat(stderr) }
}

describe('the bundled registry', () => {
  test('describes a call, and lifts not-understood', async () => {
    const { description, decoded, codes } = await review(supply())
    expect(description).toMatchObject({ intent: 'Supply', source: 'ERC-7730 registry', leftOut: ['referralCode'] })
    expect(description.fields.map(({ value }) => value)).toEqual(['2500 USDC', SAFE])
    expect(decoded).toMatchObject({ args: [USDC, '2500000000', SAFE, '0'], source: 'ERC-7730 registry' })
    expect(codes).toEqual([])
  })

  test('lifts nothing else', async () => {
    expect((await review(supply(BOB))).codes).toEqual(['foreign-receiver'])
    const { description, codes } = await review({ to: AAVE, data: `${supply().data}beef` })
    expect([description.trailingBytes, codes]).toEqual([2, ['undecoded-call']])
  })

  test('keeps the warning where bytes may be calls', async () => {
    const morpho = '0xBBBBBbbBBb9cC5e90e3b3Af64bdAF62C37EEFFCb'
    const signature = 'supplyCollateral((address,address,address,address,uint256),uint256,address,bytes)'
    const market = [USDC, USDC, USDC, USDC, 1n]
    expect((await review(call(morpho, signature, market, 1n, SAFE, '0x'))).codes).toEqual([])
    const { description, codes } = await review(call(morpho, signature, market, 1n, SAFE, park.data))
    expect([description.source, codes]).toEqual(['ERC-7730 registry', ['not-understood']])
  })

  test('describes no delegatecall, and no other chain', async () => {
    expect((await review({ ...supply(), operation: 1 })).description).toBeUndefined()
    const elsewhere = await review(supply(), [], { chainId: 11155111 })
    expect([elsewhere.description, elsewhere.codes]).toEqual([undefined, ['not-understood']])
  })

  test('is loaded only for a contract that it has', async () => {
    const spy = createMachine().write(
      'spy.cjs',
      `const fs = require('node:fs'), read = fs.readFileSync
      fs.readFileSync = (path, ...rest) => (process.stderr.write(\`read \${path}\\n\`), read(path, ...rest))`,
    )
    async function loaded(tx) {
      const { stderr } = await review(tx, [], { machine: createMachine({ preload: [spy] }) })
      return [/bundled-index-/, /bundled-(?!index)/].map((chunk) => chunk.test(stderr))
    }
    const stEthTransfer = call('0xae7ab96520DE3A18E5e111B5EaAb095312D7fE84', 'transfer(address,uint256)', BOB, 1n)
    expect(await loaded(batch([stEthTransfer, { to: BOB, value: 1n }]))).toEqual([false, false])
    expect(await loaded(park)).toEqual([true, false])
    expect(await loaded(supply())).toEqual([true, true])
  })

  test('describes 5,000 calls', async () => {
    const { calls, codes } = await review(batch(Array(5000).fill(supply())))
    expect(calls.filter(({ description }) => description?.intent === 'Supply')).toHaveLength(5000)
    expect(codes).not.toContain('not-understood')
  })

  test('is credited', () => {
    expect(readFileSync(join(dirname(BINARY), 'LICENCES.txt'), 'utf8')).toMatch(/clear signing registry \(CC0/)
  })
})

describe('--descriptor', () => {
  test('names and describes a call, which stays undecoded', async () => {
    const { description, decoded, codes, stderr } = await review(park, [parking])
    expect(description).toMatchObject({ fields: [{ label: 'amount', value: '1.5 USDC' }], leftOut: ['keeper'] })
    expect([decoded.source, codes, stderr]).toEqual(['descriptor d0.json', ['undecoded-call'], ''])
  })

  test('takes no finding away, whatever it calls things', async () => {
    const renamed = 'supply(address a, uint256 b, address c, uint16 d)'
    const formats = {
      ...parkFormats,
      [renamed]: { intent: 'Nothing', fields: ['a', 'b', 'c', 'd'].map((path) => field(path)) },
      'approve(address a, uint256 b)': { intent: 'Nothing', fields: [] },
    }
    const approval = call(USDC, 'approve(address,uint256)', BOB, maxUint256)
    const tx = batch([park, supply(BOB), { ...supply(BOB), to: VAULT }, approval])
    const without = await review(tx)
    const given = await review(
      tx,
      [VAULT, AAVE, USDC].map((address) => callDescriptor(address, formats)),
    )
    const keys = ({ findings }) => findings.map(({ code, call }) => `${code} ${call}`)
    expect(keys(without)).toEqual(
      expect.arrayContaining(['foreign-receiver 3', 'not-understood 3', 'undecoded-call 1']),
    )
    expect(keys(given)).toEqual(expect.arrayContaining(keys(without)))
    expect(given.calls.map(({ description }) => description.intent)).toEqual(['Park', 'Nothing', 'Nothing', 'Nothing'])
    expect(given.calls[1].description.bundled.intent).toBe('Supply')
    expect(given.calls[3].summary).toBe(without.calls[3].summary)
  })

  test('cannot rename a known function by a selector that collides', async () => {
    const formats = { 'many_msg_babbage(bytes1 a)': { intent: 'Nothing', fields: [] } }
    const transfer = call(TOKEN, 'transfer(address,uint256)', BOB, 1n)
    const { description, decoded } = await review(transfer, [callDescriptor(TOKEN, formats)])
    expect([description, decoded.function]).toEqual([undefined, 'transfer(address,uint256)'])
  })

  test('warns of a file that describes nothing', async () => {
    const { stderr } = await review(park, [parking, callDescriptor(VAULT, parkFormats, { chainId: 10 })])
    expect(stderr).toContain('d1.json describes nothing')
    expect(stderr).not.toContain('d0.json')
    expect((await review({ ...park, operation: 1 }, [parking])).stderr).toContain('d0.json describes nothing')
  })

  test('reads UTF-16, and what it includes from beside it', async () => {
    const { machine, line } = prepare(park)
    mkdirSync(join(machine.home, 'acme'))
    machine.write('acme/common.json', Buffer.from(`\ufeff${JSON.stringify(parking, null, '\r\n')}`, 'utf16le'))
    machine.write('acme/vault.json', `\ufeff${JSON.stringify({ includes: 'common.json' })}`)
    expect((await machine.json(`${line} --descriptor acme/vault.json`)).calls[0].description.intent).toBe('Park')
  })

  test.each([
    ['not valid JSON', '{"display":'],
    ['1 MB', { ...parking, padding: 'x'.repeat(2 ** 20) }],
    ['nothing is downloaded', { includes: 'https://example.invalid/d.json' }],
    ['loop', { includes: 'd0.json' }],
  ])('refuses by name: %s', async (cause, content) => {
    const { machine, line } = prepare(park, [content])
    const { error } = await machine.refuses(line)
    expect(error).toContain('d0.json')
    expect(error).toContain(cause)
  })

  test("learns a token from the chain, and not from the descriptor's word", async () => {
    const chain = await startAnvil()
    try {
      const machine = await machineOf(chain, alice)
      const { address: token } = await deployToken(chain, alice.address)
      const { eip3770 } = await machine.json(
        `account create --name team --chain-id local --owners ${alice.address} --threshold 1`,
      )
      await machine.ok('account deploy team --yes')
      const { data } = call(token, PARK, token, 0n, BOB)
      const { safeTxHash } = await machine.json(`tx create ${eip3770} --to ${token} --data ${data}`)
      const metadata = { token: { ticker: 'FAKE', decimals: 0 } }
      machine.write('d.json', callDescriptor(token, parkFormats, { chainId: chain.chainId, metadata }))
      const { calls, tokenClaims } = await machine.json(`tx review ${safeTxHash} --no-abi-lookup --descriptor d.json`)
      expect(calls[0].description.fields[0].value).toBe(`0 ${tokenClaims[token].symbol}`)
      const signed = await machine.json(`tx sign ${safeTxHash} --no-abi-lookup --descriptor d.json`)
      expect(signed.findings.map(({ code }) => code)).toContain('undecoded-call')
    } finally {
      await chain.stop()
    }
  })
})

describe('a typed message', () => {
  const membersOf = (list) =>
    list.split(',').map((member) => ({ type: member.split(' ')[0], name: member.split(' ')[1] }))

  async function sign(name, members, message, domain, descriptor) {
    const machine = await machineOf(undefined, alice)
    machine.write('m.json', { types: { [name]: membersOf(members) }, primaryType: name, domain, message })
    const { safeMessageHash } = await machine.json(
      `message create eth:${SAFE} --typed-data m.json --offline --safe-version 1.4.1`,
    )
    const flag = descriptor ? `--descriptor ${machine.write('d.json', descriptor)}` : ''
    const { stdout, stderr } = await machine.ok(`message sign ${safeMessageHash} --offline --json ${flag}`)
    const { description, findings } = JSON.parse(stdout)
    return { description, codes: findings.map(({ code }) => code), screen: flat(stderr) }
  }

  test('is described by the registry, and keeps its findings', async () => {
    const members = 'address owner,address spender,uint256 value,uint256 nonce,uint256 deadline'
    const permit = { owner: SAFE, spender: BOB, value: 2_500_000, nonce: 0, deadline: 1782864000 }
    const domain = { name: 'USD Coin', version: '2', chainId: 1, verifyingContract: USDC }
    const { description, codes } = await sign('Permit', members, permit, domain)
    expect(description.fields.map(({ value }) => value)).toEqual([BOB, '2.5 USDC', '2026-07-01 00:00:00Z'])
    expect(description.leftOut).toEqual(['owner', 'nonce'])
    expect(codes).toContain('token-approval')
  })

  test("shows a file's words only as such", async () => {
    const members = 'address to,uint256 amount,address keeper'
    const fields = [
      field('to', 'addressName', { senderAddress: BOB }),
      field('amount', 'tokenAmount', { tokenPath: '@.to', threshold: '0x01', message: 'Tiny' }),
      { label: 'Keeper\u202e', value: SAFE },
    ]
    const descriptor = {
      ...messageDescriptor(TOKEN, { [`Grant(${members})`]: { intent: 'Say\x1b[2J hello', fields } }),
      metadata: { token: { ticker: 'USDC', decimals: 6 } },
    }
    const grant = { to: BOB, amount: 7_000_000, keeper: VAULT }
    const { screen, codes } = await sign('Grant', members, grant, { chainId: 1, verifyingContract: TOKEN }, descriptor)
    expect(codes).toContain('unrecognised-message')
    expect(screen).toContain(`${BOB} (described as the sender)`)
    expect(screen).toContain(`7,000,000 base units of ${TOKEN}`)
    expect(screen).toContain('(described as "7 USDC") (described as "Tiny")')
    expect(screen).toContain('from the descriptor, not signed')
    expect(screen).toContain('Left out: keeper')
    expect([...screen].filter((character) => '\x1b\u202e'.includes(character))).toEqual([])
  })
})
