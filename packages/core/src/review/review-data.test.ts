import { describe, expect, test } from 'vitest'
import { BOB, batch, call } from '../../../../test/support/review.js'
import { SafeTx } from '../../../../test/support/signing.js'
import { createContext } from '../command-line/run.js'
import { readTypedData } from '../formats/typed-data.js'
import { runCommand } from '../run-command.js'
import { createMemoryStorage } from '../store/memory.js'
import { SANDBOX, SANDBOX_TOKEN } from '../store/sandbox.js'
import { listQueue, readTransactions } from '../store/transactions.js'
import { toJson } from '../view/harmless.js'
import { readMessageStatus } from '../workflows/messages/messages.js'
import { readStatusAndReview } from '../workflows/sign/review.js'
import { openSafe } from '../workflows/status/status.js'
import { reviewMessage } from './message-review.js'

const chain = { ...SANDBOX, rpcUrls: ['http://127.0.0.1:1/secret-key'] }
const written = []
const output = { isTerminal: false, write: (text) => written.push(text) }
const platform = {
  storage: createMemoryStorage(),
  terminal: { stdout: output, stderr: output, interactive: false, size: () => ({ columns: 80, rows: 24 }) },
  crypto: { randomBytes: async (length) => crypto.getRandomValues(new Uint8Array(length)) },
  env: {},
}
const context = createContext(platform, {}, {})

async function run(line) {
  written.length = 0
  expect(await runCommand(platform, [...line.split(' '), '--json', '--quiet']), written.join('')).toBe(0)
  return JSON.parse(written.join(''))
}

/** The paths of whatever is not an object literal, an array or a primitive. */
function notPlain(value, path = 'review') {
  if (typeof value === 'function' || typeof value === 'symbol') return [path]
  if (typeof value !== 'object' || value === null) return []
  if (![Object.prototype, Array.prototype].includes(Object.getPrototypeOf(value))) return [path]
  return Object.entries(value).flatMap(([key, member]) => notPlain(member, `${path}.${key}`))
}

function expectPlain(review) {
  expect(notPlain(review)).toEqual([])
  expect(structuredClone(review)).toStrictEqual(review)
  expect(toJson(review)).not.toContain('127.0.0.1')
}

async function proposeBatch() {
  await run('account create --chain-id sandbox --owners sandbox-alice --threshold 1 --name team --no-deploy')
  const { address } = await run('account deploy team --wallet sandbox-alice --yes')
  await run('sandbox fund team --amount 1')
  const { to, data } = batch([
    { to: BOB, value: 7n },
    call(SANDBOX_TOKEN, 'approve(address,uint256)', BOB, 7n),
    call(address, 'enableModule(address)', BOB),
  ])
  await run(`tx create team --to ${to} --data ${data} --operation 1`)
  const queue = await listQueue(platform.storage, chain.chainId, address, 0n, 0n)
  const [proposed] = await readTransactions(platform.storage, queue)
  return proposed
}

const transaction = await proposeBatch()

describe.each([
  ['offline', async () => ({ chain }), 'skipped', 0],
  ['on the sandbox', async () => ({ ...(await openSafe(context, transaction)), chain }), 'success', 1],
])('%s', (_, open, status, tokenCount) => {
  test("a transaction's review is plain data, with no RPC URL", async () => {
    const { review } = await readStatusAndReview(context, await open(), transaction, { abi: [], noAbiLookup: true })
    expect(review.simulation.status).toBe(status)
    expect(review.calls).toHaveLength(4)
    expect(review.names.tokens).toHaveLength(tokenCount)
    expectPlain(review)
  })

  test("so is a message's", async () => {
    const { chainId, safe, signsChainId, tx } = transaction
    const typed = { domain: { verifyingContract: BOB }, types: { SafeTx }, primaryType: 'SafeTx', message: tx }
    const content = readTypedData(JSON.parse(toJson(typed)), 'the message')
    const message = { chainId, safe, signsChainId, content, signatures: [] }
    const messageStatus = await readMessageStatus(context, message, await open())
    const review = await reviewMessage(context, messageStatus, message, messageStatus.signatureCount)
    expect(review.calls).toHaveLength(4)
    expect(review.names.tokens).toHaveLength(tokenCount)
    expectPlain(review)
  })
})
