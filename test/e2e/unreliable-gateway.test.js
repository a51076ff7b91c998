import fc from 'fast-check'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { alice, bob, carol, startAnvil } from '../support/anvil.js'
import { exportOf, stranger } from '../support/calls.js'
import { answerAt, isSend } from '../support/gateway.js'
import { machineOf } from '../support/machine.js'
import { proxyRpc, refusal } from '../support/servers.js'
import { execution } from '../support/signing.js'

const SEED = Number(process.env.SAFE_TEST_SEED ?? 1)
const RUNS = Number(process.env.SAFE_TEST_RUNS ?? 10)
const AMOUNT = 7n

const fault = fc.oneof(
  { weight: 4, arbitrary: fc.constant('none') },
  { weight: 3, arbitrary: fc.constantFrom('lags', 'half lags') },
  {
    weight: 2,
    arbitrary: fc.constantFrom('refuses', 'refuses receipts', 'forwards and errs', 'forwards and hangs up'),
  },
  { weight: 1, arbitrary: fc.constantFrom('times out', 'answers 504', 'forwards and times out') },
)
/** A moment in a run: the number of an HTTP request, or one beside the send. */
const moment = fc.oneof(fc.integer({ min: 1, max: 9 }), fc.constantFrom('before the send', 'after the send'))
const run = fc.record({
  faults: fc.array(fault, { minLength: 12, maxLength: 12 }),
  sendFault: fault,
  killedAt: fc.option(moment, { freq: 2 }),
  racedAt: fc.option(moment, { freq: 2 }),
})

let chain, gateway, machine, current
let payees = 0

async function happen(now) {
  if (current.racedAt === now) await current.race()
  if (current.killedAt === now) current.child.kill('SIGKILL')
}

/** Each HTTP request meets the next fault of the run. */
async function misbehave(body, response) {
  const { faults, sendFault } = current
  const number = ++current.requests
  await happen(number)
  const isFirstSend = isSend(body) && !current.hasSent
  const kind = isFirstSend ? sendFault : faults[number - 1]
  current.kind = kind
  if (isFirstSend) {
    current.hasSent = true
    await happen('before the send')
  }
  if (isSend(body) && kind?.startsWith('forwards')) await chain.request(body.method, ...body.params).catch(() => {})
  if (isFirstSend) response.once('close', () => happen('after the send'))
  if (kind === 'forwards and hangs up') return response.destroy()
  if (kind === 'answers 504') return response.writeHead(504).end('<html>Gateway Timeout</html>')
  return kind?.endsWith('times out')
}

async function answer(call, forward) {
  const { kind } = current
  if (kind === 'refuses' && call.method !== 'eth_chainId') return refusal('no backend is currently healthy', -32011)
  if (kind === 'forwards and errs') return refusal('internal error')
  if (kind === 'refuses receipts' && call.method === 'eth_getTransactionReceipt')
    return refusal('Archive requests require a personal token', -32602)
  if (kind === 'lags' || (kind === 'half lags' && call.id % 2 === 0)) return answerAt(current.staleHead, call, forward)
  return undefined
}

beforeAll(async () => {
  chain = await startAnvil()
  gateway = await proxyRpc(chain, { whole: misbehave, each: answer })
  machine = await machineOf(gateway, alice)
  await machine.ok('config set timeout 1')
})
afterAll(() => {
  gateway.stop()
  chain.stop()
})

async function payThrough(threshold, runs) {
  const safe = await chain.deploySafe({ owners: [alice, bob, carol], threshold })
  const fields = { to: stranger(`unreliable ${payees++}`), value: AMOUNT }
  const file = exportOf(chain, safe, fields)
  const hash = file.safeTxHash
  const signed = await Promise.all(
    [carol, bob].map(async ({ address, account }) => ({ signer: address, signature: await account.sign({ hash }) })),
  )
  // Alice is the last signature, so at a threshold of 1 nothing but hers can bind the hash.
  await machine.ok([
    'tx',
    'import',
    JSON.stringify({ ...file, signatures: signed.slice(0, threshold - 1) }),
    '--offline',
  ])
  const theirs = `0x${signed
    .slice(0, threshold)
    .map(({ signature }) => signature.slice(2))
    .join('')}`
  const race = () =>
    chain.send({ from: bob.address, to: safe.address, data: execution(fields, theirs), gas: 200_000n }).catch(() => {})
  const paid = () => chain.balance(fields.to)
  const staleHead = await chain.client.getBlockNumber()

  async function attempt(line, plan) {
    const paidBefore = await paid()
    const { child, ended } = machine.start(`${line} ${hash} --json`)
    current = { faults: [], ...plan, child, race, staleHead, requests: 0 }
    const { code, stdout } = await ended
    const result = code === null ? {} : JSON.parse(stdout)
    expect([0n, AMOUNT]).toContain(await paid())
    return { code, result, paidBefore }
  }

  for (const plan of [...runs, {}]) {
    const { code, result, paidBefore } = await attempt('tx execute', plan)
    if (code === 0) expect(await paid()).toBe(AMOUNT)
    // All that is left to say of a payment is that it was made, may have been, or that the RPC failed.
    else if (code !== null && (await paid()) === AMOUNT && code !== 5)
      expect({ ...result, paidBefore }).toMatchObject({
        error: expect.stringMatching(/already executed|may have been/),
      })
    if (code !== 0) continue
    const status = await attempt('tx status', { faults: plan.faults ?? [] })
    if (status.code !== 5) expect(status.result.status).toBe('executed')
  }
  // The last run met no fault.
  expect([await paid(), await safe.read('nonce')]).toEqual([AMOUNT, 1n])
  expect((await attempt('tx status', {})).result.status).toBe('executed')
}

test.each([1, 2])(
  'at a threshold of %i, whatever the gateway does, the payee is paid once and nothing false is said',
  (threshold) =>
    fc.assert(
      fc.asyncProperty(fc.array(run, { minLength: 1, maxLength: 2 }), (runs) => payThrough(threshold, runs)),
      // A case involves real processes, so it is reported whole rather than shrunk.
      { seed: SEED + threshold, numRuns: RUNS, endOnFailure: true },
    ),
  RUNS * 60_000,
)
