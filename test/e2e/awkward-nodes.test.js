import { afterAll, beforeAll, expect, test } from 'vitest'
import { alice, startAnvil } from '../support/anvil.js'
import { stranger } from '../support/calls.js'
import { createMachine, machineOf } from '../support/machine.js'
import { proxyRpc, refusal, sendJson, serve } from '../support/servers.js'

const MULTICALL3 = '0xcA11bde05977b3631167028862bE2a173976CA11'
const servers = []
let chain

beforeAll(async () => {
  chain = await startAnvil()
})
afterAll(() => {
  for (const server of [...servers, chain]) server.stop()
})

async function kept(starting) {
  servers.push(await starting)
  return servers.at(-1)
}

const turnAway = (response, message, status = 200, headers = {}) => {
  sendJson(response, { jsonrpc: '2.0', id: null, ...refusal(message, -32600) }, status, headers)
  return true
}

/** Each gets a function to call whenever it really turns something away. */
const NODES = {
  'refuses batches': (refused) => ({
    whole: (body, response) =>
      Array.isArray(body) && refused() && turnAway(response, 'batch requests are not supported'),
  }),
  'answers a batch with a bare HTTP error': (refused) => ({
    whole: (body, response) => Array.isArray(body) && refused() && response.writeHead(400).end('Bad request'),
  }),
  'caps batches at 3': (refused) => ({
    whole: (body, response) => body.length > 3 && refused() && turnAway(response, 'batch too large', 413),
  }),
  'answers only the first 4 of a batch': (refused) => ({
    whole(body) {
      if (body.length > 4 && refused()) body.length = 4
    },
  }),
  'limits the rate of requests': (refused) => {
    let count = 0
    return {
      whole: (_, response) =>
        count++ % 4 === 0 && refused() && turnAway(response, 'slow down', 429, { 'retry-after': '0' }),
    }
  },
  'limits the rate of calls inside a batch': (refused) => {
    let count = 0
    return { each: () => (++count % 25 === 0 && refused() ? refusal('rate limit exceeded', -32005) : undefined) }
  },
}

test.each(Object.keys(NODES))('a payment goes through a node that %s, on a chain without Multicall3', async (name) => {
  await chain.request('anvil_setCode', MULTICALL3, '0x')
  let refusals = 0
  const machine = await machineOf(
    await kept(
      proxyRpc(
        chain,
        NODES[name](() => ++refusals),
      ),
    ),
    alice,
  )
  const safe = await chain.deploySafe({ threshold: 1 })
  const to = stranger(name)
  expect((await machine.json(`account info ${safe.id}`)).threshold).toBe(1)
  const { safeTxHash } = await machine.json(`tx create ${safe.id} --to ${to} --value 7`)
  expect((await machine.json(`tx review ${safeTxHash}`)).simulation.status).toBe('success')
  await machine.ok(`tx execute ${safeTxHash} --yes`)
  expect([BigInt(await chain.request('eth_getBalance', to, 'latest')), refusals > 0]).toEqual([7n, true])
})

test("a chain's RPCs are tried in order, past those that are down or serve another chain", async () => {
  const down = await kept(serve((_, response) => response.writeHead(502).end()))
  const elsewhere = await kept(
    proxyRpc(chain, { each: ({ method }) => (method === 'eth_chainId' ? { result: '0x5' } : undefined) }),
  )
  const [good, spare] = [await kept(proxyRpc(chain)), await kept(proxyRpc(chain))]
  const machine = createMachine()
  await machine.useChain({ chainId: chain.chainId, url: good.url })
  const use = (...nodes) =>
    machine.ok(`config chains edit local ${nodes.map(({ url }) => `--rpc-url ${url}`).join(' ')}`)
  const safe = await chain.deploySafe({ threshold: 2 })

  await use(down, elsewhere, good, spare)
  expect((await machine.json(`account info ${safe.id}`)).threshold).toBe(2)
  expect([down, elsewhere, good, spare].map(({ requests }) => requests.length > 0)).toEqual([true, true, true, false])

  await use(down, elsewhere)
  expect(await machine.refuses(`account info ${safe.id}`)).toMatchObject({
    exitCode: 5,
    error: expect.stringContaining('HTTP 502'),
    details: [expect.stringContaining('serves chain 5')],
  })
})

test('a transaction that one RPC swallowed and the next refused is resumed, and not signed again', async () => {
  const isSend = ({ method }) => method === 'eth_sendRawTransaction'
  let refusing = true
  const silent = await kept(
    proxyRpc(chain, { whole: (body, response) => isSend(body) && response.writeHead(504).end() }),
  )
  const next = await kept(
    proxyRpc(chain, { each: (call) => (refusing && isSend(call) ? refusal('txpool is full') : undefined) }),
  )
  const machine = await machineOf(silent, alice)
  await machine.ok(`config chains edit local --rpc-url ${silent.url} --rpc-url ${next.url}`)
  const safe = await chain.deploySafe({ threshold: 1 })
  const { safeTxHash } = await machine.json(`tx create ${safe.id} --to ${stranger(1)} --value 7`)

  const { error, hint } = await machine.refuses(`tx execute ${safeTxHash}`, { mayStore: true })
  expect(error).toContain('may have sent it')
  refusing = false
  // Without a password, nothing new can be signed.
  const { txHash } = await machine.json(`tx execute ${safeTxHash}`, { env: { SAFE_WALLET_PASSWORD: '' } })
  expect([hint, await chain.balance(stranger(1))]).toEqual([expect.stringContaining(txHash), 7n])
})
