import { namehash } from 'viem'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { startAnvil } from '../support/anvil.js'
import { batch, call, encode, exportOf, stranger } from '../support/calls.js'
import { contractsIn } from '../support/contracts.js'
import { machineOf } from '../support/machine.js'
import { sendJson, serve } from '../support/servers.js'

const { Staking, Voting, Diamond, Beacon, Erc897Proxy, OffchainNames } = contractsIn('Lookups')
const REGISTRY = '0x00000000000C2E074eC69A0dFb2997BA6C7d2e1e'
const UNIVERSAL_RESOLVER = '0xeEeEEEeE14D718C2B47D9923Deab1335E144EeEe'
const verified = new Map()
const running = []
let chain, safe, staking, voting

async function deployVerified(contract) {
  const address = await chain.deploy(contract)
  verified.set(address, contract.abi)
  return address
}

beforeAll(async () => {
  chain = await startAnvil()
  running.push(chain)
  safe = await chain.deploySafe()
  staking = await deployVerified(Staking)
  voting = await deployVerified(Voting)
})
afterAll(() => {
  for (const each of running) each.stop()
})

async function machineWith(setting, handle) {
  const source = await serve(handle)
  running.push(source)
  const machine = await machineOf(chain)
  await machine.ok(`config set ${setting} ${source.url}`)
  const timesAsked = (address) => source.requests.filter(({ url }) => url.includes(address)).length
  return { ...machine, source, timesAsked }
}

const abiAt = (url) => verified.get(/0x\w{40}/.exec(url)[0])
const withSourcify = () =>
  machineWith('sourcifyUrl', ({ url }, response) =>
    abiAt(url) ? sendJson(response, { match: 'match', abi: abiAt(url) }) : sendJson(response, { match: null }, 404),
  )

async function functionsIn(machine, calls) {
  const file = machine.write('tx.json', exportOf(chain, safe, batch(calls)))
  const reviewed = await machine.json(`tx review ${file}`, { env: { ETHERSCAN_API_KEY: 'KEY' } })
  // The table knows some of these too, and would hide a look-up that found nothing.
  return reviewed.calls.map(({ decoded }) => (decoded?.source.includes('guess') ? undefined : decoded?.function))
}

const stake = (to) => call(to, 'stake(uint256)', 1n)

test("each of a diamond's facets is decoded, and can be called by name", async () => {
  const diamond = await chain.deploy(Diamond, staking, voting)
  expect(await functionsIn(await withSourcify(), [stake(diamond), call(diamond, 'vote(bool)', true)])).toEqual([
    'stake(uint256)',
    'vote(bool)',
  ])
  const caller = await withSourcify()
  const { safeTxHash } = await caller.json(`tx call ${safe.id} --to ${diamond} --function vote --arg true`)
  expect((await caller.json(`tx review ${safeTxHash}`)).calls[0].data).toBe(encode('vote(bool)', true))
})

test('an ERC-897 proxy is followed, once for all that share its code, and a beacon is not', async () => {
  const machine = await withSourcify()
  const proxies = [await chain.deploy(Erc897Proxy, staking), await chain.deploy(Erc897Proxy, staking)]
  const beacon = await chain.deploy(Beacon, voting)
  expect(await functionsIn(machine, [...proxies.map(stake), call(beacon, 'vote(bool)', true)])).toEqual([
    'stake(uint256)',
    'stake(uint256)',
    undefined,
  ])
  expect([machine.timesAsked(staking), machine.timesAsked(voting)]).toEqual([1, 0])
})

test("Etherscan's three calls a second are never passed", async () => {
  const arrivals = []
  const machine = await machineWith('etherscanUrl', ({ url }, response) => {
    arrivals.push(Date.now())
    const isTooFast = arrivals.filter((time) => time > Date.now() - 990).length > 3
    if (isTooFast) sendJson(response, { status: '0', result: 'Max calls per sec rate limit reached (3/sec)' })
    else sendJson(response, { status: '1', result: JSON.stringify(abiAt(url)) })
  })
  const targets = []
  while (targets.length < 10) targets.push(await deployVerified(Staking))
  expect(await functionsIn(machine, targets.map(stake))).toEqual(Array(10).fill('stake(uint256)'))
  expect(arrivals).toHaveLength(10)
})

test('an Etherscan that cannot be reached is not waited for again and again', async () => {
  const machine = await machineWith('etherscanUrl', (_, response) => response.destroy())
  const targets = []
  while (targets.length < 7) targets.push(await deployVerified(Staking))
  expect(await functionsIn(machine, targets.map(stake))).toEqual(Array(7).fill(undefined))
  expect(machine.source.requests).toHaveLength(3)
})

test.each([
  ['the registry', REGISTRY],
  ['the universal resolver', UNIVERSAL_RESOLVER],
])('through %s, an off-chain name is said to be one, and its host is not asked', async (_, address) => {
  const gateway = await serve((_, response) => response.end())
  running.push(gateway)
  await chain.request('anvil_setCode', REGISTRY, OffchainNames.runtime)
  await chain.request('anvil_setCode', address, OffchainNames.runtime)
  await chain.send(call(address, 'set(bytes32,bytes32,string)', namehash('on.eth'), namehash('off.eth'), gateway.url))
  const machine = await machineOf(chain)
  const send = (name) => `tx send ${safe.id} --to ${name} --amount 1`

  expect(await machine.refuses(send('off.eth'))).toMatchObject({
    error: expect.stringContaining('kept off chain'),
    hint: expect.stringContaining('for the address'),
  })
  machine.write('pay.csv', `token_type,token_address,receiver,amount\nnative,,${stranger(1)},1\nnative,,off.eth,1\n`)
  expect(JSON.stringify(await machine.refuses(`tx batch pay.csv ${safe.id}`))).toContain('kept off chain')
  expect((await machine.refuses(send('missing.eth'))).error).toContain('has no address')
  expect((await machine.ok(send('on.eth'))).stdout.toLowerCase()).toContain(`is 0x${'5afe5afe'.padStart(40, '0')}`)
  expect(gateway.requests).toEqual([])
})
