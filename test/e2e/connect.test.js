import { request as httpRequest } from 'node:http'
import { text } from 'node:stream/consumers'
import { numberToHex, pad } from 'viem'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { alice, bob, carol, startAnvil } from '../support/anvil.js'
import { call, encode, stranger } from '../support/calls.js'
import { executeDraft, startConnect } from '../support/connect.js'
import { contractsIn } from '../support/contracts.js'
import { createMachine, flat, machineOf } from '../support/machine.js'
import { proxyRpc, refusal } from '../support/servers.js'

const { Ledger } = contractsIn('Scripts')
let chain, rpc, machine
/** What the RPC does in place of forwarding a call, if anything. */
let interfere

beforeAll(async () => {
  chain = await startAnvil()
  rpc = await proxyRpc(chain, { each: (each) => interfere?.(each) })
  machine = await machineOf(rpc, alice, bob)
})
afterAll(() => {
  for (const server of [rpc, chain]) server.stop()
})

async function connected(prepare) {
  const safe = await chain.deploySafe()
  const ledger = await chain.deploy(Ledger, safe.address)
  const add = (amount, more) => ({ from: safe.address, ...call(ledger, 'add(uint256)', BigInt(amount)), ...more })
  await prepare?.({ safe, ledger, add })
  // With no password, an attempt to unlock a key could only fail.
  const endpoint = await startConnect(machine, safe.id, { env: { SAFE_WALLET_PASSWORD: undefined } })
  onTestFinished(endpoint.stop)
  return {
    ...endpoint,
    ...{ safe, ledger, add },
    send: (transaction) => endpoint.reply('eth_sendTransaction', transaction),
    total: async (block = 'latest') => Number(await endpoint.request('eth_call', call(ledger, 'total()'), block)),
    drafted: () => JSON.parse(machine.stored()[`drafts/31337-${safe.address.toLowerCase()}.json`] ?? '{}').calls ?? [],
  }
}

describe('the fork', () => {
  test('starts after the queue and the draft, and stays at its block', async () => {
    const { ledger, safe, add, send, total, request, printed } = await connected(async ({ safe, ledger, add }) => {
      await machine.json(`tx create ${safe.id} --to ${ledger} --data ${add(1).data}`)
      await machine.json(`tx create ${safe.id} --to ${ledger} --data ${add(2).data} --draft`)
    })
    expect(flat(printed())).toMatch(/after 1 queued transaction and 1 call of the draft.*describe this fork alone/)
    const before = await request('eth_blockNumber')
    await chain.send(add(1000))
    await chain.fund(safe.address, 1n)
    await send(add(3))
    expect([await total(before), await total()]).toEqual([8, 19])
    expect(BigInt(await request('eth_getBalance', safe.address))).toBe(10n ** 20n)
    await expect.poll(() => flat(printed())).toMatch(new RegExp(`2\\. Call.*${ledger}`))
  })

  test('returns a revert as anvil does, and adds nothing', async () => {
    const foreign = await chain.deploy(Ledger, carol.address)
    const { add, ledger, reply, drafted } = await connected()
    for (const transaction of [add(2e9), add(1, { to: foreign })]) {
      const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'eth_call', params: [transaction] })
      const headers = { 'content-type': 'application/json' }
      const { error } = await (await fetch(chain.url, { method: 'POST', headers, body })).json()
      for (const method of ['eth_call', 'eth_estimateGas', 'eth_sendTransaction'])
        expect((await reply(method, transaction)).error).toEqual({
          code: 3,
          data: error.data,
          message: transaction.to === ledger ? 'execution reverted' : 'execution reverted: not the owner',
        })
    }
    expect(drafted()).toEqual([])
  })

  test('charges no gas, and tops no balance up', async () => {
    const { safe, send, request, drafted } = await connected()
    const pay = (value) => send({ to: carol.address, value: numberToHex(value), gasPrice: '0xffffffffff' })
    expect((await pay(10n ** 20n + 1n)).error.message).toContain('insufficient funds')
    expect((await pay(10n ** 20n)).error).toBeUndefined()
    expect((await pay(1n)).error.message).toContain('insufficient funds')
    expect(await request('eth_getBalance', safe.address)).toBe('0x0')
    expect(drafted()).toHaveLength(1)
  })

  test('follows a draft that another command edits or proposes', async () => {
    const { safe, add, send, total, printed } = await connected()
    for (const amount of [1, 2]) await send(add(amount))
    await machine.json(`draft remove ${safe.id} 1`)
    expect(await total()).toBe(4)
    await machine.json(`draft propose ${safe.id}`)
    await send(add(0))
    expect(await total()).toBe(8)
    expect((await machine.json(`draft show ${safe.id}`)).count).toBe(1)
    await expect.poll(() => flat(printed())).toContain('after 1 queued transaction and 0 calls')
  })

  test('moves on when the RPC has dropped its block, and loses no call', async () => {
    const { add, send, total, request, drafted } = await connected()
    await send(add(1))
    const pruned = numberToHex(await chain.client.getBlockNumber())
    await chain.fund(stranger('late'), 7n)
    await chain.request('anvil_mine', 3)
    interfere = ({ params }) => (params?.at(-1) === pruned ? refusal('missing trie node') : undefined)
    onTestFinished(() => {
      interfere = undefined
    })
    expect(await request('eth_getBalance', stranger('late'))).toBe('0x7')
    // Waiting as long as for a node that is behind takes 16 tries, by when viem has given up.
    expect(rpc.requests.filter(({ body }) => body.includes(stranger('late').toLowerCase())).length).toBeLessThan(11)
    await send(add(2))
    expect([await total(), drafted().length]).toEqual([8, 2])
  })

  /** Mines on, and has the RPC give neither a result nor an error for the block that was the newest. */
  async function dropBlock() {
    const dropped = numberToHex(await chain.client.getBlockNumber({ cacheTime: 0 }))
    await chain.request('anvil_mine', 5)
    interfere = ({ params }) => (params?.at(-1) === dropped ? {} : undefined)
    onTestFinished(() => {
      interfere = undefined
    })
  }

  test('moves on when a gateway gives no answer for a dropped block', async () => {
    const { add, send, total } = await connected()
    await dropBlock()
    expect((await send(add(1))).error).toBeUndefined()
    expect(await total()).toBe(3)
  })

  test('stays at its block when the RPC only turns a read away', async () => {
    const { add, reply, request, send, total } = await connected()
    await chain.send(add(1000))
    const holder = stranger('turned away')
    interfere = ({ params }) => (params?.[0] === holder.toLowerCase() ? refusal('no credits left') : undefined)
    const { error } = await reply('eth_getBalance', holder)
    interfere = undefined
    expect(error.message).toContain('no credits left')
    expect(await request('eth_getBalance', holder)).toBe('0x0')
    await send(add(1))
    expect(await total()).toBe(3)
  })

  test('that has moved on keeps its logs, and the draft at the block that Forge pinned', async () => {
    const { ledger, add, send, total, request } = await connected(({ safe, ledger, add }) =>
      machine.json(`tx create ${safe.id} --to ${ledger} --data ${add(2).data} --draft`),
    )
    const pinned = await request('eth_blockNumber')
    await dropBlock()
    expect(await request('eth_getBalance', stranger('after the drop'), pinned)).toBe('0x0')
    expect(await total(pinned)).toBe(4)

    const receipt = await request('eth_getTransactionReceipt', (await send(add(1))).result)
    await dropBlock()
    await request('eth_getBalance', stranger('after another drop'))
    const filter = { address: ledger, fromBlock: receipt.blockNumber, topics: [[null]] }
    expect(await request('eth_getLogs', filter)).toEqual(receipt.logs)
    expect((await request('eth_getBlockByNumber', receipt.blockNumber)).hash).toBe(receipt.blockHash)
  })

  test("never gives the real chain's state for a block that was its own", async () => {
    const { safe, add, send, total, request } = await connected()
    const [own, real] = [await request('eth_blockNumber'), await chain.client.getBlockNumber({ cacheTime: 0 })]
    await send(add(1))
    await chain.send(add(1000))
    await chain.request('anvil_mine', 5)
    await machine.json(`draft clear ${safe.id}`)
    await expect(total(own)).rejects.toThrow('not available')
    expect([await total(numberToHex(real)), await total()]).toEqual([1, 1002])
  })

  test("has the Safe's nonce as the queue leaves it", async () => {
    const { safe, request } = await connected(({ safe }) =>
      machine.json(`tx send ${safe.id} --to ${carol.address} --amount 1`),
    )
    expect(await request('eth_call', call(safe.address, 'nonce()'))).toBe(pad('0x01'))
  })

  test('refuses a read that it would answer otherwise than it was asked', async () => {
    const { ledger, reply } = await connected()
    const read = call(ledger, 'total()')
    for (const method of ['eth_call', 'eth_estimateGas']) {
      expect((await reply(method, read, 'latest', {}, { time: '0x1' })).error.message).toContain('overrides')
      expect((await reply(method, read, 'latest', {}, {})).error).toBeUndefined()
    }
    expect((await reply('eth_call', { data: '0x00' })).error.message).toContain('deployless')
  })

  test('reads that come at once each get the true value', async () => {
    const holders = Array.from({ length: 40 }, (_, index) => stranger(`holder ${index}`))
    for (const [index, holder] of holders.entries()) await chain.fund(holder, BigInt(index + 1))
    await chain.request('anvil_mine', 1)
    const { request } = await connected()
    const twice = [...holders, ...holders]
    const balances = await Promise.all(twice.map((holder) => request('eth_getBalance', holder)))
    expect(balances.map(Number)).toEqual(twice.map((_, index) => (index % 40) + 1))
  })
})

describe('sends', () => {
  test('are ordered and counted once by nonce', async () => {
    const { add, send, total, drafted } = await connected()
    const numbered = (nonce, amount = nonce) => send(add(amount, { nonce: numberToHex(nonce) }))
    const replies = await Promise.all([3, 2, 3, 1, 1, 2].map((nonce) => numbered(nonce)))
    expect(new Set(replies.map(({ result }) => result)).size).toBe(3)
    expect((await numbered(2)).result).toBe(replies[1].result)
    expect((await numbered(2, 9)).error.message).toContain('nonce too low')
    expect((await numbered(6)).error.message).toContain('nonce too high')
    expect([await total(), drafted().length]).toEqual([19, 3])
  })

  test('that follow a failed one are refused, and do not join a later script', async () => {
    const { add, post, send, drafted } = await connected()
    const sends = [add(1, { nonce: '0x3' }), add(2e9, { nonce: '0x2' }), add(5, { nonce: '0x1' })]
    const replies = await post(sends.map((each, id) => ({ id, method: 'eth_sendTransaction', params: [each] })))
    expect(replies.map(({ error }) => error?.code)).toEqual([-32000, 3, undefined])
    await send(add(7, { nonce: '0x2' }))
    expect(drafted().map(({ data }) => data)).toEqual([add(5).data, add(7).data])
  })

  test('in a batch of EIP-5792 are added all or none', async () => {
    const { add, reply, total, drafted } = await connected()
    const sendCalls = (calls, more) => reply('wallet_sendCalls', { version: '2.0.0', calls, ...more })
    expect((await sendCalls([add(1), add(2e9)])).error.code).toBe(3)
    expect((await sendCalls([add(1)], { chainId: '0x1' })).error.code).toBe(5710)
    expect((await sendCalls([add(1)], { from: carol.address })).error.code).toBe(4100)
    expect((await sendCalls([add(1)], { capabilities: { paymasterService: {} } })).error.code).toBe(5700)
    expect((await reply('wallet_getCallsStatus', 'mine')).error.code).toBe(5730)
    expect([await total(), drafted()]).toEqual([1, []])
    expect((await sendCalls([add(1), add(2)], { id: 'mine' })).result).toEqual({ id: 'mine' })
    expect((await sendCalls([add(1), add(2)], { id: 'mine' })).error.code).toBe(5720)
    expect((await reply('wallet_getCallsStatus', 'mine')).result.receipts).toHaveLength(2)
    expect(await total()).toBe(8)
  })
})

describe('draft propose', () => {
  const warningsOf = async ({ id }) => flat((await machine.ok(`draft propose ${id} --json`)).stderr)

  test.each([
    ['origin()', /result of call 2 differs from what the script saw/],
    ['noteOrigin()', /state of 1 contract differs from what the script saw/],
  ])('warns that %s depends on who executes', async (signature, warning) => {
    const { safe, ledger, add, send } = await connected()
    for (const transaction of [add(1), call(ledger, signature)]) await send(transaction)
    expect(await warningsOf(safe)).toMatch(warning)
  })

  test.each([
    ['a call', ({ add }) => add(1)],
    ['a call that returns and logs nothing', ({ ledger }) => call(ledger, 'double()')],
  ])('warns if the chain has moved under %s, and not if only blocks have passed', async (_, callOf) => {
    const [moved, still] = [await connected(), await connected()]
    for (const each of [moved, still]) await each.send(callOf(each))
    await chain.send(moved.add(5))
    await chain.request('anvil_mine', 5)
    expect(await warningsOf(moved.safe)).toMatch(/result of call 1 differs/)
    expect(await warningsOf(still.safe)).toBe('')
  })

  test('warns of a draft that would revert, and offline that nothing was compared', async () => {
    const { safe, add, send } = await connected()
    await send({ to: carol.address, value: '0x5' })
    await chain.fund(safe.address, 0n)
    expect(await warningsOf(safe)).toContain('the draft would revert')
    await send(add(1))
    const { stderr } = await machine.ok(`draft propose ${safe.id} --offline --nonce 1 --safe-version 1.4.1 --json`)
    expect(stderr).toContain('not compared')
  })
})

describe('the endpoint', () => {
  test('signs nothing, and passes on nothing but reads', async () => {
    const { safe, add, send, reply, drafted } = await connected()
    rpc.requests.length = 0
    const fields = { chainId: 31337, to: carol.address, value: 1n, gas: 21000n, maxFeePerGas: 10n ** 10n }
    const raw = await carol.account.signTransaction(fields)
    const signing = [
      'eth_sign',
      'personal_sign',
      'eth_signTypedData_v4',
      'eth_signTransaction',
      'eth_sendRawTransaction',
    ]
    for (const method of signing) expect((await reply(method, raw)).error.code).toBe(4200)
    for (const method of ['anvil_setBalance', 'evm_mine', 'debug_traceCall', 'constructor', '__proto__'])
      expect((await reply(method, safe.address, '0x1')).error.code).toBe(-32601)
    expect((await send(add(1, { from: alice.address }))).error.code).toBe(4100)
    expect((await send(add(1, { to: undefined }))).error.message).toContain('Add a salt')
    expect([rpc.methods(), drafted()]).toEqual([[], []])
    await send(add(1))
    expect(
      rpc
        .methods()
        .flat()
        .filter((method) => !method.startsWith('eth_get')),
    ).toEqual([])
  })

  test('wants its secret and its own Host, and no Origin', async () => {
    const { url, add, drafted } = await connected()
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'eth_sendTransaction', params: [add(1)] })
    const post = (to, headers) =>
      new Promise((resolve) =>
        httpRequest(to, { method: 'POST', headers }, async (response) =>
          resolve([response.statusCode, JSON.parse(await text(response)).error?.code]),
        ).end(body),
      )
    const { origin, port } = new URL(url)
    expect(await post(origin)).toEqual([404, -32600])
    expect(await post(`${url}0`)).toEqual([404, -32600])
    expect(await post(url, { host: `rebound.test:${port}` })).toEqual([403, -32600])
    for (const from of [origin, 'null']) expect(await post(url, { origin: from })).toEqual([403, -32600])
    expect(drafted()).toEqual([])
    expect(await post(url)).toEqual([200, undefined])
  })

  test('answers what is malformed or too much with an error, and goes on', async () => {
    const { url, ledger, add, post, reply, send, total, drafted } = await connected()
    const codeOf = async (body) => (await (await fetch(url, { method: 'POST', body })).json()).error.code
    expect(await codeOf('{"jsonrpc":')).toBe(-32700)
    for (const body of ['null', '[]', '{"id":1}', '{"id":{},"method":"eth_chainId"}', ' '.repeat(5 * 2 ** 20 + 1)])
      expect(await codeOf(body)).toBe(-32600)
    expect((await post(Array(501).fill({ id: 1, method: 'eth_chainId' }))).error.code).toBe(-32005)
    const slips = [{ value: '10' }, { value: -1 }, { value: 2 ** 60 }, { to: '0x12' }, { data: '0x1' }, { input: '0x' }]
    for (const slip of slips) expect((await send(add(1, slip))).error.code).toBe(-32602)
    for (const method of ['eth_call', 'eth_getLogs', 'eth_getStorageAt', 'eth_sendTransaction', 'wallet_sendCalls'])
      expect((await reply(method, null)).error.code).toBe(-32602)
    expect((await send(call(ledger, 'spin()'))).error.code).toBe(-32005)
    expect([await total(), drafted()]).toEqual([1, []])
  })

  test('prints one line of JSON, and Ctrl-C leaves the draft', async () => {
    const safe = await chain.deploySafe()
    const { child, output, ended } = machine.start(`connect ${safe.id} --port 0 --json`)
    await expect.poll(() => output.stdout).toContain('\n')
    const params = [{ to: carol.address, value: '0x1' }]
    const body = JSON.stringify({ id: 1, method: 'eth_sendTransaction', params })
    await fetch(JSON.parse(output.stdout).url, { method: 'POST', body })
    child.kill('SIGINT')
    const { code, stdout } = await ended
    expect([code, stdout.trim().split('\n').length]).toEqual([0, 1])
    expect((await machine.json(`draft show ${safe.id}`)).count).toBe(1)
  })
})

test('on the sandbox it needs no network', async () => {
  const alone = createMachine()
  await alone.ok('demo --yes')
  const { request, stop } = await startConnect(alone, 'demo --offline')
  onTestFinished(stop)
  const [from] = await request('eth_accounts')
  const payee = stranger('on the sandbox')
  await request('eth_sendTransaction', { from, to: payee, value: '0x9' })
  const threshold = () => request('eth_call', { to: from, data: encode('getThreshold()') })
  await request('eth_sendTransaction', { from, ...call(from, 'changeThreshold(uint256)', 3n) })
  expect([await request('eth_getBalance', payee), await threshold()]).toEqual(['0x9', pad('0x03')])
  await executeDraft(alone, 'demo', ['sandbox-alice', 'sandbox-bob'])
  expect((await alone.json('account info demo')).threshold).toBe(3)
})
