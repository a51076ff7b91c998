import { afterAll, beforeAll, expect, test } from 'vitest'
import { alice, bob, carol, dave, startAnvil } from '../support/anvil.js'
import { createMachine, machineOf } from '../support/machine.js'
import { proxyRpc, serve } from '../support/servers.js'
import { cosign } from '../support/signing.js'
import { KEYS, openTerminal, pasted } from '../support/terminal.js'

let chain, machine, safe, hash, file
beforeAll(async () => {
  chain = await startAnvil()
  machine = await machineOf(chain, alice, dave)
  safe = await chain.deploySafe()
  await machine.ok(`account open ${safe.id} --name team`)
  hash = (await machine.json(`tx create team --to ${carol.address} --value 1`)).safeTxHash
  await cosign(machine, hash, bob)
  file = JSON.parse((await machine.ok(`tx export ${hash}`)).stdout)
})
afterAll(() => chain.stop())

const create = (owners, threshold) =>
  `account create --chain-id 31337 --name new --owners ${owners} --threshold ${threshold}`

test.each([
  [`tx create team --to ${carol.address.replace('C', 'c')}`, 2, 'wrong checksum'],
  [`tx create team --to eth:${carol.address}`, 2, 'not that of Local'],
  [`account info sepolia:${carol.address}`, 2, 'No chain has the prefix'],
  [`account info local:${carol.address}`, 8, 'No Safe is deployed'],
  ['account info nobody', 8, 'No Safe is saved'],
  [create(`${alice.address},${alice.address.toLowerCase()}`, 1), 2, 'owner twice'],
  [create('alice,dave', 3), 2, 'impossible with 2 owners'],
  [create('alice', 0), 2, 'impossible'],
  [create(`0x${'0'.repeat(40)}`, 1), 2, 'cannot be an owner'],
  ['account create --chain-id 5 --name new --owners alice --threshold 1', 6, 'No chain is configured'],
  ['account add-owner team alice', 2, 'owner twice'],
  ['account remove-owner team dave', 2, 'not an owner'],
  ['tx create team', 2, '--to is missing'],
  ['tx create team --to alice --to dave', 2, '--to is given twice'],
  ['tx create team --to alice --value 1.5', 2, 'in wei'],
  ['tx create team --to alice --value -1', 2, 'not an amount'],
  ['tx create team --to alice --data 0x123', 2, 'odd number'],
  ['tx create team --to alice --operation 2', 2, 'not an operation'],
  ['tx status 0xdeadbeef', 9, 'No stored transaction'],
  ['tx import missing.json', 2, 'no file'],
  ['tx import', 2, 'is empty'],
  ['account info team --offline', 5, 'offline'],
])('%s exits with %i', async (line, exitCode, cause) => {
  expect(await machine.refuses(line)).toMatchObject({ exitCode, error: expect.stringContaining(cause) })
})

test('a mistyped command or flag suggests the nearest, and repeats no secret', async () => {
  expect(await machine.refuses('tx sing')).toMatchObject({ exitCode: 2, hint: 'Did you mean sign?' })
  expect((await machine.run('acount list')).stderr).toContain('Did you mean account?')
  for (const line of [
    `wallet import --private-kye=${bob.key}`,
    `wallet import ${bob.key}`,
    `tx create team --to ${bob.key}`,
    `tx sign ${bob.key}`,
  ]) {
    expect(JSON.stringify(await machine.refuses(line))).not.toContain(bob.key.slice(12, 40))
  }
})

test('signing needs the right password, an owner and a confirmation', async () => {
  const sign = `tx sign ${hash}`
  expect((await machine.refuses(sign, { env: { SAFE_WALLET_PASSWORD: 'wrong' } })).exitCode).toBe(3)
  expect((await machine.refuses(sign, { env: { SAFE_WALLET_PASSWORD: '' } })).exitCode).toBe(3)
  expect(await machine.refuses(`${sign} --wallet dave`)).toMatchObject({ exitCode: 7, hint: 'Use --wallet alice.' })
  expect(await machine.run(sign)).toMatchObject({ code: 2, stderr: expect.stringContaining('--yes') })
})

test('a file whose hash or signature is false is refused, offline too', async () => {
  const [signed] = file.signatures
  const importing = (changes, ...more) =>
    machine.refuses(['tx', 'import', JSON.stringify({ ...file, ...changes }), ...more])
  for (const more of [[], ['--offline']]) {
    expect(await importing({ metadata: { ...file.metadata, to: dave.address } }, ...more)).toMatchObject({
      exitCode: 11,
      code: 'false-hash',
    })
    expect(await importing({ signatures: [{ ...signed, signer: alice.address }] }, ...more)).toMatchObject({
      exitCode: 11,
      code: 'false-signature',
    })
    expect((await importing({ signatures: [{ ...signed, signature: '0x1234' }] }, ...more)).exitCode).toBe(11)
  }
})

test("a stranger's signature and a claimed approval are not counted", async () => {
  expect((await cosign(machine, hash, dave)).currentSignatures).toBe(1)
  const claim = { signer: alice.address, signature: `0x${alice.address.slice(2).padStart(64, '0')}${'0'.repeat(64)}01` }
  expect(
    (await machine.json(['tx', 'import', JSON.stringify({ ...file, signatures: [claim] })])).currentSignatures,
  ).toBe(1)
  expect(JSON.parse((await machine.ok(`tx export ${hash}`)).stdout).signatures).toEqual(file.signatures)
})

test('an RPC that is down, slow, elsewhere or echoing its key gives exit 5 without the key', async () => {
  const own = createMachine()
  await own.ok('config set timeout 1')
  const down = await serve(() => {})
  down.stop()
  const cases = [
    [down, 'cannot be reached'],
    [await serve(() => {}), 'within 1 seconds'],
    [await serve((_, response) => response.end('<html>')), 'no JSON-RPC reply'],
    [await serve((_, response) => response.writeHead(307, { location: chain.url }).end()), 'redirect'],
    [
      await proxyRpc(chain, { each: ({ method }) => (method === 'eth_chainId' ? { result: '0x1' } : undefined) }),
      'serves chain 1, not chain 31337',
    ],
    [await proxyRpc(chain, { each: () => ({ error: { code: 1, message: 'bad key SECRETKEY123' } }) }), 'bad key'],
  ]
  for (const [server, cause] of cases) {
    await own.useChain({ chainId: 31337, url: `${server.url}/v2/SECRETKEY123` })
    const failure = await own.refuses(`account info ${safe.id}`)
    expect(failure).toMatchObject({ exitCode: 5, error: expect.stringContaining(cause) })
    expect(JSON.stringify(failure)).not.toContain('SECRETKEY123')
    server.stop()
  }
})

test('--offline makes no request', async () => {
  const watched = await proxyRpc(chain)
  const own = await machineOf(watched, alice)
  const signed = await own.json(`tx sign ${own.write('tx.json', file)} --offline`)
  expect(signed).toMatchObject({ currentSignatures: 0, uncheckedSignatures: 2, readyToExecute: false })
  await own.ok('tx list --offline')
  expect(watched.requests).toEqual([])
  watched.stop()
})

test('Ctrl-C exits with 10 at a prompt and under a spinner, and a pasted "y" confirms nothing', async () => {
  const before = machine.stored()
  const prompted = openTerminal(machine, `tx sign ${hash}`)
  await prompted.answer('Sign this', `${pasted('y\n')}${KEYS.ctrlC}`)
  expect(await prompted.ended).toBe(10)
  expect(prompted.screen()).not.toContain('Password')
  expect(machine.stored()).toEqual(before)

  const silent = await serve(() => {})
  const spinning = openTerminal(await machineOf({ chainId: 31337, url: silent.url }), `account info ${safe.id}`)
  await spinning.waitFor('Reading the Safe')
  spinning.type(KEYS.ctrlC)
  expect(await spinning.ended).toBe(10)
  silent.stop()
})

test("a made-up contract signature in an owner's name neither stops them signing nor outlives a check", async () => {
  const own = await machineOf(chain, alice)
  const signature = `0x${alice.address.slice(2).padStart(64, '0')}${'41'.padStart(64, '0')}00${'0'.repeat(64)}`
  await own.json(
    `tx sign ${own.write('tx.json', { ...file, signatures: [{ signer: alice.address, signature }] })} --offline`,
  )
  expect(await own.json(`tx sign ${hash}`)).toMatchObject({ currentSignatures: 1 })
  expect(JSON.parse((await own.ok(`tx export ${hash}`)).stdout).signatures).toMatchObject([
    { signature: expect.stringMatching(/^0x.{130}$/) },
  ])
})

test("a file's claims replace nothing that was read from the chain, and a far nonce does not move the queue", async () => {
  await machine.json([
    'tx',
    'import',
    JSON.stringify({ ...file, safeInfo: { ...file.safeInfo, threshold: 1 } }),
    '--offline',
  ])
  expect((await machine.json(`tx status ${hash} --offline`)).signatures.required).toBe(2)
  await machine.json(`tx create team --to alice --nonce ${2n ** 256n - 1n}`)
  expect((await machine.json('tx create team --to alice')).nonce).toBe('1')
})

test('an export never overwrites a keystore', async () => {
  await machine.ok('wallet export alice -o key.json')
  expect((await machine.refuses(`tx export ${hash} -o key.json`)).error).toContain('encrypted key')
  const piped = { input: machine.env.SAFE_WALLET_PASSWORD, env: { SAFE_WALLET_PASSWORD: '' } }
  const imported = await createMachine().json(
    `wallet import --name a --keystore ${machine.home}/key.json --password-file -`,
    piped,
  )
  expect(imported.address).toBe(alice.address)
})
