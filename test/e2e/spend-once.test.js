// The allowance module here is the stand-in of test/contracts/Allowances.sol. It pays as often as it is called.
import { numberToHex, parseGwei, zeroAddress } from 'viem'
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest'
import { Allowances, installAllowanceModule } from '../support/allowances.js'
import { alice, carol, dave, startAnvil } from '../support/anvil.js'
import { stranger } from '../support/calls.js'
import { contractsIn, deployToken } from '../support/contracts.js'
import { answerAt, isSend } from '../support/gateway.js'
import { flat, machineOf, words } from '../support/machine.js'
import { proxyRpc, refusal } from '../support/servers.js'

const ONE = 10n ** 18n
const MAY_STORE = { mayStore: true }
let chain, gateway, machine, safe, module, intercept
let payees = 0

const allow = (delegate, token) =>
  chain.send({
    from: safe.address,
    to: module,
    abi: Allowances.abi,
    functionName: 'setAllowance',
    args: [delegate, token, 50n * ONE, 0, 0],
  })

beforeAll(async () => {
  chain = await startAnvil()
  gateway = await proxyRpc(chain, { each: (call, forward) => intercept?.(call, forward) })
  module = await installAllowanceModule(chain, '0.1.1')
  safe = await chain.deploySafe()
  await safe.change('enableModule', module)
  for (const { address } of [carol, dave]) {
    await chain.send({
      from: safe.address,
      to: module,
      abi: Allowances.abi,
      functionName: 'addDelegate',
      args: [address],
    })
    await allow(address, zeroAddress)
  }
  machine = await machineOf(gateway, carol)
  await machine.ok(`wallet connect --name frame --rpc-url ${gateway.url} --address ${dave.address}`)
  await machine.ok('wallet use carol')
})
afterEach(async () => {
  intercept = undefined
  await chain.request('anvil_dropAllTransactions')
  await chain.request('evm_setAutomine', true)
})
afterAll(() => {
  gateway.stop()
  chain.stop()
})

function payment(more = '') {
  const to = stranger(`payee ${payees++}`)
  return {
    to,
    line: `limit spend ${safe.id} --to ${to} --amount 1 ${more}`,
    times: async () => (await chain.balance(to)) / ONE,
  }
}

const isWalletSend = ({ method }) => method === 'eth_sendTransaction'

/** Kills the command as it sends, before any answer. Gives the request, which is not passed on. */
async function killedAtSend(line) {
  const sending = new Promise((resolve) => {
    intercept = (call) => (isSend(call) || isWalletSend(call) ? new Promise(() => resolve(call)) : undefined)
  })
  const { child, ended } = machine.start(`${line} --yes`)
  const { method, params } = await sending
  child.kill('SIGKILL')
  await ended
  intercept = undefined
  return { params, arrive: () => chain.request(method, ...params) }
}

test('it shows the payment, and sends nothing unconfirmed or past a danger', async () => {
  const { to, line, times } = payment()
  const { code, stdout } = await machine.run(line)
  expect(flat(stdout)).toContain(`Send 1 ETH to ${to}`)
  expect(flat(stdout)).toContain('50 ETH now, and 49 ETH after this')
  expect([code, await times()]).toEqual([2, 0n])
  const twin = `${alice.address.slice(0, 8)}${'0'.repeat(28)}${alice.address.slice(-6)}`.toLowerCase()
  expect((await machine.refuses(line.replace(to, twin))).error).toContain('lookalike-address')
  await machine.json(line.replace(to, alice.address))
})

test('a second run pays nothing, however it is spelt, until it has a new reference', async () => {
  const { line, times } = payment()
  const { txHash } = await machine.json(line)
  for (const again of [
    line,
    `${line} --wallet frame`,
    line.replace('--amount 1', '--amount 1.0 --token ETH'),
    `${line} --token native`,
  ])
    expect(await machine.refuses(again)).toMatchObject({ exitCode: 1, error: expect.stringContaining(txHash) })
  await machine.json(`${line} --reference april`)
  expect((await machine.refuses([...words(line), '--reference', 'April '])).error).toContain('already made')
  expect(await times()).toBe(2n)
})

test('whom it has paid is known from then on, and so is an imitation', async () => {
  const { to, line } = payment()
  expect((await machine.ok(`${line} --yes`)).stdout).toContain('first-time-recipient')
  expect((await machine.ok(`${line} --yes --reference again`)).stdout).not.toContain('first-time-recipient')
  const twin = `${to.slice(0, 8)}${'0'.repeat(28)}${to.slice(-6)}`.toLowerCase()
  expect((await machine.refuses(line.replace(to, twin))).error).toContain('lookalike-address')
})

test.each(['carol', 'frame'])("a payment that %s lost is not called paid by another reference's", async (wallet) => {
  const { line, times } = payment(`--wallet ${wallet}`)
  await killedAtSend(`${line} --reference a`)
  const { txHash } = await machine.json(`${line} --reference b`)
  expect((await machine.refuses(`${line} --reference a`)).error).toContain(`${txHash} fits this payment, but`)
  expect((await machine.refuses(`${line} --reference b`)).error).toContain('already made')
  expect(await times()).toBe(1n)
})

test('two runs at once pay once', async () => {
  const { line, times } = payment('--yes')
  await Promise.all([machine.run(line), machine.run(`${line} --wallet frame`)])
  expect(await times()).toBe(1n)
})

test.each(['carol', 'frame'])('killed as %s sends, it finds the payment without a receipt', async (wallet) => {
  const { line, times } = payment(`--wallet ${wallet}`)
  const txHash = await (await killedAtSend(line)).arrive()
  intercept = ({ method }) => (method === 'eth_getTransactionReceipt' ? refusal('not on this plan') : undefined)
  expect([await machine.json(line), await times()]).toMatchObject([{ txHash }, 1n])
})

test('an attempt that the RPC lacks is sent again as it was, even if another wallet is named', async () => {
  const { line, times } = payment()
  const lost = await killedAtSend(line)
  await machine.json(`${line} --wallet frame`)
  await expect(lost.arrive()).rejects.toThrow()
  expect(await times()).toBe(1n)
})

test('a gateway that passes it on, rejects it and stays behind does not get a second', async () => {
  const { line, times } = payment()
  const head = await chain.client.getBlockNumber()
  const sent = new Set()
  intercept = async (call, forward) => {
    if (!isSend(call)) return answerAt(head, call, forward)
    sent.add(call.params[0])
    await forward(call)
    return refusal('transaction underpriced')
  }
  expect((await machine.refuses(line, MAY_STORE)).hint).toContain('may be mined')
  const second = machine.start(`${line} --yes`)
  await expect.poll(() => second.output.stdout).toContain('Sent')
  intercept = undefined
  expect([(await second.ended).code, sent.size, await times()]).toEqual([0, 1, 1n])
})

test('--speed-up replaces it', async () => {
  const { line, times } = payment()
  const slow = await killedAtSend(line)
  await machine.json(`${line} --speed-up`)
  await expect(slow.arrive()).rejects.toThrow()
  expect(await times()).toBe(1n)
})

test('one whose nonce went to another payment is made anew, but only once the logs prove that', async () => {
  const { line, times } = payment()
  await killedAtSend(line)
  await machine.json(payment().line)
  let searches = 0
  intercept = ({ method }) => (method === 'eth_getLogs' && searches++ < 2 ? { result: [] } : undefined)
  await machine.json(line)
  expect([searches, await times()]).toEqual([3, 1n])
})

test('a wallet that never answered is not asked again', async () => {
  const { line, times } = payment()
  const open = await killedAtSend(`${line} --wallet frame`)
  for (const more of ['--wallet frame', '--wallet frame --speed-up', '--wallet carol'])
    expect((await machine.refuses(`${line} ${more}`)).error).toContain('could pay twice')
  const txHash = await open.arrive()
  expect([await machine.json(line), await times()]).toMatchObject([{ txHash }, 1n])
})

test('a wallet that refused is', async () => {
  const { line, times } = payment('--wallet frame')
  intercept = (call) => (isWalletSend(call) ? refusal('User rejected the request.', 4001) : undefined)
  await machine.refuses(line)
  intercept = undefined
  await machine.json(line)
  expect(await times()).toBe(1n)
})

test("the wallet's own speed-up is followed", async () => {
  const { line, times } = payment('--wallet frame --json')
  await chain.request('evm_setAutomine', false)
  let request
  intercept = (call) => {
    if (isWalletSend(call)) [request] = call.params
  }
  const running = machine.start(line)
  await expect
    .poll(() => Object.values(machine.stored()).some((text) => !/"paid"/.test(text) && /"txHash".*"nonce"/s.test(text)))
    .toBe(true)
  const nonce = numberToHex(await chain.client.getTransactionCount({ address: dave.address }))
  const fees = { maxFeePerGas: numberToHex(parseGwei('100')), maxPriorityFeePerGas: numberToHex(parseGwei('50')) }
  const txHash = await chain.request('eth_sendTransaction', { ...request, nonce, ...fees })
  await chain.request('evm_mine')
  expect([JSON.parse((await running.ended).stdout), await times()]).toMatchObject([{ txHash }, 1n])
})

test('a token that would not move is not paid from the limit, or not called paid', async () => {
  const empty = await deployToken(chain, alice.address)
  const fickle = await chain.deploy(contractsIn('Refusing').Refusing)
  for (const token of [empty.address, fickle]) await allow(carol.address, token)
  expect((await machine.refuses(payment(`--token ${empty.address}`).line)).error).toContain('holds less')
  const { line } = payment(`--token ${fickle}`)
  expect((await machine.refuses(line.replace('--amount 1', '--amount 2'))).error).toContain('token refuses')
  expect((await machine.refuses(line, MAY_STORE)).error).toContain('reported no transfer')
})
