// JSON-RPC signers sign, and the real Safe and the service judge what they signed.
import { hashMessage, parseAbi } from 'viem'
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest'
import { alice, bob, carol, dave, erin, startAnvil } from '../support/anvil.js'
import { until } from '../support/browser.js'
import { FROZEN, frozenMachine } from '../support/frozen.js'
import { createMachine, flat, machineOf } from '../support/machine.js'
import { dialWithShell, startHost } from '../support/remote.js'
import { refusal, serve } from '../support/servers.js'
import { startService } from '../support/service.js'
import { NOT_FOUND, startFrame, startWeb3Signer } from '../support/signers.js'
import { KEYS, openTerminal } from '../support/terminal.js'

const [SWITCH, SIGN] = ['wallet_switchEthereumChain', 'eth_signTypedData_v4']
const SECRET = 'very-secret-path'

let chain, service, frame, web3Signer, machine, safe
beforeAll(async () => {
  chain = await startAnvil({ chainId: 100 })
  ;[service, frame, web3Signer] = await Promise.all([
    startService(chain),
    startFrame(chain, alice),
    startWeb3Signer(chain, [bob]),
  ])
  machine = await machineOf(undefined)
  await machine.useChain(chain, `--service-url ${service.url}`)
  await machine.ok('config set abiLookup false')
  await machine.ok(`wallet connect --name frame --rpc-url ${frame.url}/${SECRET}`)
  await machine.ok(`wallet connect --name web3signer --rpc-url ${web3Signer.url}`)
  await machine.ok(`wallet connect --name node --rpc-url ${chain.url} --address ${carol.address}`)
  await machine.ok(`wallet import --name payer --private-key ${erin.key}`)
})
beforeEach(async () => {
  frame.reset()
  web3Signer.reset()
  safe = await chain.deploySafe({ owners: [alice, bob, carol] })
})
afterAll(() => {
  for (const server of [chain, service, frame, web3Signer]) server.stop()
})

const newPayment = async (from = safe) =>
  (await machine.json(`tx create ${from.id} --to ${dave.address} --value 1`)).safeTxHash
const signersOf = async (hash) =>
  JSON.parse((await machine.ok(`tx export ${hash}`)).stdout).signatures.map(({ signer }) => signer)
const count = (signer, method) => signer.methods().filter((each) => each === method).length

describe('signing', () => {
  test.each(['1.1.1', '1.3.0', '1.4.1', '1.5.0'])(
    'a Safe %s executes what three kinds of signer signed',
    async (version) => {
      const own = await chain.deploySafe({ version, owners: [alice, bob, carol] })
      const hash = await newPayment(own)
      for (const wallet of ['frame', 'web3signer', 'node']) await machine.json(`tx sign ${hash} --wallet ${wallet}`)
      await machine.json(`tx execute ${hash} --wallet payer`)
      expect(await own.read('nonce')).toBe(1n)
      // 1.1.1 has no chain in its domain, and the wallet is switched all the same.
      expect(frame.methods()).toEqual(['eth_accounts', 'eth_chainId', SWITCH, 'eth_chainId', SIGN])
      expect(new Set(frame.requests.map(({ headers }) => headers.origin))).toEqual(
        new Set(['http://safe-cli.localhost']),
      )
      expect(web3Signer.methods()).toEqual(['eth_accounts', 'eth_accounts', 'eth_chainId', SIGN, 'eth_signTypedData'])
    },
  )

  test('Web3Signer, which sets no fees, signs the execution, and one that it has altered is not sent', async () => {
    const own = await chain.deploySafe({ owners: [bob] })
    const line = `tx execute ${await newPayment(own)} --wallet web3signer`
    web3Signer.state.answers.eth_signTransaction = (call, sign) =>
      sign({ ...call, params: [{ ...call.params[0], value: '0x1' }] })
    expect(await machine.refuses(line, { mayStore: true })).toMatchObject({
      exitCode: 11,
      error: expect.stringContaining('not the transaction that it was asked to sign'),
    })
    expect(await own.read('nonce')).toBe(0n)
    web3Signer.state.answers = {}
    await machine.json(line)
    expect([await own.read('nonce'), count(web3Signer, 'eth_sendTransaction')]).toEqual([1n, 0])
  })

  test('the Safe accepts a message', async () => {
    const { safeMessageHash } = await machine.json(`message sign ${safe.id} --text hello`)
    await machine.json(`message sign ${safeMessageHash} --wallet web3signer`)
    const { signature } = await machine.json(`message sign ${safeMessageHash} --wallet node`)
    const abi = parseAbi(['function isValidSignature(bytes32, bytes) view returns (bytes4)'])
    const args = [hashMessage('hello'), signature]
    expect(await chain.client.readContract({ address: safe.address, abi, args })).toBe('0x1626ba7e')
  })

  test("the service accepts a delegate's addition, proposal and removal, and a deletion", async () => {
    const own = await chain.deploySafe()
    await machine.json(`delegate add ${own.id} --address ${carol.address} --label bot`)
    expect(service.state.delegates).toMatchObject([{ delegate: carol.address, delegator: alice.address }])
    expect(frame.state.chainId).toBe('0x64')
    await machine.json(`tx push ${await newPayment(own)} --wallet node`)
    await machine.json(`delegate remove ${own.id} --address ${carol.address} --wallet node`)
    expect(service.state.delegates).toEqual([])

    const hash = await newPayment()
    await machine.json(`tx sign ${hash} --wallet web3signer`)
    await machine.json(`tx push ${hash}`)
    expect(service.state.transactions).toHaveLength(2)
    await machine.json(`tx remove ${hash} --remote --wallet web3signer`)
    expect(service.state.transactions).toHaveLength(1)
  })

  test('the hashes to compare come before the request, and the URL is never shown', async () => {
    const hash = await newPayment()
    let confirm
    frame.state.answers[SIGN] = (_, own) =>
      new Promise((resolve) => {
        confirm = () => resolve(own())
      })
    const { output, ended } = machine.start(`tx sign ${hash} --quiet`)
    await until(() => count(frame, SIGN) === 1 && output.stderr.includes('Message Hash'))
    expect(output.stderr).toContain(`Confirm in the signer at ${frame.url}/…`)
    expect(output.stderr).toContain(await safe.read('domainSeparator'))
    confirm()
    expect((await ended).code).toBe(0)
    expect(output.stdout + output.stderr).not.toContain(SECRET)
  })

  test('a danger that is not accepted never reaches the wallet', async () => {
    const line = `tx create ${safe.id} --to ${dave.address} --data 0x12345678 --operation 1`
    const { safeTxHash } = await machine.json(line)
    expect([(await machine.refuses(`tx sign ${safeTxHash}`)).exitCode, frame.methods()]).toEqual([11, []])
  })

  test('Ctrl-C ends the wait, and says that the request is still in the wallet', async () => {
    const hash = await newPayment()
    frame.state.answers[SIGN] = () => new Promise(() => {})
    const { child, ended } = machine.start(`tx sign ${hash} --yes`)
    await until(() => count(frame, SIGN) === 1)
    child.kill('SIGINT')
    const { code, stderr } = await ended
    expect([code, count(frame, SIGN), await signersOf(hash)]).toEqual([10, 1, []])
    expect(flat(stderr)).toContain('Reject the request in the signer at')
  })
})

const answering = (method, answer) => (state) => {
  state.answers[method] = typeof answer === 'function' ? answer : () => answer
}
const changing = (change) =>
  answering(SIGN, async (_, own) => {
    const { result } = await own()
    return { result: change(result.slice(0, 130), Number.parseInt(result.slice(130), 16)) }
  })
const withV = (shift) => changing((rs, v) => rs + (v + shift).toString(16).padStart(2, '0'))
const being = (values) => (state) => Object.assign(state, values)

describe('what a wallet may answer', () => {
  test.each([
    ['a refusal to sign', 10, 'was rejected in', answering(SIGN, refusal('User rejected the request', 4001))],
    ['a refusal to switch', 10, 'was rejected in', answering(SWITCH, refusal('User rejected the request', 4001))],
    ['denied access', 10, 'approve safe-cli.localhost in Frame', being({ isDenied: true })],
    ['a locked wallet', 7, 'Unlock it', being({ selected: undefined })],
    ['another account', 7, `It offers ${bob.address}`, being({ selected: bob })],
    ['an unknown chain', 7, 'Add that network', being({ chains: [] })],
    ['a switch that did not happen', 7, 'did not switch', answering(SWITCH, { result: null })],
    ['no way to switch', 7, 'cannot be asked to switch', answering(SWITCH, NOT_FOUND)],
    ['an earlier request', 7, 'still waiting', answering(SWITCH, refusal('Request already pending', -32002))],
    ['accounts that are none', 7, 'not a list of accounts', answering('eth_accounts', { result: ['me'] })],
    ['a chain that is none', 7, 'not a chain id', answering('eth_chainId', { result: '' })],
    ['a reply that is not JSON-RPC', 7, 'HTTP 403', answering(SIGN, { status: 403 })],
    ['a lost connection', 7, 'cannot be reached', answering(SIGN, (_, __, response) => response.destroy() && {})],
    ['an error that quotes the URL', 7, 'at /… [2Jnow', answering(SIGN, refusal(`at /${SECRET}\n\x1b[2J\u202enow`))],
    ['a v that means eth_sign', 11, 'not the signature of a key', withV(4)],
    ["a smart account's signature", 11, 'not the signature of a key', changing((rs) => `${rs}1b${'00'.repeat(32)}`)],
    [
      'an approval in place of a signature',
      11,
      'not its own',
      changing(() => `0x${alice.address.slice(2).padStart(64, '0')}${'00'.repeat(32)}01`),
    ],
    [
      "another account's signature",
      11,
      'not its own',
      answering(SIGN, (call, own) => own({ ...call, params: [bob.address, call.params[1]] })),
    ],
    [
      'a signature of something else',
      11,
      'not its own',
      answering(SIGN, (call, own) =>
        own({ ...call, params: [alice.address, call.params[1].replace('"nonce":"0"', '"nonce":"1"')] }),
      ),
    ],
  ])('%s exits with %i, stores nothing and is not asked again', async (_, exitCode, words, arrange) => {
    const hash = await newPayment()
    arrange(frame.state)
    const failure = await machine.refuses(`tx sign ${hash}`)
    expect([failure.exitCode, JSON.stringify(failure)]).toEqual([exitCode, expect.stringContaining(words)])
    expect(JSON.stringify(failure)).not.toContain(SECRET)
    expect(frame.methods().filter((method) => method.includes('sign')).length).toBeLessThan(2)
    expect(count(frame, SWITCH)).toBeLessThan(2)
  })

  test.each([
    ['a v of 0 or 1', withV(-27)],
    ['upper-case hex', changing((rs, v) => `0x${(rs.slice(2) + v.toString(16)).toUpperCase()}`)],
    ['a chain id as a number', answering('eth_chainId', { result: 100 })],
    ['no chain at all', answering('eth_chainId', NOT_FOUND)],
    ['no account until it is asked', answering('eth_accounts', { result: [] })],
    ['an error until it is asked', answering('eth_accounts', refusal('Unauthorized', 4100))],
    [
      'a switch that shows late',
      answering('eth_chainId', () => ({ result: count(frame, 'eth_chainId') > 3 ? '0x64' : '0x1' })),
    ],
  ])('%s is taken, and the Safe executes it', async (_, arrange) => {
    const own = await chain.deploySafe({ owners: [alice] })
    const hash = await newPayment(own)
    arrange(frame.state)
    await machine.json(`tx sign ${hash}`)
    await machine.json(`tx execute ${hash} --wallet payer`)
    expect(await own.read('nonce')).toBe(1n)
  })
})

describe('wallet connect', () => {
  test('several accounts need --address, or an answer on a terminal', async () => {
    const fresh = createMachine()
    const line = `wallet connect --name node --rpc-url ${web3Signer.url}`
    web3Signer.state.people = [alice, bob]
    expect(await fresh.refuses(line)).toMatchObject({ exitCode: 2, details: [expect.anything(), expect.anything()] })
    expect((await fresh.refuses(`${line} --address ${dave.address}`)).exitCode).toBe(7)
    const terminal = openTerminal(fresh, line)
    await terminal.answer('Which account', KEYS.down + KEYS.enter)
    expect(await terminal.ended).toBe(0)
    expect(
      await fresh.json(`wallet connect --name other --rpc-url ${web3Signer.url} --address ${alice.address}`),
    ).toEqual({
      success: true,
      message: 'Wallet connected successfully',
      name: 'other',
      address: alice.address,
      type: 'rpc',
    })
    expect((await fresh.json('wallet list')).wallets).toMatchObject([{ address: bob.address, active: true }, {}])
  })

  test('a signer that is not running, has no account or is known already is refused, as is bad input', async () => {
    const stopped = await serve(() => {})
    stopped.stop()
    web3Signer.state.people = []
    for (const [more, exitCode, words] of [
      [`--rpc-url ${stopped.url}`, 7, 'cannot be reached'],
      [`--rpc-url ${web3Signer.url}`, 7, 'No account is unlocked'],
      [`--rpc-url ${frame.url}`, 7, 'is already the wallet'],
      [`--rpc-url ${frame.url} --extension rabby`, 2, 'each name a wallet'],
      ['--rpc-url ws://127.0.0.1', 2, 'not an http'],
    ])
      expect(await machine.refuses(`wallet connect --name new ${more}`)).toMatchObject({
        exitCode,
        error: expect.stringContaining(words),
      })
  })

  test('--offline asks no signer', async () => {
    for (const line of [`wallet connect --name new --rpc-url ${frame.url}`, `tx sign ${await newPayment()}`])
      expect((await machine.refuses(`${line} --offline`)).error).toContain('offline mode')
    expect(frame.methods()).toEqual([])
  })

  test('--offline is refused before the review, unless there is nothing to sign', async () => {
    const hash = await newPayment()
    expect(await machine.run(`tx sign ${hash} --offline --yes`)).toMatchObject({ code: 5, stdout: '' })
    await machine.json(`tx sign ${hash}`)
    expect((await machine.ok(`tx sign ${hash} --offline --yes`)).stdout).toContain('Already signed')
  })

  test('with --rpc-url, a wallet that only sends by itself says so, and an extension before the review', async () => {
    const own = await machineOf(chain)
    await own.ok(`wallet connect --name frame --rpc-url ${frame.url}`)
    const { id } = await chain.deploySafe({ threshold: 1 })
    const { safeTxHash } = await own.json(`tx create ${id} --to ${dave.address} --value 1`)
    const line = `tx execute ${safeTxHash} --rpc-url ${chain.url}`
    expect((await own.refuses(line, { mayStore: true })).hint).toContain('Leave out --rpc-url')
    const stored = JSON.parse(own.stored()['wallets.json'])
    const wallets = stored.wallets.map(({ url, ...wallet }) => ({ ...wallet, type: 'extension', rdns: 'test.wallet' }))
    own.write('data/wallets.json', { ...stored, wallets })
    expect(await own.run(`${line} --yes`)).toMatchObject({
      code: 7,
      stdout: '',
      stderr: expect.stringContaining('its own RPC only'),
    })
  })

  test('the other commands know that it holds no key, and mask its URL', async () => {
    const [first, second] = [createMachine(), createMachine()]
    await first.ok(`wallet connect --name frame --rpc-url ${frame.url}/${SECRET}`)
    await first.ok('backup export --output all.json')
    await second.ok(['backup', 'import', `${first.home}/all.json`])
    expect(second.stored()['wallets.json']).toBe(first.stored()['wallets.json'])
    frame.reset()
    for (const line of ['wallet list', 'wallet list --json', 'doctor', 'doctor --json']) {
      const { stdout } = await second.ok(line)
      expect([stdout.includes(`${frame.url}/…`), stdout.includes(SECRET)]).toEqual([true, false])
    }
    expect(frame.methods()).toEqual(['eth_chainId', 'eth_chainId'])
    for (const line of ['wallet export frame', 'wallet change-password frame'])
      expect((await second.refuses(line)).error).toContain('keeps its own key')
    await second.ok('wallet remove frame --yes')
    expect((await second.json('wallet list')).wallets).toEqual([])
  })

  test('wallets stored by format 1 are left as they were, and still sign', async () => {
    const old = frozenMachine()
    const walletsOf = () => JSON.parse(old.stored()['wallets.json'])
    const before = walletsOf()
    await old.ok(`wallet connect --name node --rpc-url ${chain.url} --address ${dave.address}`)
    expect(walletsOf()).toEqual({ ...before, wallets: [...before.wallets, expect.objectContaining({ type: 'rpc' })] })
    expect(await old.json(`tx sign ${FROZEN.waiting} --wallet bob`)).toMatchObject({ signer: bob.address })
  })

  test('a remote user of safe serve can neither connect a wallet nor use one', async () => {
    const hash = await newPayment()
    const executable = await newPayment(await chain.deploySafe({ owners: [alice] }))
    await machine.ok('account create --chain-id local --owners frame --threshold 1 --name unmade --no-deploy')
    const host = await startHost(machine)
    onTestFinished(() => host.kill())
    const remote = await dialWithShell(host.first)
    for (const line of [
      'wallet connect --name new',
      `wallet connect --name new --rpc-url ${frame.url}`,
      `tx sign ${hash} --yes`,
      `tx approve ${hash} --yes`,
      `tx execute ${executable} --yes`,
      'account deploy unmade --yes',
      `message sign ${safe.id} --text hello --yes`,
      `delegate add ${safe.id} --address ${dave.address} --label bot --yes`,
    ]) {
      const output = await remote.run(line)
      expect(output).toContain('not available remotely')
      expect(output).not.toMatch(/Verdict|Deploys/)
    }
    await remote.run('doctor')
    expect([frame.methods(), await signersOf(hash)]).toEqual([[], []])
  })
})
