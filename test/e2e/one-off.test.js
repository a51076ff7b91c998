import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { alice, bob, carol, dave, startAnvil } from '../support/anvil.js'
import { castKeystore } from '../support/cast.js'
import { isSend } from '../support/gateway.js'
import { createMachine, machineOf, PASSWORD } from '../support/machine.js'
import { dialWithShell, startHost } from '../support/remote.js'
import { proxyRpc, refusal } from '../support/servers.js'
import { startService } from '../support/service.js'
import { KEYS, openTerminal } from '../support/terminal.js'

const KEY = 'HUSH0123456789'
let chain
const running = []
async function started(starting) {
  running.push(await starting)
  return running.at(-1)
}
beforeAll(async () => {
  chain = await started(startAnvil())
})
afterAll(() => {
  for (const each of running) each.stop()
})

const startFork = () => started(startAnvil({ args: ['--fork-url', chain.url, '--no-storage-caching'] }))
const foldersOf = (machine) => [...new Set(Object.keys(machine.stored()).map((path) => path.split(/[/.]/)[0]))]
const addCarol = (fork, { address, abi }) =>
  fork.send({ from: address, to: address, abi, functionName: 'addOwnerWithThreshold', args: [carol.address, 1n] })
const pay = async (machine, safe, more = '') =>
  (await machine.json(`tx send ${safe} --to ${dave.address} --amount 1 ${more}`)).safeTxHash

/** Runs a command until it has sent through `node`, which must not be mining, and then presses Ctrl-C. */
async function interrupt(machine, node, line) {
  await node.request('evm_setAutomine', false)
  const { child, ended } = machine.start(`${line} --json`)
  await expect.poll(async () => (await node.request('txpool_status')).pending, { timeout: 30_000 }).toBe('0x1')
  child.kill('SIGINT')
  expect((await ended).code).toBe(10)
  await node.request('evm_setAutomine', true)
}

test('a Safe is made, signed for and used with no wallet and no chain, and neither is stored', async () => {
  const machine = createMachine()
  const node = await started(proxyRpc(chain))
  const rpc = `--rpc-url ${node.url}/${KEY}`
  const [asAlice, asBob] = [await castKeystore(machine, alice), await castKeystore(machine, bob)].map(
    (path) => `--keystore ${path} ${rpc}`,
  )
  const owners = `--owners ${alice.address},${bob.address} --threshold 2`
  const { address, chainId } = await machine.json(`account create ${owners} --name team ${rpc}`)
  expect(chainId).toBe('31337')
  await machine.json(`account deploy team ${asAlice}`)
  await chain.fund(address)
  const hash = await pay(machine, address, rpc)
  expect((await machine.json(`tx sign ${hash} ${asAlice}`)).signer).toBe(alice.address)
  await machine.json(`tx approve ${hash} ${asBob}`)
  await machine.json(`tx execute ${hash} ${asAlice}`)
  expect(await chain.balance(address)).toBe(99n * 10n ** 18n)
  expect((await machine.json(`tx status ${hash} ${rpc}`)).status).toBe('executed')
  expect((await machine.json(`message sign team --text Hello ${asBob}`)).signer).toBe(bob.address)

  const other = await chain.deploySafe()
  expect((await machine.json(`account open ${other.address} --name other ${rpc}`)).eip3770).toBe(
    `31337:${other.address}`,
  )
  expect(foldersOf(machine)).toEqual(['messages', 'safes', 'transactions'])
  expect(JSON.stringify(machine.stored())).not.toMatch(new RegExp(`${KEY}|127.0.0.1|${alice.key.slice(2)}`))
  expect((await machine.refuses('account info team')).hint).toContain('--rpc-url')
}, 120_000)

test("a keystore makes the service's signatures, in place of the active wallet", async () => {
  const service = await started(startService(chain))
  const machine = await machineOf(undefined, carol)
  await machine.useChain(chain, `--service-url ${service.url}`)
  const { wallets } = await machine.json('wallet list')
  const safe = await chain.deploySafe()
  const keystore = `--keystore ${await castKeystore(machine, alice)}`
  await machine.json(`delegate add ${safe.id} --address ${dave.address} ${keystore}`)
  expect((await machine.json(`delegate list ${safe.id}`)).delegates).toMatchObject([{ delegator: alice.address }])
  await machine.json(`delegate remove ${safe.id} --address ${dave.address} ${keystore}`)
  const hash = await pay(machine, safe.id)
  await machine.json(`tx sign ${hash} ${keystore}`)
  await machine.json(`tx push ${hash} --rpc-url ${chain.url}`)
  expect(service.state.transactions).toHaveLength(1)
  await machine.json(`tx remove ${hash} --remote ${keystore}`)
  expect([service.state.transactions, (await machine.json('wallet list')).wallets]).toEqual([[], wallets])
})

test('a wrong keystore, password or pair of flags is refused', async () => {
  const machine = await machineOf(chain, bob)
  const hash = await pay(machine, (await chain.deploySafe()).id)
  for (const [flags, exitCode] of [
    [`--keystore ${await castKeystore(machine, carol, 'another password')}`, 3],
    [`--keystore ${await castKeystore(machine, dave)}`, 7],
    ['--keystore keys/alice --wallet bob', 2],
    [`--keystore ${alice.key}`, 2],
    // An unset variable must not fall back on the active wallet, or on the real chain.
    ['--keystore=', 2],
    ['--rpc-url=', 2],
    [`--rpc-url ${chain.url} --offline`, 2],
    [`--rpc-url ws://127.0.0.1/${KEY}`, 2],
  ]) {
    const failure = await machine.refuses(`tx sign ${hash} ${flags}`)
    expect([flags, failure.exitCode]).toEqual([flags, exitCode])
    expect(JSON.stringify(failure)).not.toMatch(new RegExp(`${KEY}|${alice.key.slice(10)}`))
  }
  const good = `--keystore ${await castKeystore(machine, alice)} --rpc-url ${chain.url}`
  expect((await machine.json(`tx sign ${hash} ${good}`)).signer).toBe(alice.address)
})

test('help shows each flag only where it applies', async () => {
  const machine = createMachine()
  const flagsOf = async (line) => (await machine.ok(`${line} --help`)).stdout.match(/--(keystore|rpc-url) </g)?.length
  const lines = ['', 'tx hash', 'wallet list', 'account info', 'tx sign', 'wallet import', 'config chains add']
  expect(await Promise.all(lines.map(flagsOf))).toEqual([undefined, undefined, undefined, 1, 2, 1, 1])
})

test('the RPC replaces the configured one, must serve the chain, and its key is never shown', async () => {
  let asked = 0
  const configured = await started(proxyRpc(chain, { each: () => refusal(`request ${++asked}`) }))
  const machine = createMachine()
  await machine.useChain({ ...chain, url: configured.url })
  const safe = await chain.deploySafe()
  const before = [asked, machine.stored()]
  expect((await machine.json(`account info ${safe.address} --rpc-url ${chain.url}`)).eip3770).toBe(safe.id)
  expect([asked, machine.stored()]).toEqual(before)

  for (const prefix of ['eth', 'sandbox']) {
    const failure = await machine.refuses(`account info ${prefix}:${safe.address} --rpc-url ${chain.url}`)
    expect(failure).toMatchObject({ exitCode: 5, error: expect.stringContaining('serves chain 31337, not chain') })
  }
  const echoing = await started(proxyRpc(chain, { each: () => refusal(`bad key ${KEY}`) }))
  const posing = await started(proxyRpc(chain, { each: () => ({ result: '0x5afe5afe' }) }))
  for (const [{ url }, error] of [
    [echoing, 'bad key …'],
    [posing, 'sandbox'],
  ]) {
    const failure = await machine.refuses(`account info ${safe.id} --rpc-url ${url}/${KEY}`)
    expect(failure).toMatchObject({ exitCode: 5, error: expect.stringContaining(error) })
    expect(JSON.stringify(failure)).not.toContain(KEY)
  }

  await machine.ok('config set offline true')
  expect((await machine.refuses(`account info ${safe.id} --rpc-url ${configured.url}`)).error).toContain('offline')
  expect(asked).toBe(before[0])
})

test('a rehearsal on a fork leaves the real Safe to be deployed, and the real transaction open', async () => {
  const machine = await machineOf(chain, alice)
  const safe = await chain.deploySafe({ owners: [alice] })
  await machine.ok('account create --chain-id local --owners alice --threshold 1 --name later')
  const hash = await pay(machine, safe.id)
  await machine.json(`tx sign ${hash}`)
  const { safeMessageHash } = await machine.json(`message sign ${safe.id} --text Hello`)
  const fork = await startFork()
  await addCarol(fork, safe)

  const before = machine.stored()
  for (const line of [
    'account deploy later',
    'account info later',
    `tx execute ${hash}`,
    'tx list',
    `message sign ${safeMessageHash}`,
  ])
    await machine.json(`${line} --rpc-url ${fork.url}`)
  expect((await machine.json(`tx status ${hash} --rpc-url ${fork.url}`)).status).toBe('executed')
  const parsed = (stored) => Object.entries(stored).map(([path, text]) => [path, JSON.parse(text)])
  expect(parsed(machine.stored())).toEqual(parsed(before))

  await machine.json('account deploy later')
  await machine.json(`tx execute ${hash}`)
  expect(await safe.read('nonce')).toBe(1n)
})

test("the chain's witnesses still check the RPC", async () => {
  const machine = await machineOf(undefined, carol)
  const safe = await chain.deploySafe()
  const [configured, fork] = [await started(proxyRpc(chain)), await startFork()]
  await machine.useChain({ ...chain, url: configured.url }, `--witness-url ${chain.url}`)
  const hash = await pay(machine, safe.id)
  await addCarol(fork, safe)
  await chain.request('anvil_mine', '0x8')
  const { confirmation } = await machine.json(`tx review ${hash} --rpc-url ${fork.url}`)
  expect(confirmation.witnesses).toHaveLength(1)
  expect(confirmation.status).not.toBe('confirmed')
})

test.each([
  ['with', 'with'],
  ['with', 'without'],
  ['without', 'with'],
])('a send that is interrupted %s --rpc-url is found %s it, and not sent again', async (first, second) => {
  let sends = 0
  const each = (call, forward) => {
    if (isSend(call)) sends++
    return forward(call)
  }
  const node = await started(proxyRpc(chain, { each }))
  const machine = await machineOf({ ...chain, url: node.url }, alice)
  const safe = await chain.deploySafe({ owners: [alice] })
  const hash = await pay(machine, safe.id)
  const line = (how) => `tx execute ${hash} ${how === 'with' ? `--rpc-url ${node.url}` : ''}`
  await interrupt(machine, chain, line(first))
  expect(foldersOf(machine)).toContain('submissions')
  await chain.request('evm_mine')

  await machine.json(line(second))
  expect([sends, await safe.read('nonce')]).toEqual([1, 1n])
  // Only a configured RPC ends what went through one.
  expect(foldersOf(machine).includes('submissions')).toBe(first === 'without')
})

test('a send that is interrupted on a fork is reviewed again, and signed with the real nonce', async () => {
  const machine = await machineOf(chain, alice)
  const safe = await chain.deploySafe({ owners: [alice] })
  const hash = await pay(machine, safe.id)
  const fork = await startFork()
  await fork.send({ from: alice.address, to: alice.address })
  await interrupt(machine, fork, `tx execute ${hash} --rpc-url ${fork.url}`)

  for (const flag of ['', `--rpc-url ${chain.url}`]) {
    const { code, stdout } = await machine.run(`tx execute ${hash} ${flag}`)
    expect([code, stdout]).toEqual([2, expect.stringContaining('Verdict')])
  }
  expect(await chain.request('txpool_status')).toEqual({ pending: '0x0', queued: '0x0' })
  await machine.json(`tx execute ${hash}`)
  expect([await safe.read('nonce'), foldersOf(machine).includes('submissions')]).toEqual([1n, false])
})

test("--speed-up takes the sender's keystore, and asks for it", async () => {
  const machine = await machineOf(chain, bob)
  const safe = await chain.deploySafe({ owners: [alice] })
  const line = `tx execute ${await pay(machine, safe.id)}`
  const keystore = `--keystore ${await castKeystore(machine, alice)}`
  const pooled = async () => Object.values(Object.values((await chain.request('txpool_content')).pending)[0] ?? {})[0]
  const wallets = machine.stored()['wallets.json']
  await chain.request('evm_setAutomine', false)
  onTestFinished(() => chain.request('evm_setAutomine', true))
  const first = machine.start(`${line} ${keystore} --json`)
  await expect.poll(pooled, { timeout: 30_000 }).toBeDefined()
  first.child.kill('SIGINT')
  await first.ended
  const slow = await pooled()
  for (const other of ['', '--wallet bob'])
    expect((await machine.refuses(`${line} --speed-up ${other}`)).hint).toContain('--keystore')

  const faster = machine.json(`${line} --speed-up ${keystore}`)
  await expect.poll(async () => (await pooled()).hash, { timeout: 30_000 }).not.toBe(slow.hash)
  const fast = await pooled()
  await chain.request('evm_mine')
  expect([(await faster).txHash, fast.nonce, await safe.read('nonce')]).toEqual([fast.hash, slow.nonce, 1n])
  expect(BigInt(fast.maxFeePerGas)).toBeGreaterThan(BigInt(slow.maxFeePerGas))
  expect(machine.stored()['wallets.json']).toBe(wallets)
})

test('the shell keeps neither the URL nor the key', async () => {
  const machine = createMachine({ env: { SAFE_WALLET_PASSWORD: '' } })
  await machine.useChain(chain)
  const node = await started(proxyRpc(chain))
  const hash = await pay(machine, (await chain.deploySafe()).id)
  const sign = `tx sign ${hash} --yes --keystore ${await castKeystore(machine, alice)}`
  const terminal = openTerminal(machine, 'shell', { rows: 200 })
  await terminal.waitFor('safe>')
  terminal.type(`${sign} --rpc-url ${node.url}/${KEY}\r`)
  await terminal.answer('Password for the keystore', `${PASSWORD}\r`)
  await terminal.waitFor(/Signed as alice[\s\S]*safe>$/)
  terminal.type(`${sign}\r`)
  await terminal.waitFor(/Signed as alice[\s\S]*Password for the keystore/)
  terminal.type(`${PASSWORD}\r`)
  await terminal.waitFor(/Already signed[\s\S]*safe>$/)
  terminal.type(KEYS.ctrlD)
  expect(await terminal.ended).toBe(0)
  expect(JSON.parse(machine.stored()['history.json']).lines).toEqual([sign])
})

test('a remote user may use neither flag', async () => {
  let asked = 0
  const node = await started(proxyRpc(chain, { each: () => refusal(`request ${++asked}`) }))
  const machine = createMachine()
  const host = await startHost(machine)
  const controller = await dialWithShell(host.first)
  for (const line of [`account list --rpc-url ${node.url}/${KEY}`, 'account deploy team --keystore keys/alice'])
    expect(await controller.run(line)).toContain('not available remotely')
  controller.socket.close()
  host.type(KEYS.ctrlC)
  await host.ended
  expect(asked).toBe(0)
  expect(JSON.stringify(machine.stored()) + host.screen()).not.toContain(KEY)
})
