// Each tool comes from npm, and runs a script that knows nothing of Safe.
import { createPublicClient, createWalletClient, http } from 'viem'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { alice, bob, startAnvil } from '../support/anvil.js'
import { stranger } from '../support/calls.js'
import { executeDraft, startConnect } from '../support/connect.js'
import { contractsIn, deployToken } from '../support/contracts.js'
import { createProject } from '../support/developer-tools/tools.js'
import { flat, machineOf } from '../support/machine.js'

const { Ledger } = contractsIn('Scripts')
const { abi } = Ledger
/** After adding 5, and then the total that this gave. */
const TOTAL = 21n
let chain, machine, project

beforeAll(async () => {
  chain = await startAnvil()
  machine = await machineOf(chain, alice, bob)
  project = createProject({ Ledger })
})
afterAll(() => chain.stop())

const totalOn = (client, address) => client.readContract({ address, abi, functionName: 'total' })

/** By default the Safe has no coin, so any charge for gas would fail. */
async function connected(balance = 0n) {
  const safe = await chain.deploySafe()
  await chain.fund(safe.address, balance)
  const ledger = await chain.deploy(Ledger, safe.address)
  const token = await deployToken(chain, safe.address)
  const endpoint = await startConnect(machine, safe.id)
  onTestFinished(endpoint.stop)
  const fork = createPublicClient({ transport: http(endpoint.url), pollingInterval: 20 })
  const env = { RPC_URL: endpoint.url, LEDGER: ledger, TOKEN: token.address, PAYEE: stranger(safe.address) }
  /** The line that was printed to paste, with its placeholders filled. */
  const pasted = (tool, filling) =>
    new RegExp(`^${tool} (.*)`, 'm').exec(endpoint.printed())[1].replace(/<.*>/, filling)

  async function expectSameOnChain(calls) {
    expect(await totalOn(fork, ledger)).toBe(TOTAL)
    expect(await totalOn(chain.client, ledger)).toBe(1n)
    const { count, stderr } = await executeDraft(machine, safe.id)
    expect(count).toBe(calls)
    expect(stderr).not.toContain('Warning')
    expect(await totalOn(chain.client, ledger)).toBe(TOTAL)
  }
  return { safe, ledger, token, endpoint, fork, env, pasted, expectSameOnChain }
}

const succeeds = (result) => expect(result.code, result.output).toBe(0)

test('forge script, with a CREATE2 deployment that it then calls', async () => {
  const { token, endpoint, fork, env, pasted, expectSameOnChain } = await connected()
  succeeds(await project.forge(pasted('forge', 'script/Scripts.s.sol:Operate'), env))
  await expect.poll(() => flat(endpoint.printed())).toContain(`5. Send 0.000023 TEST to ${env.PAYEE}`)
  const [, made] = /3\. Deploy.*?(0x\w{40})/.exec(flat(endpoint.printed()))
  expect(await totalOn(fork, made)).toBe(23n)
  await expectSameOnChain(5)
  expect(await totalOn(chain.client, made)).toBe(23n)
  expect(await token.balanceOf(env.PAYEE)).toBe(23n)
})

test('forge is told to salt a plain creation', async () => {
  const { safe, endpoint, env, pasted } = await connected()
  const { code, output } = await project.forge(pasted('forge', 'script/Scripts.s.sol:CreatePlainly'), env)
  expect([code, output]).toEqual([1, expect.stringContaining('Add a salt')])
  await expect.poll(endpoint.printed).toContain('Not added: A plain contract creation')
  expect((await machine.json(`draft show ${safe.id}`)).count).toBe(0)
})

test('cast send', async () => {
  const { ledger, endpoint, pasted, expectSameOnChain } = await connected()
  succeeds(await project.cast(pasted('cast', `${ledger} add(uint256) 5`)))
  const { output } = await project.cast(`call --rpc-url ${endpoint.url} ${ledger} total()(uint256)`)
  succeeds(await project.cast(pasted('cast', `${ledger} add(uint256) ${output.trim()}`)))
  await expectSameOnChain(2)
})

test.each([
  ['a script', 'run --no-compile script/hardhat.cjs'],
  ['Ignition', 'ignition deploy ignition/modules/Operate.js'],
])('Hardhat 2, with %s', async (_, line) => {
  const { env, expectSameOnChain } = await connected()
  succeeds(await project.hardhat(`${line} --network safe`, env))
  await expectSameOnChain(2)
})

test('ethers, which reads an event and a custom error', async () => {
  const { env, expectSameOnChain } = await connected()
  expect(await project.node('script/ethers.cjs', env)).toEqual({ code: 0, output: `${TOTAL} TooMuch\n` })
  await expectSameOnChain(2)
})

test('ethers, which keeps a balance for a moment, and waits for confirmations', async () => {
  const { env } = await connected(100n)
  expect(await project.node('script/ethers-halves.cjs', env)).toEqual({ code: 0, output: '50 75 87\n' })
})

test('viem, by a transaction and by EIP-5792', async () => {
  const { ledger, endpoint, fork, expectSameOnChain } = await connected()
  const network = { id: chain.chainId, rpcUrls: { default: { http: [endpoint.url] } } }
  const wallet = createWalletClient({ chain: network, transport: http(), pollingInterval: 20 })
  const [account] = await wallet.getAddresses()
  const hash = await wallet.writeContract({ account, address: ledger, abi, functionName: 'add', args: [5n] })
  expect((await fork.waitForTransactionReceipt({ hash })).status).toBe('success')
  const calls = [{ to: ledger, abi, functionName: 'add', args: [await totalOn(fork, ledger)] }]
  const { id } = await wallet.sendCalls({ account, calls })
  expect(await wallet.waitForCallsStatus({ id })).toMatchObject({ status: 'success', atomic: true })
  const events = await fork.getContractEvents({ address: ledger, abi, fromBlock: 0n })
  expect(events.map(({ args }) => args.total)).toEqual([7n, TOTAL])
  await expectSameOnChain(2)
})
