// A wallet that broadcasts by itself: anvil's unlocked account, behind a proxy that behaves as wallets do.
import { numberToHex, parseGwei } from 'viem'
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from 'vitest'
import { alice, bob, dave, startAnvil } from '../support/anvil.js'
import { stranger } from '../support/calls.js'
import { flat, machineOf } from '../support/machine.js'
import { proxyRpc, refusal } from '../support/servers.js'
import { cosign } from '../support/signing.js'

const MAY_STORE = { mayStore: true }
const NO_SUCH_HASH = `0x${'ab'.repeat(32)}`
let chain, wallet, machine, onSend
let requests = []
let payees = 0

beforeAll(async () => {
  chain = await startAnvil()
  wallet = await proxyRpc(chain, {
    async each(call, forward) {
      if (call.method !== 'eth_sendTransaction') return undefined
      requests.push(call.params[0])
      return onSend?.((changes) => forward({ ...call, params: [{ ...call.params[0], ...changes }] }))
    },
  })
  machine = await machineOf(chain, dave)
  await machine.ok(`wallet connect --name frame --rpc-url ${wallet.url} --address ${alice.address}`)
  await machine.ok('wallet use frame')
})
afterEach(async () => {
  onSend = undefined
  requests = []
  await chain.request('anvil_dropAllTransactions')
  await chain.request('evm_setAutomine', true)
})
afterAll(() => {
  wallet.stop()
  chain.stop()
})

async function payment(options) {
  const safe = await chain.deploySafe({ threshold: 1, ...options })
  const to = stranger(`payee ${payees++}`)
  const { safeTxHash: hash } = await machine.json(`tx create ${safe.id} --to ${to} --value 7`)
  return { safe, hash, paid: () => chain.balance(to) }
}

const isRecorded = (hash) =>
  Object.keys(machine.stored()).some((path) => path.startsWith('submissions/') && path.includes(hash))
const never = () => new Promise(() => {})

/** Leaves it in the node's pool, and the command waiting for it. */
async function startWaiting(hash) {
  await chain.request('evm_setAutomine', false)
  const running = machine.start(`tx execute ${hash} --yes`)
  await expect
    .poll(() =>
      Object.values(machine.stored()).some((text) => text.includes(alice.address) && /"askedAt".*"nonce"/s.test(text)),
    )
    .toBe(true)
  return running
}

async function replaceInWallet(changes) {
  const nonce = numberToHex(await chain.client.getTransactionCount({ address: alice.address }))
  const fees = { maxFeePerGas: numberToHex(parseGwei('100')), maxPriorityFeePerGas: numberToHex(parseGwei('50')) }
  const txHash = await chain.request('eth_sendTransaction', { ...requests[0], nonce, ...fees, ...changes })
  await chain.request('evm_mine')
  return txHash
}

test.each(['1.0.0', '1.3.0', '1.5.0'])(
  'it executes on a Safe %s, with a call that cannot run again',
  async (version) => {
    const { safe, hash, paid } = await payment({ version })
    let wasRecorded
    onSend = () => {
      wasRecorded = isRecorded(hash)
    }
    const { txHash, gasUsed } = await machine.json(`tx execute ${hash}`)
    expect([wasRecorded, isRecorded(hash), await paid()]).toEqual([true, false, 7n])
    expect(String((await chain.client.getTransactionReceipt({ hash: txHash })).gasUsed)).toBe(gasUsed)
    expect(Object.keys(requests[0]).sort()).toEqual(['chainId', 'data', 'from', 'gas', 'to', 'value'])
    const again = chain.client.call({ account: alice.address, to: safe.address, data: requests[0].data })
    await expect(again).rejects.toThrow(/GS026|Invalid owner/)
  },
)

test('it deploys and approves', async () => {
  const { address } = await machine.json(
    `account create --chain-id local --owners ${alice.address} --threshold 1 --name made --no-deploy`,
  )
  await machine.json('account deploy made')
  expect(await chain.client.getCode({ address })).toMatch(/^0x.{100}/)
  const { hash } = await payment()
  await machine.json(`tx approve ${hash}`)
  expect([requests.length, (await machine.json(`tx status ${hash}`)).readyToExecute]).toEqual([2, true])
})

test('a refusal exits 10, and leaves no record', async () => {
  const { hash } = await payment()
  onSend = () => refusal('User rejected the request.', 4001)
  expect((await machine.refuses(`tx execute ${hash}`)).exitCode).toBe(10)
  expect([requests.length, isRecorded(hash)]).toEqual([1, false])
})

test('an error after the broadcast is not taken for a refusal', async () => {
  const { hash, paid } = await payment()
  onSend = async (send) => (await send()) && refusal('Internal JSON-RPC error.', -32603)
  expect((await machine.json(`tx execute ${hash}`)).txHash).toMatch(/^0x.{64}$/)
  expect([requests.length, await paid()]).toEqual([1, 7n])
})

test('an unclear error keeps the record, and the next run asks again with a warning', async () => {
  const { hash, paid } = await payment()
  onSend = () => refusal('Internal JSON-RPC error.', -32603)
  expect((await machine.refuses(`tx execute ${hash}`, MAY_STORE)).hint).toContain('may have been sent all the same')
  expect([requests.length, isRecorded(hash)]).toEqual([1, true])
  const { stdout, stderr } = await machine.ok(`tx status ${hash} --json`)
  expect([JSON.parse(stdout).status, stdout + stderr]).toEqual(['pending', expect.stringContaining('gave no hash')])
  expect((await machine.json(`tx status ${hash} --offline`)).status).toBe('submitted')
  onSend = undefined
  expect(flat((await machine.ok(`tx execute ${hash} --yes`)).stderr)).toContain('was asked to send this before')
  expect([isRecorded(hash), await paid()]).toEqual([false, 7n])
})

test.each([
  ['SIGINT', 10],
  ['SIGKILL', null],
])('a run ended by %s before the wallet answers finds what it sent', async (signal, code) => {
  const { hash, paid } = await payment()
  await chain.request('evm_setAutomine', false)
  let txHash
  onSend = async (send) => {
    txHash = (await send()).result
    return never()
  }
  const first = machine.start(`tx execute ${hash} --yes`)
  await expect.poll(() => txHash).toBeDefined()
  first.child.kill(signal)
  expect([(await first.ended).code, (await machine.json(`tx status ${hash}`)).status]).toEqual([code, 'submitted'])
  const second = machine.start(`tx execute ${hash} --yes`)
  await expect.poll(() => second.output.stderr).toContain('waiting to be mined')
  await chain.request('evm_mine')
  expect((await second.ended).stdout).toContain(txHash)
  expect([requests.length, await paid()]).toEqual([1, 7n])
})

test('a request that is confirmed after a second one was mined pays nothing', async () => {
  const { hash, paid } = await payment()
  let confirmLate
  onSend = (send) => {
    confirmLate = send
    return never()
  }
  const first = machine.start(`tx execute ${hash} --yes`)
  await expect.poll(() => confirmLate).toBeDefined()
  first.child.kill('SIGINT')
  expect(flat((await first.ended).stderr)).toContain('Reject the request')
  onSend = undefined
  await machine.json(`tx execute ${hash}`)
  const { status } = await chain.client.waitForTransactionReceipt({ hash: (await confirmLate()).result })
  expect([status, await paid()]).toEqual(['reverted', 7n])
})

test("the wallet's own speed-up is followed under its new hash", async () => {
  const { hash, paid } = await payment()
  const running = await startWaiting(hash)
  expect((await machine.refuses(`tx execute ${hash} --speed-up`)).error).toContain('only the wallet that sent it')
  const faster = await replaceInWallet()
  const { code, stdout } = await running.ended
  expect([code, stdout.includes(faster), await paid()]).toEqual([0, true, 7n])
})

test("the wallet's own cancellation ends the wait, and the next run starts afresh", async () => {
  const { hash, paid } = await payment()
  const running = await startWaiting(hash)
  await replaceInWallet({ to: alice.address, data: '0x' })
  expect(flat((await running.ended).stderr)).toContain("took this one's place")
  expect([isRecorded(hash), await paid()]).toEqual([false, 0n])
  await chain.request('evm_setAutomine', true)
  expect((await machine.ok(`tx execute ${hash} --yes`)).stderr).not.toContain('before')
})

test('the hash of another call proves nothing', async () => {
  const { hash } = await payment()
  onSend = (send) => send({ to: bob.address, data: '0x' })
  for (const command of ['approve', 'execute'])
    expect((await machine.refuses(`tx ${command} ${hash}`, MAY_STORE)).error).toContain('is of another call')
  expect((await machine.json(`tx status ${hash}`)).signatures.collected).toBe(0)
})

test('a reverted one is said to be so', async () => {
  const { hash } = await payment()
  onSend = (send) => send({ gas: numberToHex(30_000) })
  expect([(await machine.refuses(`tx execute ${hash}`, MAY_STORE)).exitCode, isRecorded(hash)]).toEqual([12, false])
})

test.each(['--speed-up', '--wallet dave'])(
  'a hash that no node has is waited for, unless %s is given',
  async (flag) => {
    const { hash, paid } = await payment()
    await cosign(machine, hash, bob)
    onSend = () => ({ result: NO_SUCH_HASH })
    for (let run = 0; run < 2; run++) {
      const running = machine.start(`tx execute ${hash} --yes`)
      await expect.poll(() => running.output.stdout).toContain(NO_SUCH_HASH)
      running.child.kill('SIGINT')
      expect([(await running.ended).code, requests.length]).toEqual([10, 1])
    }
    expect((await machine.json(`tx status ${hash}`)).txHash).toBe(NO_SUCH_HASH)
    onSend = undefined
    await machine.json(`tx execute ${hash} ${flag}`)
    expect([isRecorded(hash), await paid()]).toEqual([false, 7n])
  },
)

test('a signer that cannot send is asked to sign instead', async () => {
  const { hash, paid } = await payment()
  onSend = () => refusal('Method not found', -32601)
  await machine.json(`tx execute ${hash}`)
  expect([wallet.methods().flat().at(-1), await paid()]).toEqual(['eth_signTransaction', 7n])
})

test('a rehearsal that takes the place of an unanswered request is not sent to the real chain', async () => {
  const { hash, paid } = await payment()
  await cosign(machine, hash, bob)
  onSend = () => refusal('Internal JSON-RPC error.', -32603)
  await machine.refuses(`tx execute ${hash}`, MAY_STORE)
  const fork = await startAnvil({ args: ['--fork-url', chain.url, '--no-storage-caching'] })
  onTestFinished(fork.stop)
  await machine.json(`tx execute ${hash} --wallet dave --rpc-url ${fork.url}`)
  expect([(await machine.run(`tx execute ${hash}`)).code, await paid()]).toEqual([2, 0n])
  onSend = undefined
  await machine.json(`tx execute ${hash}`)
  expect(await paid()).toBe(7n)
})

test.each([
  ['has blocks of its own', 'different blocks', (fork) => fork.fund(dave.address).then(() => fork.request('evm_mine'))],
  ['stands still', 'seconds older', () => chain.request('evm_increaseTime', 600)],
])('with an RPC that is a fork and %s, the wallet sends nothing to the real chain', async (_, cause, diverge) => {
  const safe = await chain.deploySafe({ threshold: 1 })
  const fork = await startAnvil({ args: ['--fork-url', chain.url, '--no-storage-caching'] })
  onTestFinished(() => fork.stop())
  await diverge(fork)
  await chain.fund(bob.address)
  await chain.request('evm_mine')
  const rehearsing = await machineOf(fork)
  await rehearsing.ok(`wallet connect --name frame --rpc-url ${wallet.url} --address ${alice.address}`)
  const { safeTxHash } = await rehearsing.json(`tx create ${safe.id} --to ${bob.address} --value 7`)
  const { error, exitCode } = await rehearsing.refuses(`tx execute ${safeTxHash} --wallet frame`)
  expect([error, exitCode, requests]).toEqual([expect.stringContaining(cause), 7, []])
})

test('removing a transaction that may have been sent says so', async () => {
  const [sent, unsent] = [await payment(), await payment()]
  onSend = () => refusal('Internal JSON-RPC error.', -32603)
  await machine.refuses(`tx execute ${sent.hash}`, MAY_STORE)
  expect((await machine.ok(`tx remove ${sent.hash} --yes`)).stderr).toContain('may have been sent')
  expect((await machine.ok(`tx remove ${unsent.hash} --yes`)).stderr).toBe('')
})
