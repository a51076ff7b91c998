import { keccak256, parseEther, parseTransaction } from 'viem'
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest'
import { alice, bob, dave, startAnvil } from '../support/anvil.js'
import { stranger } from '../support/calls.js'
import { isSend } from '../support/gateway.js'
import { flat, machineOf } from '../support/machine.js'
import { proxyRpc, refusal } from '../support/servers.js'
import { approvalOf, cosign, execution } from '../support/signing.js'

const NO_PASSWORD = { env: { SAFE_WALLET_PASSWORD: '' } }
const ARCHIVE = refusal('Archive requests require a personal token', -32602)
let chain, gateway, machine, behave
let payees = 0

beforeAll(async () => {
  chain = await startAnvil()
  gateway = await proxyRpc(chain, { each: async (call, forward) => behave?.(call, forward) })
  machine = await machineOf(gateway, alice, dave)
})
afterEach(async () => {
  behave = undefined
  await chain.request('anvil_dropAllTransactions')
  await chain.request('evm_setAutomine', true)
})
afterAll(() => {
  gateway.stop()
  chain.stop()
})

async function payment(options = { threshold: 1 }) {
  const safe = await chain.deploySafe(options)
  const to = stranger(`payee ${payees++}`)
  const { safeTxHash: hash } = await machine.json(`tx create ${safe.id} --to ${to} --value 7`)
  return { safe, hash, fields: { to, value: 7n }, paid: () => chain.balance(to) }
}

const executeAsBob = ({ safe, fields }) =>
  chain.send({ from: bob.address, to: safe.address, data: execution(fields, approvalOf(bob)), gas: 200_000n })
const attempts = () => Object.keys(machine.stored()).filter((path) => path.startsWith('submissions/'))
const isRecorded = (hash) => attempts().some((path) => path.includes(hash))
const refusing = (...methods) => {
  behave = ({ method }) => (methods.includes(method) ? ARCHIVE : undefined)
}

test.each(['1.0.0', '1.1.1', '1.3.0', '1.4.1', '1.5.0'])(
  'what a lone owner sends to a Safe %s cannot run again at the next nonce',
  async (version) => {
    const { safe, hash, paid } = await payment({ version, threshold: 1 })
    const { input } = await chain.client.getTransaction({ hash: (await machine.json(`tx execute ${hash}`)).txHash })
    await expect(chain.client.call({ account: alice.address, to: safe.address, data: input })).rejects.toThrow(
      /GS026|Invalid owner/,
    )
    expect(await paid()).toBe(7n)
  },
)

test("an owner's approval on chain does not bind what that owner sends", async () => {
  const { safe, hash } = await payment()
  await machine.json(`tx approve ${hash}`)
  const { input } = await chain.client.getTransaction({ hash: (await machine.json(`tx execute ${hash}`)).txHash })
  await expect(chain.client.call({ account: alice.address, to: safe.address, data: input })).rejects.toThrow(/GS026/)
})

test("beside another owner's signature, the sender's approval is enough", async () => {
  const { hash } = await payment({ threshold: 2 })
  await cosign(machine, hash, bob)
  const { input } = await chain.client.getTransaction({ hash: (await machine.json(`tx execute ${hash}`)).txHash })
  expect(input).toContain(approvalOf(alice).slice(2))
})

test.each(['internal error', 'no backend is currently healthy', 'nonce too low', 'something new'])(
  'a send that is passed on and answered with "%s" is found, and pays once',
  async (message) => {
    const { hash, paid } = await payment()
    behave = async (call, forward) => (isSend(call) ? (await forward(call)) && refusal(message) : undefined)
    const { stdout, stderr } = await machine.ok(`tx execute ${hash} --json`)
    expect(flat(stderr)).toContain(`may have been sent all the same, as ${JSON.parse(stdout).txHash}`)
    expect((await machine.refuses(`tx execute ${hash}`)).error).toContain('already executed')
    expect(await paid()).toBe(7n)
  },
)

test('a send that the gateway lost is offered again, with no new signature', async () => {
  const { hash, paid } = await payment()
  const offered = []
  behave = (call) => (isSend(call) && offered.push(call.params[0]) < 3 ? refusal('internal error') : undefined)
  await machine.json(`tx execute ${hash}`)
  expect([offered.length, new Set(offered).size, await paid()]).toEqual([3, 1, 7n])
})

test.each([
  'transaction underpriced',
  'insufficient funds for gas * price + value',
  'exceeds block gas limit',
  'oversized data',
])('"%s" proves a refusal, and leaves no record', async (message) => {
  const { hash } = await payment()
  behave = (call) => (isSend(call) ? refusal(message) : undefined)
  expect(await machine.refuses(`tx execute ${hash}`, { mayStore: true })).toMatchObject({
    exitCode: 5,
    hint: expect.stringContaining('Nothing was sent'),
  })
  expect(isRecorded(hash)).toBe(false)
})

test('a rejection proves nothing after a complaint of the rate, which may have followed forwarding', async () => {
  const { hash, paid } = await payment()
  let sends = 0
  behave = async (call, forward) => {
    if (!isSend(call)) return undefined
    if (++sends > 1) return refusal('replacement transaction underpriced')
    await forward(call)
    return refusal('upstream rate limit exceeded', 429)
  }
  await machine.json(`tx execute ${hash}`)
  expect(await paid()).toBe(7n)
})

test('a receipt whose block comes without the transaction is not believed', async () => {
  const { hash, paid } = await payment()
  let promised
  behave = async (call, forward) => {
    if (isSend(call) && !promised) {
      const snapshot = await chain.request('evm_snapshot')
      const { result } = await forward(call)
      await chain.client.waitForTransactionReceipt({ hash: result })
      promised = [await chain.request('eth_getTransactionReceipt', result)]
      await chain.request('evm_revert', snapshot)
      await chain.request('evm_mine')
      return { result }
    }
    const receipt = call.method === 'eth_getTransactionReceipt' && promised.pop()
    return receipt ? { result: receipt } : undefined
  }
  await machine.json(`tx execute ${hash}`)
  expect(await paid()).toBe(7n)
})

test('an attempt whose sender is refused gives way to another wallet', async () => {
  const { hash, paid } = await payment()
  await cosign(machine, hash, bob)
  behave = (call) => (isSend(call) ? refusal('sender is not authorized') : undefined)
  const first = machine.start(`tx execute ${hash} --yes`)
  await expect.poll(() => first.output.stderr).toContain('may have been sent')
  first.child.kill('SIGINT')
  expect([(await first.ended).code, isRecorded(hash)]).toEqual([10, true])
  behave = undefined
  const { txHash } = await machine.json(`tx execute ${hash} --wallet dave`)
  expect([(await chain.client.getTransaction({ hash: txHash })).from, await paid()]).toEqual([
    dave.address.toLowerCase(),
    7n,
  ])
})

test('when another owner is quicker, it is paid once and reported as paid', async () => {
  const made = await payment()
  let theirs
  behave = async (call) => {
    if (isSend(call)) theirs ??= await executeAsBob(made)
  }
  const { stdout, stderr } = await machine.ok(`tx execute ${made.hash} --json`)
  expect(stderr).toContain('Someone else executed it first')
  expect([JSON.parse(stdout).txHash, await made.paid()]).toEqual([theirs.transactionHash, 7n])
})

test('when another owner is quicker than the dry run, it is said to be executed, not to fail', async () => {
  const made = await payment({ threshold: 2 })
  await cosign(machine, made.hash, bob)
  await made.safe.change('changeThreshold', 1)
  let racing
  behave = async ({ method, params }) => {
    if (method === 'eth_estimateGas' || (method === 'eth_call' && params[0].data.startsWith('0x6a761202'))) {
      racing ??= executeAsBob(made)
      await racing
    }
  }
  expect((await machine.refuses(`tx execute ${made.hash}`, { mayStore: true })).error).toContain('already executed')
})

test('when a rival takes the nonce first, it is reported as not executed', async () => {
  const made = await payment()
  behave = async (call) => {
    if (isSend(call)) await executeAsBob({ ...made, fields: { to: dave.address } })
  }
  expect(await machine.refuses(`tx execute ${made.hash}`, { mayStore: true })).toMatchObject({
    exitCode: 12,
    error: expect.stringContaining('used the nonce first'),
  })
  expect(await made.paid()).toBe(0n)
})

test("without receipts, success is read from the Safe's logs, its approvals and its code", async () => {
  const { hash, paid } = await payment()
  refusing('eth_getTransactionReceipt')
  expect((await machine.json(`tx approve ${hash}`)).currentSignatures).toBe(1)
  const { txHash } = await machine.json(`tx execute ${hash}`)
  expect([(await chain.client.getTransactionReceipt({ hash: txHash })).status, await paid()]).toEqual(['success', 7n])
  await machine.ok(`account create --chain-id local --owners ${alice.address} --threshold 1 --name new --no-deploy`)
  expect((await machine.json('account deploy new')).message).toBe('Safe deployed successfully')
  expect(attempts()).toEqual([])
})

test('without receipts or logs, the outcome is unknown and the record is kept', async () => {
  const { hash, paid } = await payment()
  refusing('eth_getTransactionReceipt', 'eth_getLogs')
  const { exitCode, error, hint } = await machine.refuses(`tx execute ${hash}`, { mayStore: true })
  expect([exitCode, error, isRecorded(hash)]).toEqual([5, expect.stringContaining('will not say'), true])
  refusing('eth_getLogs')
  expect(await machine.json(`tx status ${hash}`)).toMatchObject({ status: 'executed' })
  const { txHash } = await machine.json(`tx execute ${hash}`, NO_PASSWORD)
  expect([hint, await paid()]).toEqual([expect.stringContaining(txHash), 7n])
})

test("an attempt whose sender's nonce went to something else is given up, and can be made again", async () => {
  const { hash, paid } = await payment()
  behave = async (call) => {
    if (!isSend(call)) return undefined
    await chain.send({ from: alice.address, to: dave.address })
    return { result: keccak256(call.params[0]) }
  }
  expect((await machine.refuses(`tx execute ${hash}`, { mayStore: true })).error).toContain("took this one's place")
  behave = undefined
  await machine.json(`tx execute ${hash}`)
  expect(await paid()).toBe(7n)
})

/** Stores an attempt that rests on the sender's approval alone, as format 1 may hold. */
async function storeUnboundAttempt({ safe, hash, fields }) {
  const nonce = await chain.client.getTransactionCount({ address: alice.address })
  const signed = await alice.account.signTransaction({
    ...{ chainId: chain.chainId, nonce, to: safe.address, data: execution(fields, approvalOf(alice)) },
    ...{ gas: 200_000n, maxFeePerGas: parseEther('10', 'gwei'), maxPriorityFeePerGas: 1n },
  })
  const record = { format: 1, sender: alice.address, nonce: `${nonce}`, attempts: [signed] }
  machine.write(`data/submissions/${chain.chainId}-execute-${hash}.json`, record)
  return signed
}

test('a stored attempt that binds no hash is replaced by one that does', async () => {
  const made = await payment()
  const unbound = await storeUnboundAttempt(made)
  const { input, nonce } = await chain.client.getTransaction({
    hash: (await machine.json(`tx execute ${made.hash} --speed-up`)).txHash,
  })
  expect(input).not.toContain(approvalOf(alice).slice(2))
  expect([nonce, await made.paid()]).toEqual([parseTransaction(unbound).nonce, 7n])
})

test('a stored attempt that ran at the next nonce is said to have', async () => {
  const made = await payment()
  const unbound = await storeUnboundAttempt(made)
  const { transactionHash } = await executeAsBob(made)
  await chain.request('eth_sendRawTransaction', unbound)
  const { error, hint } = await machine.refuses(`tx execute ${made.hash}`, { mayStore: true })
  expect(error).toMatch(new RegExp(`executed another Safe transaction.*executed as well, in ${transactionHash}`))
  expect(hint).toContain('twice')
})
