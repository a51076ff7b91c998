import { hashDomain, pad, toFunctionSelector } from 'viem'
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest'
import { alice, bob, carol, dave, startAnvil } from '../support/anvil.js'
import { call, exportOf, stranger } from '../support/calls.js'
import { contractsIn } from '../support/contracts.js'
import { alarmsOf } from '../support/harm.js'
import { machineOf } from '../support/machine.js'
import { proxyRpc, refusal } from '../support/servers.js'
import { SafeTx } from '../support/signing.js'

const DOMAIN = [
  { name: 'chainId', type: 'uint256' },
  { name: 'verifyingContract', type: 'address' },
]
let chain, rpc, witness, machine, team
let faults = {}

beforeAll(async () => {
  chain = await startAnvil()
  const node = (name) => proxyRpc(chain, { each: (request, forward) => faults[name]?.(request, forward) })
  rpc = await node('rpc')
  witness = await node('witness')
  machine = await machineOf(rpc, alice)
  await machine.ok(`config chains edit local --witness-url ${witness.url}`)
  team = await chain.deploySafe({ owners: [alice, bob, carol], threshold: 2 })
})
afterEach(() => {
  faults = {}
})
afterAll(() => {
  for (const server of [rpc, witness, chain]) server.stop()
})

const add = (safe, owner, threshold) => call(safe.address, 'addOwnerWithThreshold(address,uint256)', owner, threshold)
const reviewLine = (tx, more) =>
  `tx review ${machine.write('tx.json', { ...exportOf(chain, team, tx), ...more })} --no-abi-lookup`
const calls = ({ method, params }, signature) =>
  method === 'eth_call' && params[0].data === toFunctionSelector(signature)

test("an owner Safe cannot sign another Safe's takeover as a message unawares", async () => {
  const owner = await chain.deploySafe({ threshold: 1 })
  const outer = await chain.deploySafe({ owners: [owner, bob], threshold: 2 })
  const line = (tx) => {
    const file = machine.write('typed.json', {
      domain: { chainId: chain.chainId, verifyingContract: outer.address },
      types: { EIP712Domain: DOMAIN, SafeTx },
      primaryType: 'SafeTx',
      message: exportOf(chain, outer, tx).metadata,
    })
    return `message sign ${owner.id} --typed-data ${file} --yes`
  }
  expect((await machine.refuses(line(add(outer, dave.address, 1n)))).error).toContain('owner-takeover')
  const lockOut = add(outer, pad('0xdead', { size: 20 }), 3n)
  expect((await machine.refuses(line(lockOut))).error).toContain('unreachable-threshold')
  const routine = await machine.json(line(add(outer, dave.address, 2n)))
  expect(alarmsOf(routine)).toEqual(['not-simulated', 'owner-change', 'threshold-change'])
})

test('offline, no claim of a file makes a takeover look like a new owner', async () => {
  async function takeovers(threshold, claimed) {
    const safeInfo = claimed && { version: '1.4.1', ...claimed }
    const reviewed = await machine.json(`${reviewLine(add(team, dave.address, threshold), { safeInfo })} --offline`)
    return alarmsOf(reviewed).filter((code) => code.endsWith('takeover'))
  }
  expect(await takeovers(1n)).toEqual(['unchecked-takeover'])
  expect(await takeovers(1n, { owners: [alice.address, dave.address], threshold: 2 })).toEqual(['unchecked-takeover'])
  expect(await takeovers(1n, { owners: [alice.address], threshold: 1 })).toEqual(['unchecked-takeover'])
  expect(await takeovers(1n, { owners: [alice.address, bob.address], threshold: 2 })).toEqual(['owner-takeover'])
  expect(await takeovers(2n)).toEqual([])
})

test('needing the signature of a Safe that needs this one is a lock-out', async () => {
  const alarms = async (threshold) => {
    const child = await chain.deploySafe({ owners: [team, dave], threshold })
    return alarmsOf(await machine.json(reviewLine(add(team, child.address, 4n))))
  }
  expect(await alarms(2)).toContain('unreachable-threshold')
  expect(await alarms(1)).not.toContain('unreachable-threshold')
})

test('every address in long data that is not decoded is on the screen', async () => {
  const payees = Array.from({ length: 30 }, (_, index) => stranger(index))
  const amounts = payees.map(() => 1n)
  const payout = call(stranger('payer'), 'payEach(address[],uint256[])', payees, amounts)
  const screen = (await machine.ok(`${reviewLine(payout)} --offline`)).stdout.toLowerCase()
  expect(payees.filter((payee) => !screen.includes(payee.slice(2).toLowerCase()))).toEqual([])
})

test("an RPC that withholds a false token's symbol is not confirmed", async () => {
  const token = await chain.deploy(contractsIn('Imitations').NamedToken, 'ETH')
  const line = reviewLine(call(token, 'transfer(address,uint256)', bob.address, 0n))
  const honest = await machine.json(line)
  expect([honest.confirmation.status, alarmsOf(honest)]).toEqual(['confirmed', ['lookalike-token']])
  faults.rpc = (request) => (calls(request, 'symbol()') ? refusal('not allowed') : undefined)
  const reviewed = await machine.json(line)
  expect(alarmsOf(reviewed)).toEqual(['state-unconfirmed'])
  expect(reviewed.confirmation.witnesses[0].reason).toContain(`the symbol of ${token}, which the RPC withheld`)
})

test('an RPC that says a Safe is deployed cannot make it undeployable', async () => {
  const { address } = await machine.json(
    `account create --chain-id local --owners ${alice.address} --threshold 1 --name new --no-deploy`,
  )
  const domain = { chainId: BigInt(chain.chainId), verifyingContract: address }
  faults.rpc = (request, forward) =>
    calls(request, 'domainSeparator()')
      ? { result: hashDomain({ domain, types: { EIP712Domain: DOMAIN } }) }
      : forward(JSON.parse(JSON.stringify(request).replace(new RegExp(address, 'gi'), team.address)))
  expect((await machine.refuses('account deploy new --yes')).code).toBe('false-state')
  expect((await machine.refuses('account info new')).code).toBe('false-state')
  faults.witness = () => refusal('over quota')
  await machine.ok('account deploy new --yes')
  await machine.ok('account info new')
  faults = {}
  await machine.ok('account deploy new --yes')
  expect(await chain.client.getCode({ address })).toMatch(/^0x../)
})
