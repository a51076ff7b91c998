import { namehash, numberToHex, pad, toFunctionSelector } from 'viem'
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { alice, bob, startAnvil } from '../support/anvil.js'
import { call, encode, exportOf, stranger } from '../support/calls.js'
import { contractsIn, deployToken } from '../support/contracts.js'
import { createMachine, flat, machineOf } from '../support/machine.js'
import { proxyRpc, refusal, serve } from '../support/servers.js'
import { withWarnings } from '../support/team.js'

const ENS = '0x00000000000C2E074eC69A0dFb2997BA6C7d2e1e'
const KEY = 'witness0key0123456789'

let chain, rpc, witness, machine, safe, token, payment
/** How each of the two nodes departs from the real chain, in the current test. */
let faults = {}

const word = (value) => pad(typeof value === 'string' ? value.toLowerCase() : numberToHex(value))
const calls = ({ method, params }, signature) =>
  method === 'eth_call' && params[0].data.startsWith(toFunctionSelector(signature))
const answering = (signature, value) => (request) => (calls(request, signature) ? { result: word(value) } : undefined)
const editing = (method, edit) => async (request, forward) => {
  if (request.method !== method) return undefined
  const reply = await forward(request)
  return reply.result ? { result: edit(reply.result, request) ?? reply.result } : reply
}
const firstOf =
  (...handlers) =>
  async (request, forward) => {
    for (const handler of handlers) {
      const reply = await handler(request, forward)
      if (reply) return reply
    }
  }
const headers = (fields) => editing('eth_getBlockByNumber', (header) => ({ ...header, ...fields }))

/** A node whose newest block is this one. */
const stoppedAt = (block) => (request, forward) => {
  const params = (request.params ?? []).map((param) => (param === 'latest' ? numberToHex(block) : param))
  const tag = params[{ eth_getBlockByNumber: 0, eth_getStorageAt: 2 }[request.method] ?? 1]
  return tag && BigInt(tag) > block ? refusal('header not found') : forward({ ...request, params })
}

const review = (file = payment) => machine.json(`tx review ${file} --no-abi-lookup`)
const stateFindings = ({ findings }) => findings.filter(({ code }) => code.startsWith('state-'))
const head = () => chain.client.getBlockNumber()

async function expectContradiction(words, file) {
  const reviewed = await review(file)
  expect(reviewed.confirmation).toMatchObject({ status: 'contradicted', confirmedBy: 0 })
  expect(stateFindings(reviewed)).toEqual([
    { code: 'state-contradicted', level: 'danger', message: expect.stringContaining(words) },
  ])
}

async function expectUnconfirmed(status, words, file) {
  const reviewed = await review(file)
  expect(reviewed.confirmation).toMatchObject({ status: 'unconfirmed', confirmedBy: 0, witnesses: [{ status }] })
  expect(stateFindings(reviewed)).toEqual([
    { code: 'state-unconfirmed', level: 'warning', message: expect.stringContaining(words) },
  ])
  expect(JSON.stringify(reviewed)).not.toContain(KEY)
}

async function expectConfirmed(file) {
  const reviewed = await review(file)
  expect(stateFindings(reviewed)).toEqual([])
  expect(reviewed.confirmation).toMatchObject({ status: 'confirmed', confirmedBy: 1 })
  return reviewed
}

beforeAll(async () => {
  chain = await startAnvil()
  const node = (name) =>
    proxyRpc(chain, {
      whole: (body, response) => faults[`${name}Request`]?.(body, response),
      each: (request, forward) => faults[name]?.(request, forward),
    })
  rpc = await node('rpc')
  witness = await node('witness')
  machine = await machineOf(rpc, alice)
  await machine.ok(`config chains edit local --witness-url ${witness.url}/${KEY}`)
  safe = await chain.deploySafe({ threshold: 1 })
  token = await deployToken(chain, safe.address)
  await chain.request('anvil_setCode', ENS, contractsIn('Names').Names.runtime)
  await chain.send({ to: ENS, data: encode('set(bytes32,address)', namehash('payee.eth'), stranger('ens')) })
  const transfer = call(token.address, 'transfer(address,uint256)', bob.address, 5n)
  payment = machine.write('payment.json', exportOf(chain, safe, { ...transfer, nonce: 3n }))
})
afterEach(() => {
  faults = {}
})
afterAll(() => {
  for (const server of [rpc, witness, chain]) server.stop()
})

describe('honest nodes', () => {
  test('confirm a review, for two more round trips', async () => {
    const alone = await machineOf(rpc)
    const count = async (user) => {
      for (const node of [rpc, witness]) node.requests.length = 0
      const { stdout } = await user.ok(`tx review ${payment}`)
      return { stdout, trips: rpc.requests.length + witness.requests.length }
    }
    const [without, witnessed] = [await count(alone), await count(machine)]
    expect(without.stdout).toMatch(/State +not confirmed: this chain has no witness/)
    expect(witnessed.stdout).toMatch(/State +confirmed by 1 of 1 witness/)
    expect(witnessed.trips).toBeLessThanOrEqual(without.trips + 2)
    expect(witness.methods().flat()).not.toContain('debug_traceCall')
    expect((await expectConfirmed()).simulation.status).toBe('success')
    expect((await alone.json(`tx review ${payment}`)).confirmation).toEqual({
      status: 'unconfirmed',
      confirmedBy: 0,
      witnesses: [],
    })
  })

  test('confirm it while balances change between every two requests', async () => {
    const pay = async () => {
      await chain.send({ to: safe.address, value: 1n })
      await chain.send({ to: token.address, data: encode('mint(address,uint256)', safe.address, 1n) })
    }
    faults = { rpcRequest: pay, witnessRequest: pay }
    await expectConfirmed()
  })

  test('confirm it behind a queue, whose traces have overrides of their own', async () => {
    const own = await chain.deploySafe({ threshold: 1 })
    await chain.send({ to: token.address, data: encode('mint(address,uint256)', own.address, 10n ** 7n) })
    const line = `tx send ${own.id} --to ${bob.address} --token ${token.address} --amount 1`
    await machine.ok(line)
    const { safeTxHash } = await machine.json(line)
    expect((await expectConfirmed(safeTxHash)).simulation.status).toBe('success')
  })

  test('let a transaction be made and executed, and the witness gets no send', async () => {
    const own = await chain.deploySafe({ threshold: 1 })
    witness.requests.length = 0
    const made = await withWarnings(machine, `tx send ${own.id} --to payee.eth --amount 1`)
    expect(made.warnings).toEqual([])
    expect(witness.requests).toHaveLength(1)
    expect((await machine.json(`tx approve ${made.safeTxHash} --yes`)).confirmation.status).toBe('confirmed')
    await machine.ok(`tx execute ${made.safeTxHash} --yes`)
    expect(await chain.balance(stranger('ens'))).toBe(10n ** 18n)
    expect(witness.methods().flat().join()).not.toMatch(/send|estimate|receipt/i)
  })
})

describe('an RPC that lies', () => {
  test.each([
    ['getThreshold()', 2n, 'the threshold of'],
    ['nonce()', 3n, '(3 from the RPC, 0 from the witness)'],
    ['approvedHashes(address,bytes32)', 1n, "an owner's approval"],
    ['decimals()', 18n, '(18 from the RPC, 6 from the witness)'],
    ['symbol()', 7n, 'the symbol of'],
  ])('about %s is contradicted', async (signature, value, words) => {
    faults.rpc = answering(signature, value)
    await expectContradiction(words)
  })

  test('about the owners stops a signature, of a message too', async () => {
    faults.rpc = editing('eth_call', (result, request) =>
      calls(request, 'getOwners()') ? result.replace(word(bob.address).slice(2), word(stranger(1)).slice(2)) : result,
    )
    for (const line of [`tx sign ${payment} --yes`, `message sign ${safe.id} --text hello --yes`]) {
      const refused = await machine.refuses(line)
      expect(refused).toMatchObject({ exitCode: 11, error: expect.stringContaining('state-contradicted') })
      expect(JSON.stringify(refused)).toContain(`the owners of ${safe.address}`)
    }
    faults = {}
    expect((await machine.json(`message sign ${safe.id} --text hello --yes`)).confirmation.status).toBe('confirmed')
  })

  test('only in its trace is contradicted', async () => {
    faults.rpc = editing('debug_traceCall', (trace) => {
      const { storage } = trace[token.address.toLowerCase()]
      for (const slot of Object.keys(storage)) storage[slot] = word(99n)
    })
    await expectContradiction('storage slot')
  })

  test("by leaving a contract's code out of its trace is contradicted", async () => {
    const { runtime } = contractsIn('Names').Names
    const hidden = stranger('hidden')
    await chain.request('anvil_setCode', hidden, runtime)
    await chain.request('anvil_mine')
    faults.rpc = editing('debug_traceCall', (trace) => ({ ...trace, [hidden]: { balance: '0x0' } }))
    await expectContradiction(`the code of ${hidden}`)
  })

  test("about a block's time is contradicted", async () => {
    faults.rpc = headers({ timestamp: numberToHex(2n ** 33n) })
    await expectContradiction('the timestamp of block')
  })

  test('about the hash of a block below the tip is contradicted', async () => {
    faults = {
      rpc: headers({ hash: word(1n) }),
      witnessRequest: () => chain.request('anvil_mine', '0x10').then(() => false),
    }
    await expectContradiction('the hash of block')
  })

  test('about decimals gains nothing by a block that no witness has', async () => {
    faults = { rpc: answering('decimals()', 18n), witness: stoppedAt((await head()) - 1n) }
    await expectContradiction('the decimals of')
  })

  test.each([
    ['decimals()', 18n, () => `tx send ${safe.id} --to ${bob.address} --token ${token.address} --amount 1`],
    [
      'decimals()',
      18n,
      () =>
        `tx batch ${machine.write('pay.csv', `token_address,receiver,amount\n${token.address},${bob.address},1`)} ${safe.id}`,
    ],
    ['addr(bytes32)', stranger(2), () => `tx send ${safe.id} --to payee.eth --amount 1`],
    ['addr(bytes32)', stranger(2), () => `tx call ${safe.id} --to payee.eth --function f()`],
    ['addr(bytes32)', stranger(2), () => `account add-owner ${safe.id} payee.eth`],
    ['addr(bytes32)', stranger(2), () => 'contact add --name payee --address payee.eth --chain-id local'],
    ['nonce()', 7n, () => `account change-threshold ${safe.id} --threshold 2`],
    ['nonce()', 7n, () => `tx reject ${safe.id} --nonce 8`],
  ])('about %s makes nothing (%#)', async (signature, value, line) => {
    faults.rpc = answering(signature, value)
    expect(await machine.refuses(line())).toMatchObject({ code: 'false-state', exitCode: 11 })
    faults = {}
    expect((await withWarnings(machine, line())).warnings.join()).not.toContain('witness')
  })
})

describe("the node's own simulation", () => {
  let file
  beforeAll(async () => {
    // The embedded EVM cannot tell an empty address this low from a precompile of the chain's own.
    const own = await chain.deploySafe({ threshold: 1 })
    file = machine.write('precompile.json', exportOf(chain, own, { to: pad('0x64', { size: 20 }), data: '0x12345678' }))
  })

  test('is repeated', async () => {
    expect((await expectConfirmed(file)).simulation.engine).toBe('node')
    faults.rpc = editing('eth_simulateV1', ([block]) => [{ ...block, calls: [{ ...block.calls[0], logs: [] }] }])
    await expectContradiction("the node's simulation", file)
  })

  test('is unconfirmed where the witness cannot run it', async () => {
    faults.witness = ({ method }) => (method === 'eth_simulateV1' ? refusal('method not found', -32601) : undefined)
    await expectUnconfirmed('unavailable', "did not confirm the node's simulation", file)
  })
})

describe('a witness is not counted', () => {
  test('when it lags', async () => {
    faults.witness = stoppedAt((await head()) - 1n)
    await expectUnconfirmed('lags', `is at block ${(await head()) - 1n}`)
    const made = await withWarnings(machine, `tx send ${safe.id} --to payee.eth --amount 2`)
    expect(made.warnings.filter((warning) => warning.includes('lags'))).toHaveLength(1)
  })

  test('when it is on another fork at the tip, with other state', async () => {
    faults.witness = firstOf(headers({ hash: word(1n) }), answering('nonce()', 1n))
    await expectUnconfirmed('forked', 'is on another fork')
  })

  test('when it serves another chain', async () => {
    faults.witness = editing('eth_chainId', () => '0x1')
    await expectUnconfirmed('unavailable', 'serves chain 1, not chain 31337')
    expect((await machine.run('doctor')).stdout).toMatch(/Local witness.*serves chain 1/s)
  })

  test('when it refuses one read', async () => {
    faults.witness = (request) => (calls(request, 'decimals()') ? refusal(`${KEY} is over its quota`) : undefined)
    await expectUnconfirmed('unavailable', 'did not confirm the decimals')
  })

  test('when it never answers', async () => {
    faults.witnessRequest = () => true
    await expectUnconfirmed('unavailable', 'did not answer within')
  })

  test('when the RPC gives an old block as its newest', async () => {
    const own = await chain.deploySafe({ threshold: 1 })
    const file = machine.write('old.json', exportOf(chain, own, { to: bob.address, value: 1n }))
    faults.rpc = stoppedAt(await head())
    await own.change('changeThreshold', 2n)
    await expectUnconfirmed('ahead', `the threshold of ${own.address} (1 from the RPC, 2 from the witness)`, file)
    await expectConfirmed()
    await chain.request('anvil_mine', '0x5', '0x3c')
    await expectUnconfirmed('ahead', 'The RPC is behind')
  })

  test('when it is down, though another still confirms', async () => {
    const down = await serve(() => {})
    down.stop()
    const user = createMachine()
    await user.useChain(rpc, `--witness-url ${down.url} --witness-url ${witness.url} --witness-url ${witness.url}/`)
    expect(flat((await user.ok(`tx review ${payment}`)).stdout)).toContain(
      `confirmed by 1 of 2 witnesses The witness (${down.url}) cannot be reached`,
    )
  })

  test("when it is the RPC's own URL", async () => {
    const user = await machineOf(rpc)
    const refused = await user.refuses(
      `config chains edit local --witness-url ${rpc.url.replace('127.0.0.1', 'localhost')}/`,
    )
    expect(refused.error).toContain('confirm nothing')
    const config = JSON.parse(user.read('data/config.json'))
    config.chains[31337].witnessUrls = [rpc.url]
    user.write('data/config.json', config)
    expect((await user.json(`tx review ${payment}`)).confirmation).toMatchObject({
      confirmedBy: 0,
      witnesses: [{ status: 'unavailable' }],
    })
  })
})

test('a witness does not stand in for an RPC that is down, and is not asked offline', async () => {
  faults.rpcRequest = (_, response) => response.writeHead(500).end()
  witness.requests.length = 0
  expect((await machine.refuses(`tx review ${payment}`)).exitCode).toBe(5)
  expect((await machine.json(`tx review ${payment} --offline`)).confirmation).toBeUndefined()
  expect(witness.requests).toEqual([])
})

test("a witness's URL is masked, kept by other edits and by a backup, and can be cleared", async () => {
  for (const line of [
    'config chains list',
    'config chains list --json',
    'config show --json',
    'doctor',
    'config chains edit local --currency ETH --json',
  ]) {
    const { stdout, stderr } = await machine.ok(line)
    expect(stdout).toContain(`${witness.url}/…`)
    expect(stdout + stderr).not.toContain(KEY)
  }
  expect(
    JSON.stringify(await machine.refuses(`config chains edit local --witness-url ftp://host/${KEY}`)),
  ).not.toContain(KEY)
  await machine.ok('backup export -o backup.json')
  const restored = createMachine()
  await restored.ok(`backup import ${machine.home}/backup.json`)
  expect(restored.stored()['config.json']).toContain(`${witness.url}/${KEY}`)
  expect((await restored.json(['config', 'chains', 'edit', 'local', '--witness-url', ''])).witnessUrls).toBeUndefined()
  expect(restored.stored()['config.json']).not.toContain('witness')
})

test("a name that is looked up on Ethereum needs Ethereum's witness", async () => {
  const [ethereum, withoutEns] = [await startAnvil({ chainId: 1 }), await startAnvil()]
  const [ethereumWitness, localWitness] = [await proxyRpc(ethereum), await proxyRpc(withoutEns)]
  onTestFinished(() => {
    for (const server of [ethereumWitness, localWitness, ethereum, withoutEns]) server.stop()
  })
  await ethereum.request('anvil_setCode', ENS, contractsIn('Names').NamesEverywhere.runtime)
  await ethereum.send({ to: ENS, data: encode('set(bytes32,address)', namehash('payee.eth'), stranger('ens')) })
  const [user, own] = [createMachine(), await withoutEns.deploySafe()]
  await user.useChain(withoutEns, `--witness-url ${localWitness.url}`)
  await user.ok(`config chains edit eth --rpc-url ${ethereum.url}`)
  const warnings = async () => flat((await user.ok(`tx send ${own.id} --to payee.eth --amount 1`)).stderr)
  expect(await warnings()).toContain('looked up on Ethereum, which has no witness')
  await user.ok(`config chains edit eth --witness-url ${ethereumWitness.url}`)
  expect(await warnings()).not.toContain('witness')
})
