import { encodeFunctionData } from 'viem'
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest'
import { alice, bob, carol, dave, startAnvil } from '../support/anvil.js'
import { contractsIn } from '../support/contracts.js'
import { machineOf } from '../support/machine.js'
import { proxyRpc, refusal } from '../support/servers.js'
import { cosign } from '../support/signing.js'

const { Switch } = contractsIn('Execution')
let chain, machine, other
beforeAll(async () => {
  chain = await startAnvil()
  ;[machine, other] = await Promise.all([machineOf(chain, alice, dave), machineOf(chain, bob)])
})
afterEach(() => chain.request('evm_setAutomine', true))
afterAll(() => chain.stop())

const pay = async (safe, more = '') =>
  (await machine.json(`tx create ${safe.id} --to ${carol.address} --value 1 ${more}`)).safeTxHash
const copyToOther = async (hash) => other.ok('tx import -', { input: (await machine.ok(`tx export ${hash}`)).stdout })
const sentBy = ({ address }) => chain.client.getTransactionCount({ address, blockTag: 'pending' })

async function callSwitch(safe, functionName, args, more = '') {
  const to = await chain.deploy(Switch)
  const data = encodeFunctionData({ abi: Switch.abi, functionName, args })
  const { safeTxHash } = await machine.json(`tx create ${safe.id} --to ${to} --data ${data} ${more}`)
  await cosign(machine, safeTxHash, alice, bob)
  return { to, safeTxHash }
}

/** Starts an execution that is not mined, and returns once it waits. */
async function startWaiting(hash) {
  await chain.request('evm_setAutomine', false)
  const running = machine.start(`tx execute ${hash} --yes`)
  await expect.poll(() => running.output.stdout).toContain('Sent')
  return running
}

test('nonces follow the queue, and a later one cannot go first', async () => {
  const safe = await chain.deploySafe({ threshold: 1 })
  await pay(safe)
  const next = await machine.json(`tx create ${safe.id} --to ${carol.address}`)
  expect(next.nonce).toBe('1')
  expect((await machine.refuses(`tx execute ${next.safeTxHash}`)).error).toContain('the Safe is at 0')
})

test('an owner who sends counts, and a stranger who sends does not', async () => {
  const safe = await chain.deploySafe()
  const hash = await pay(safe)
  await cosign(machine, hash, bob)
  expect((await machine.refuses(`tx execute ${hash} --wallet dave`)).exitCode).toBe(4)
  await machine.json(`tx execute ${hash}`)
  expect(await safe.read('nonce')).toBe(1n)
  expect((await machine.refuses(`tx execute ${hash}`)).error).toContain('already executed')
})

test('an approval made elsewhere counts, and anyone can send', async () => {
  const safe = await chain.deploySafe()
  const hash = await pay(safe)
  await cosign(machine, hash, alice)
  await copyToOther(hash)
  expect(await other.json(`tx approve ${hash}`)).toMatchObject({ currentSignatures: 2, readyToExecute: true })
  const sent = await sentBy(bob)
  await other.json(`tx approve ${hash}`)
  expect(await sentBy(bob)).toBe(sent)
  await machine.json(`tx execute ${hash} --wallet dave`)
  expect(await safe.read('nonce')).toBe(1n)
})

test('a former owner is left out', async () => {
  const safe = await chain.deploySafe({ owners: [carol, alice, bob], threshold: 2 })
  const hash = await pay(safe)
  await cosign(machine, hash, carol, bob)
  await safe.change('removeOwner', `0x${'1'.padStart(40, '0')}`, carol.address, 2)
  expect((await machine.json(`tx status ${hash}`)).signatures).toMatchObject({
    collected: 1,
    signers: [bob.address],
    leftOut: [{ signer: carol.address }],
  })
  expect((await machine.refuses(`tx execute ${hash} --wallet dave`)).exitCode).toBe(4)
  await machine.json(`tx execute ${hash}`)
})

test.each(['1.1.1', '1.4.1', '1.5.0'])('the dry run on %s stops a failing call and says why', async (version) => {
  const { to, safeTxHash } = await callSwitch(await chain.deploySafe({ version }), 'use', [])
  await chain.send({ to, abi: Switch.abi, functionName: 'setBroken', args: [true] })
  const sent = await sentBy(alice)
  const { exitCode, error } = await machine.refuses(`tx execute ${safeTxHash}`)
  expect([exitCode, error]).toEqual([12, expect.stringContaining('switched off')])
  if (version === '1.4.1') expect(error).toContain('the call that the Safe makes failed (GS013)')
  expect(await sentBy(alice)).toBe(sent)
})

test('a mined transaction whose inner call failed is a failure', async () => {
  const { to, safeTxHash } = await callSwitch(await chain.deploySafe(), 'use', [], '--safe-tx-gas 100000')
  const running = await startWaiting(safeTxHash)
  await chain.request('anvil_setStorageAt', to, '0x0', `0x${'1'.padStart(64, '0')}`)
  await chain.request('evm_mine')
  expect(await running.ended).toMatchObject({
    code: 12,
    stderr: expect.stringContaining('the call that the Safe made failed'),
  })
  expect((await machine.json(`tx status ${safeTxHash}`)).status).toBe('failed')
})

test('on an old Safe, the gas limit does not starve a costly call', async () => {
  const { to, safeTxHash } = await callSwitch(await chain.deploySafe({ version: '1.1.1' }), 'fill', [100])
  await machine.json(`tx execute ${safeTxHash}`)
  expect(await chain.client.readContract({ address: to, abi: Switch.abi, functionName: 'filled', args: [99] })).toBe(1n)
})

test.each([
  ['SIGINT', 10],
  ['SIGKILL', null],
])('a run ended by %s resumes, and sends nothing twice', async (signal, code) => {
  const safe = await chain.deploySafe({ threshold: 1 })
  const hash = await pay(safe)
  const sent = await sentBy(alice)
  const running = await startWaiting(hash)
  running.child.kill(signal)
  expect((await running.ended).code).toBe(code)
  const { status, txHash } = await machine.json(`tx status ${hash}`)
  expect(status).toBe('submitted')

  const resumed = await startWaiting(hash)
  await chain.request('evm_mine')
  expect(await resumed.ended).toMatchObject({ code: 0, stdout: expect.stringContaining(txHash) })
  expect(await sentBy(alice)).toBe(sent + 1)
})

test('--speed-up replaces a waiting attempt under the same nonce', async () => {
  const safe = await chain.deploySafe({ threshold: 1 })
  const hash = await pay(safe)
  const sent = await sentBy(alice)
  const running = await startWaiting(hash)
  running.child.kill('SIGINT')
  await running.ended
  const slow = (await machine.json(`tx status ${hash}`)).txHash
  const faster = await startWaiting(`${hash} --speed-up`)
  await chain.request('evm_mine')
  expect((await faster.ended).code).toBe(0)
  expect((await machine.json(`tx status ${hash}`)).txHash).not.toBe(slow)
  expect(await sentBy(alice)).toBe(sent + 1)
})

test('--speed-up of a deployment sends the call that was sent, or nothing', async () => {
  await machine.ok(`account create --chain-id local --owners ${alice.address} --threshold 1 --name slow --no-deploy`)
  await chain.request('evm_setAutomine', false)
  const running = machine.start('account deploy slow --yes')
  await expect.poll(() => running.output.stdout).toContain('Sent')
  running.child.kill('SIGINT')
  await running.ended
  const saved = machine.stored()['safes.json']
  machine.write('data/safes.json', saved.replace(alice.address, bob.address))
  expect((await machine.refuses('account deploy slow --speed-up')).error).toContain('no longer gives the call')
  machine.write('data/safes.json', saved)
  await chain.request('evm_setAutomine', true)
  await chain.request('evm_mine')
  await machine.json('account deploy slow')
})

test('a send whose reply is lost is found again', async () => {
  const safe = await chain.deploySafe({ threshold: 1 })
  const hash = await pay(safe)
  const flaky = await proxyRpc(chain, {
    async whole({ method, params }, response) {
      if (method !== 'eth_sendRawTransaction') return false
      await chain.request(method, ...params)
      return response.destroy()
    },
  })
  await machine.useChain(flaky)
  const sent = await sentBy(alice)
  await machine.json(`tx execute ${hash}`)
  expect(await sentBy(alice)).toBe(sent + 1)
  await machine.useChain(chain)
  flaky.stop()
})

test('status and list notice what happened elsewhere, and admit when they cannot tell', async () => {
  const safe = await chain.deploySafe({ threshold: 1 })
  const hash = await pay(safe)
  const rejection = await machine.json(`tx reject ${hash}`)
  expect(rejection.nonce).toBe('0')
  await copyToOther(rejection.safeTxHash)
  const { txHash } = await other.json(`tx execute ${rejection.safeTxHash}`)

  const forgetful = await proxyRpc(chain, {
    each({ method, params }) {
      if (method === 'eth_getLogs') return { result: [] }
      return method === 'eth_call' && params[1] !== 'latest' ? refusal('missing trie node') : undefined
    },
  })
  await machine.useChain(forgetful)
  expect((await machine.json(`tx status ${hash}`)).status).toBe('nonce-used')
  forgetful.stop()

  await machine.useChain(chain)
  const { transactions } = await machine.json(`tx list ${safe.id}`)
  expect(transactions.map(({ safeTxHash, status }) => [safeTxHash, status])).toEqual([
    [hash, 'replaced'],
    [rejection.safeTxHash, 'executed'],
  ])
  expect(await machine.json(`tx status ${hash}`)).toMatchObject({ replacedBy: txHash })
  await machine.json(`tx remove ${hash}`)
  expect((await machine.refuses(`tx status ${hash}`)).exitCode).toBe(9)
})

test('a node whose logs lag does not make an executed transaction look replaced', async () => {
  const safe = await chain.deploySafe({ threshold: 1 })
  await machine.json(`tx execute ${await pay(safe)}`)
  const hash = await pay(safe)
  await copyToOther(hash)
  await other.json(`tx execute ${hash}`)
  const lagging = await proxyRpc(chain, {
    each: async (call, forward) =>
      call.method === 'eth_getLogs' ? { result: (await forward(call)).result.slice(0, -1) } : undefined,
  })
  await machine.useChain(lagging)
  expect((await machine.json(`tx status ${hash}`)).status).toBe('nonce-used')
  lagging.stop()
})
