import { afterAll, afterEach, beforeAll, expect, test } from 'vitest'
import { alice, bob, startAnvil } from '../support/anvil.js'
import { exportOf, stranger } from '../support/calls.js'
import { answerAt, blockNamedBy } from '../support/gateway.js'
import { machineOf } from '../support/machine.js'
import { proxyRpc, refusal } from '../support/servers.js'
import { startService } from '../support/service.js'
import { approvalOf, execution } from '../support/signing.js'

const ARCHIVE = refusal('Archive requests require a personal token', -32602)
let chain, gateway, spare, service, machine, behave, whole

beforeAll(async () => {
  chain = await startAnvil()
  gateway = await proxyRpc(chain, {
    whole: (body, response) => whole?.(body, response),
    each: async (call, forward) => behave?.(call, forward),
  })
  ;[spare, service, machine] = await Promise.all([proxyRpc(chain), startService(chain), machineOf(gateway, alice)])
})
afterEach(() => {
  behave = undefined
  whole = undefined
})
afterAll(() => {
  for (const server of [gateway, spare, service, chain]) server.stop()
})

const head = () => chain.client.getBlockNumber()
const newSafe = () => chain.deploySafe({ threshold: 1 })
const pay = async (safe, on = machine) =>
  (await on.json(`tx create ${safe.id} --to ${bob.address} --value 7`)).safeTxHash
const statusOf = async (hash, on = machine) => (await on.json(`tx status ${hash}`)).status
const executeAsBob = (safe, fields) =>
  chain.send({ from: bob.address, to: safe.address, data: execution(fields, approvalOf(bob)) })

/** The gateway stays at `block` for that many HTTP requests. */
function lag(block, requests = Number.POSITIVE_INFINITY) {
  const until = gateway.requests.length + requests
  behave = (call, forward) => (gateway.requests.length <= until ? answerAt(block, call, forward) : undefined)
}

async function machineWithSpare() {
  const own = await machineOf(gateway, alice)
  await own.ok(`config chains edit local --rpc-url ${gateway.url} --rpc-url ${spare.url}`)
  return own
}

test.each([
  'header not found',
  'block not found: 0x2',
  'block is out of range',
  'missing trie node 5b (path )',
  'words never seen',
])('a simulation waits for a node that says "%s"', async (words) => {
  const hash = await pay(await newSafe())
  const until = gateway.requests.length + 4
  behave = (call) => (blockNamedBy(call) && gateway.requests.length <= until ? refusal(words) : undefined)
  expect((await machine.json(`tx review ${hash}`)).simulation).toMatchObject({ status: 'success' })
})

test('a simulation steps back when state is always one block behind the head', async () => {
  const hash = await pay(await newSafe())
  await chain.request('anvil_mine', '0x2')
  const newest = await head()
  behave = (call) => (blockNamedBy(call) === newest ? refusal('header not found') : undefined)
  expect((await machine.json(`tx review ${hash}`)).simulation).toMatchObject({
    status: 'success',
    block: `${newest - 1n}`,
  })
})

test('a Safe is deployed, approved and used twice in a row, each time through a node that is behind', async () => {
  async function fromBehind(line) {
    lag((await head()) - 1n, 3)
    return machine.json(line)
  }
  const { address } = await machine.json(
    `account create --chain-id local --owners ${alice.address} --threshold 1 --name fresh --no-deploy`,
  )
  await chain.fund(address)
  await machine.json('account deploy fresh')
  const first = await fromBehind(`tx create fresh --to ${stranger('in a row')} --value 7`)
  const second = await fromBehind(`tx create fresh --to ${stranger('in a row')} --value 1`)
  await fromBehind(`tx approve ${first.safeTxHash}`)
  expect((await fromBehind(`tx status ${first.safeTxHash}`)).readyToExecute).toBe(true)
  await fromBehind(`tx execute ${first.safeTxHash}`)
  await fromBehind(`tx execute ${second.safeTxHash}`)
  expect(await chain.balance(stranger('in a row'))).toBe(8n)
})

test('a stale node never reopens what was executed, and a reorganisation does', async () => {
  const safe = await newSafe()
  const [hash, next] = [await pay(safe), await pay(safe)]
  const snapshot = await chain.request('evm_snapshot')
  await executeAsBob(safe, { to: bob.address, value: 7n })
  expect(await statusOf(hash)).toBe('executed')

  lag((await head()) - 1n)
  expect(await statusOf(hash)).toBe('executed')
  expect((await machine.refuses(`tx execute ${hash}`)).error).toContain('already executed')
  expect(await machine.refuses(`tx execute ${next}`)).toMatchObject({
    exitCode: 5,
    error: expect.stringContaining('is behind'),
  })

  // The head comes from a fresh node, and the Safe from a stale one.
  const stale = (await head()) - 1n
  behave = (call, forward) => (call.method === 'eth_call' ? answerAt(stale, call, forward, 'unavailable') : undefined)
  expect(await statusOf(hash)).toBe('executed')

  behave = undefined
  await chain.request('evm_revert', snapshot)
  await chain.request('anvil_mine', '0x2')
  expect(await statusOf(hash)).toBe('pending')
})

test('after a reorganisation in which a rival takes the nonce, it is no longer said to be executed', async () => {
  const safe = await newSafe()
  const hash = await pay(safe)
  const snapshot = await chain.request('evm_snapshot')
  await executeAsBob(safe, { to: bob.address, value: 7n })
  expect(await statusOf(hash)).toBe('executed')
  await chain.request('evm_revert', snapshot)
  await executeAsBob(safe, { to: bob.address })
  expect(await statusOf(hash)).toBe('replaced')
})

test('a first RPC that has stalled gives way to the spare', async () => {
  const own = await machineWithSpare()
  const safe = await newSafe()
  const hashes = [await pay(safe, own), await pay(safe, own)]
  lag(await head())
  for (const hash of hashes) await own.json(`tx execute ${hash}`)
  expect(await safe.read('nonce')).toBe(2n)
})

test('an outcome that was stored without its block is not reopened by a stale node either', async () => {
  const safe = await newSafe()
  const hash = await pay(safe)
  await executeAsBob(safe, { to: bob.address, value: 7n })
  await statusOf(hash)
  const [path, text] = Object.entries(machine.stored()).find(([name]) => name.includes(hash))
  const document = JSON.parse(text)
  machine.write(`data/${path}`, { ...document, outcome: { ...document.outcome, block: undefined } })
  lag((await head()) - 1n)
  expect(await statusOf(hash)).toBe('executed')
})

test('a refusal that is not about the request goes to the spare, and a revert does not', async () => {
  const own = await machineWithSpare()
  const safe = await newSafe()
  spare.requests.length = 0
  const hash = await pay(safe, own)
  // Reading a Safe 1.4.1 makes calls that revert.
  expect(spare.requests).toEqual([])

  behave = ({ method }) => (method === 'eth_getTransactionReceipt' ? ARCHIVE : undefined)
  expect((await own.json(`tx execute ${hash}`)).gasUsed).toBeDefined()
  expect(new Set(spare.methods().flat())).toEqual(new Set(['eth_chainId', 'eth_getTransactionReceipt']))

  behave = ({ method }) => (method === 'eth_chainId' ? undefined : refusal('no backend is currently healthy', -32011))
  await own.json(`tx execute ${await pay(safe, own)}`)
  expect(await safe.read('nonce')).toBe(2n)
})

test('a limit on the rate is not waited out when there is a spare', async () => {
  const own = await machineWithSpare()
  const safe = await newSafe()
  const before = gateway.requests.length
  whole = (_, response) => response.writeHead(429, { 'retry-after': '60' }).end()
  await own.json(`account info ${safe.id}`)
  expect(gateway.requests.length - before).toBe(1)
})

test('reads are repeated through a short outage', async () => {
  const safe = await newSafe()
  const start = gateway.requests.length
  whole = (_, response) => gateway.requests.length === start + 1 && response.destroy()
  behave = () => (gateway.requests.length === start + 3 ? refusal('internal error') : undefined)
  expect((await machine.json(`account info ${safe.id}`)).threshold).toBe(1)
})

test('logs are searched from the newest blocks back, and a failing search means "not traced"', async () => {
  const safe = await newSafe()
  const [old, recent] = [await pay(safe), await pay(safe)]
  await executeAsBob(safe, { to: bob.address, value: 7n })
  await chain.request('anvil_mine', '0xc8')
  await executeAsBob(safe, { to: bob.address, value: 7n })
  const floor = (await head()) - 100n
  whole = (body, response) =>
    body.method === 'eth_getLogs' && BigInt(body.params[0].fromBlock) < floor && response.writeHead(504).end('<html>')
  expect([await statusOf(recent), await statusOf(old)]).toEqual(['executed', 'nonce-used'])
  expect((await machine.refuses(`tx execute ${old}`)).error).toContain('may have been executed')
})

test("on a node without history, the service's word leads to the receipt, and only the receipt is believed", async () => {
  const own = await machineOf(gateway)
  await own.useChain(gateway, `--service-url ${service.url}`)
  const safe = await newSafe()
  const [executed, replaced, belied] = [await pay(safe, own), await pay(safe, own), await pay(safe, own)]
  async function executeAndIndex(fields, claimed = fields) {
    const { transactionHash } = await executeAsBob(safe, fields)
    const { safeTxHash, metadata } = exportOf(chain, safe, claimed)
    const record = { ...metadata, safe: safe.address, safeTxHash, transactionHash, confirmations: [] }
    service.state.transactions.push({ ...record, isExecuted: true, trusted: true })
    return transactionHash
  }
  const txHash = await executeAndIndex({ to: bob.address, value: 7n, nonce: 0n })
  const replacedBy = await executeAndIndex({ to: bob.address, nonce: 1n })
  await executeAndIndex({ to: bob.address, nonce: 2n }, { to: bob.address, value: 7n, nonce: 2n })
  await chain.request('anvil_mine', '0xc8')
  const floor = (await head()) - 100n
  behave = (call) => {
    const block = call.method === 'eth_getLogs' ? BigInt(call.params[0].fromBlock) : blockNamedBy(call)
    return block < floor && call.method !== 'eth_getBlockByNumber' ? ARCHIVE : undefined
  }
  expect(await own.json(`tx status ${executed}`)).toMatchObject({ status: 'executed', txHash })
  expect(await own.json(`tx status ${replaced}`)).toMatchObject({ status: 'replaced', replacedBy })
  expect(await statusOf(belied, own)).toBe('nonce-used')
})
