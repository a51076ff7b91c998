import fc from 'fast-check'
import { getAddress, maxUint256, zeroAddress, zeroHash } from 'viem'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { addressOf, alice, bob, carol, dave, startAnvil } from '../support/anvil.js'
import { batch, call, encode, exportOf, stranger } from '../support/calls.js'
import { contractsIn, deployToken } from '../support/contracts.js'
import { flat, machineOf } from '../support/machine.js'
import { proxyRpc, refusal, sendJson, serve } from '../support/servers.js'
import { openTerminal } from '../support/terminal.js'

const contracts = contractsIn('Review')
const at = {}
let chain, machine, safe, token
beforeAll(async () => {
  chain = await startAnvil()
  machine = await machineOf(chain, alice)
  safe = await chain.deploySafe({ threshold: 1 })
  token = await deployToken(chain, safe.address)
  for (const name of ['Hostile', 'Awkward', 'Veto', 'LyingToken', 'Nft']) at[name] = await chain.deploy(contracts[name])
})
afterAll(() => chain.stop())

const fileOf = (tx, of = safe, on = machine) => on.write('tx.json', exportOf(chain, of, tx))
const review = (tx, more = '', of = safe) => machine.json(`tx review ${fileOf(tx, of)} ${more}`)
const codesOf = ({ findings }, level) =>
  [...new Set(findings.filter((found) => found.level === level).map(({ code }) => code))].sort()
const lookalike = getAddress(`${bob.address.slice(0, 6)}${'0'.repeat(32)}${bob.address.slice(-4)}`.toLowerCase())
const delegate = (target) => ({ ...target, operation: 1 })
const fullMultiSend = addressOf('1.4.1', 'multiSend')
const pay = (to, amount = 1n) => call(token.address, 'transfer(address,uint256)', to, amount)
const enable = () => call(safe.address, 'enableModule(address)', dave.address)
const swapsCode = ['hidden-storage-write', 'singleton-change', 'untrusted-delegatecall']

test.each([
  [
    'a delegatecall dressed as a transfer',
    () => delegate(call(at.Hostile, 'transfer(address,uint256)', at.Hostile, 0n)),
    swapsCode,
  ],
  [
    'a delegatecall nested in batches',
    () =>
      batch(
        [
          pay(bob.address),
          batch([delegate(call(at.Hostile, 'transfer(address,uint256)', at.Veto, 0n))], fullMultiSend),
        ],
        fullMultiSend,
      ),
    swapsCode,
  ],
  ['a false MultiSend', () => batch([pay(bob.address)], at.Hostile), swapsCode],
  [
    'a module planted outside the list',
    () => delegate(call(at.Hostile, 'plant(address)', dave.address)),
    ['hidden-storage-write', 'untrusted-delegatecall'],
  ],
  [
    'an official library that sets any singleton',
    () => delegate(call(addressOf('1.4.1', 'safeToL2Setup'), 'setupToL2(address)', at.Hostile)),
    ['singleton-change'],
    'reverted',
  ],
  [
    'an official library that relays a delegatecall',
    () =>
      delegate(
        call(
          addressOf('1.4.1', 'simulateTxAccessor'),
          'simulate(address,uint256,bytes,uint8)',
          at.Awkward,
          0n,
          encode('noop()'),
          1,
        ),
      ),
    ['untrusted-delegatecall'],
  ],
  ['a look-alike recipient', () => pay(lookalike), ['lookalike-address']],
  [
    'a look-alike spender in a batch',
    () => batch([pay(bob.address), call(token.address, 'approve(address,uint256)', lookalike, 5n)]),
    ['lookalike-address'],
  ],
  [
    'a look-alike owner',
    () => call(safe.address, 'addOwnerWithThreshold(address,uint256)', lookalike, 1n),
    ['lookalike-address'],
  ],
  ['a module', enable, ['module-enabled']],
  ['a module behind trailing bytes', () => ({ ...enable(), data: `${enable().data}00` }), ['module-enabled']],
  [
    'a module behind the zero address of MultiSend 1.5.0',
    () => batch([{ ...enable(), to: zeroAddress }], addressOf('1.5.0', 'multiSendCallOnly')),
    ['module-enabled'],
  ],
  ['a guard', () => call(safe.address, 'setGuard(address)', at.Veto), ['guard-change', 'guard-lockout']],
  [
    'a fallback handler',
    () => batch([call(safe.address, 'setFallbackHandler(address)', at.Hostile)]),
    ['fallback-handler-change'],
  ],
  [
    'a gas refund',
    () => ({
      to: bob.address,
      gasPrice: 1n,
      baseGas: 10n ** 9n,
      safeTxGas: 50_000n,
      gasToken: token.address,
      refundReceiver: dave.address,
    }),
    ['gas-refund'],
  ],
])('%s is stopped', async (_, make, dangers, status = 'success') => {
  const reviewed = await review(make())
  expect([codesOf(reviewed, 'danger'), reviewed.simulation.status]).toEqual([dangers, status])
  expect(await machine.refuses('tx sign tx.json --yes')).toMatchObject({ exitCode: 11, code: 'danger-not-accepted' })
})

test("an old Safe's code cannot be swapped unnoticed", async () => {
  const old = await chain.deploySafe({ version: '1.1.1' })
  const swap = (to) => review(call(old.address, 'changeMasterCopy(address)', to), '', old)
  expect(codesOf(await swap(at.Hostile), 'danger')).toEqual(['singleton-change'])
  expect((await swap(addressOf('1.3.0', 'singleton'))).findings.map(({ code }) => code)).toEqual([
    'official-upgrade',
    'replayable-signature',
  ])
})

test('a danger stops approve and execute too, until its own code is given or typed', async () => {
  const own = await chain.deploySafe({ threshold: 1 })
  fileOf(call(own.address, 'enableModule(address)', dave.address), own)
  for (const line of [
    'approve tx.json',
    'execute tx.json',
    'sign tx.json --accept-risk guard-change',
    'review tx.json --fail-on danger',
  ]) {
    expect((await machine.refuses(`tx ${line}`)).exitCode).toBe(11)
  }
  const terminal = openTerminal(machine, 'tx sign tx.json --yes')
  await terminal.answer('Type module-enabled', 'y\r')
  expect(await terminal.ended).toBe(11)
  await machine.json('tx execute tx.json --accept-risk module-enabled')
  expect(await own.read('isModuleEnabled', dave.address)).toBe(true)
})

const inTimelock = ({ to, data }) =>
  call(at.Awkward, 'schedule(address,uint256,bytes,bytes32,bytes32,uint256)', to, 0n, data, zeroHash, zeroHash, 1n)

test.each([
  ['ownership-transfer', () => call(at.Awkward, 'transferOwnership(address)', dave.address)],
  ['contract-upgrade', () => inTimelock(call(at.Awkward, 'upgradeTo(address)', at.Veto))],
  ['token-approval', () => call(token.address, 'approve(address,uint256)', dave.address, 5n)],
  ['unlimited-approval', () => call(token.address, 'approve(address,uint256)', dave.address, maxUint256)],
  ['unlimited-approval', () => call(at.Nft, 'setApprovalForAll(address,bool)', dave.address, true)],
  ['burn', () => pay(token.address)],
  ['call-to-no-code', () => call(stranger(1), 'transfer(address,uint256)', bob.address, 1n)],
  ['undecoded-call', () => call(at.Awkward, 'noop()')],
  ['undecoded-call', () => call(safe.address, 'approveHash(bytes32)', zeroHash)],
  [
    'undecoded-call',
    () => ({
      ...call(fullMultiSend, 'multiSend(bytes)', `0x00${bob.address.slice(2)}${'00'.repeat(40)}`),
      operation: 1,
    }),
  ],
  ['will-revert', () => pay(bob.address, 10n ** 30n)],
  ['not-simulated', () => call(at.Awkward, 'spin()')],
  ['will-revert', () => call(at.Awkward, 'readForever()')],
])('%s is a warning (%#)', async (code, make) => {
  const reviewed = await review(make())
  expect(codesOf(reviewed, 'warning')).toContain(code)
  expect(codesOf(reviewed, 'danger')).toEqual([])
})

test('nesting past the limit is a danger, not a clean bill', async () => {
  const nested = Array.from({ length: 40 }).reduce((inner) => batch([inner], fullMultiSend), enable())
  expect((await review(nested, '--offline')).findings[0]).toMatchObject({
    level: 'danger',
    message: expect.stringContaining('32 levels'),
  })
})

test.each(['1.0.0', '1.1.1', '1.3.0', '1.4.1', '1.5.0'])('ordinary work on %s raises no danger', async (version) => {
  const own = await chain.deploySafe({ version })
  const self = (...rest) => call(own.address, ...rest)
  const calls = [
    { to: stranger(2), value: 1n },
    self('addOwnerWithThreshold(address,uint256)', carol.address, 3n),
    self('swapOwner(address,address,address)', alice.address, bob.address, dave.address),
    self('removeOwner(address,address,uint256)', alice.address, dave.address, 2n),
  ]
  const reviewed = await review(
    { ...batch(calls, addressOf(version === '1.0.0' ? '1.1.1' : version, 'multiSend')), nonce: 7n },
    '',
    own,
  )
  expect([codesOf(reviewed, 'danger'), codesOf(reviewed, 'warning')]).toEqual([
    [],
    ['nonce-gap', 'owner-change', 'threshold-change'],
  ])
  expect(reviewed.simulation).toMatchObject({
    status: 'success',
    before: { threshold: 2 },
    after: { owners: [carol.address, alice.address], threshold: 2 },
  })
  expect(reviewed.calls).toHaveLength(4)
})

test('the screen says it in plain words, in order, within 80 columns, and hides no call with a finding', async () => {
  const calls = [
    pay(bob.address, 1_500_000_000n),
    ...Array(30).fill(pay(alice.address)),
    pay(lookalike),
    call(at.LyingToken, 'transfer(address,uint256)', bob.address, 100n),
  ]
  const { stdout } = await machine.ok(`tx review ${fileOf(batch(calls))}`)
  expect(flat(stdout)).toMatch(
    new RegExp(
      `What it does.*Pay 3 recipients 1,500.000031 TEST: 1,500 TEST to ${bob.address}.*0.000001 TEST to ${lookalike} \\[lookalike-address\\].*own claim.*What changes.*DANGER lookalike-address \\(call 32\\).*Signatures.*Domain Hash.*Verdict: 1 DANGER`,
    ),
  )
  expect(stdout.split('\n').filter((line) => line.length > 80 || line.includes('\x1b'))).toEqual([])
  expect((await machine.ok('tx review tx.json --raw')).stdout).toContain('0x6a761202')
})

test('the guard runs, reasons are decoded, and a reverted write does not survive', async () => {
  const guarded = await chain.deploySafe()
  await guarded.change('setGuard', at.Veto)
  expect((await review({ to: bob.address }, '', guarded)).simulation).toMatchObject({
    status: 'reverted',
    reason: '"the guard says no"',
  })
  machine.write('Awkward.json', contracts.Awkward)
  expect((await review(batch([call(at.Awkward, 'refuse()')]), '--abi Awkward.json')).simulation.reason).toBe(
    'Refused(42)',
  )
  expect((await review(call(at.Awkward, 'survive()'))).simulation.status).toBe('success')
  expect((await review(call(at.Awkward, 'callPrecompile()'))).simulation).toMatchObject({
    status: 'success',
    engine: 'node',
  })
})

test('simulated effects equal what execution does, over seeded random batches and with no tracing API', async () => {
  const plain = await proxyRpc(chain, {
    each: ({ method }) =>
      /^debug_|AccessList|simulate/.test(method) ? refusal('method not found', -32601) : undefined,
  })
  const user = await machineOf(plain, alice)
  const own = await chain.deploySafe({ threshold: 1 })
  const coin = { balanceOf: chain.balance }
  const assets = [coin, await deployToken(chain, own.address), await deployToken(chain, own.address)]
  const payments = fc.array(
    fc.record({
      asset: fc.constantFrom(...assets),
      to: fc.constantFrom(own.address, stranger(3), stranger(4), dave.address),
      amount: fc.bigInt(1n, 10n ** 9n),
    }),
    { minLength: 2, maxLength: 12 },
  )
  for (const [nonce, sample] of fc.sample(payments, { seed: 5, numRuns: 4 }).entries()) {
    await chain.send({ to: at.Nft, data: encode('mint(address,uint256)', own.address, BigInt(nonce)) })
    const calls = sample.map(({ asset, to, amount }) =>
      asset === coin ? { to, value: amount } : call(asset.address, 'transfer(address,uint256)', to, amount),
    )
    fileOf(
      {
        ...batch([
          ...calls,
          call(at.Nft, 'safeTransferFrom(address,address,uint256)', own.address, dave.address, BigInt(nonce)),
        ]),
        nonce,
      },
      own,
      user,
    )
    const { simulation, findings } = await user.json('tx review tx.json')
    const balances = () => Promise.all(assets.map(({ balanceOf }) => balanceOf(own.address)))
    const before = await balances()
    const { gasUsed } = await user.json('tx execute tx.json')
    const changeOf = (address) =>
      BigInt(simulation.balanceChanges.find(({ asset }) => asset.token === address)?.amount ?? 0)
    expect((await balances()).map((after, index) => after - before[index])).toEqual(
      assets.map(({ address }) => changeOf(address)),
    )
    expect([simulation.transfers.length, changeOf(at.Nft)]).toEqual([sample.length + 1, -1n])
    expect(Math.abs(simulation.gasUsed / gasUsed - 1)).toBeLessThan(0.2)
    // Dave was paid by the first batch, and is known from then on.
    expect(findings.some(({ message }) => message.includes(dave.address))).toBe(nonce === 0)
  }
  plain.stop()
})

test('ABIs come from Sourcify, then Etherscan, through a proxy, and are cached or turned off', async () => {
  const proxy = await chain.deploy(contracts.Proxy, at.Awkward)
  const sources = await serve(({ url }, response) => {
    if (url.startsWith('/v2/contract/31337/')) return sendJson(response, { match: null }, 404)
    if (!url.includes('apikey=GOODKEY'))
      return sendJson(response, { status: '0', message: 'NOTOK', result: 'Invalid API Key BADKEY' })
    const isKnown = url.includes(at.Awkward)
    sendJson(response, {
      status: isKnown ? '1' : '0',
      result: isKnown ? JSON.stringify(contracts.Awkward.abi) : 'Contract source code not verified',
    })
  })
  const user = await machineOf(chain)
  await user.ok(`config set sourcifyUrl ${sources.url}`)
  await user.ok(`config set etherscanUrl ${sources.url}/api`)
  const line = `tx review ${fileOf(call(proxy, 'configure(uint256,string)', 7n, 'a\u202eb'), safe, user)}`
  const decoded = async (more, key) =>
    (await user.json(`${line} ${more}`, { env: { ETHERSCAN_API_KEY: key } })).calls[0].decoded

  expect([await decoded('--no-abi-lookup', 'GOODKEY'), sources.requests]).toEqual([null, []])
  const [{ message }] = (await user.json(line, { env: { ETHERSCAN_API_KEY: 'BADKEY' } })).findings
  expect([message.includes('Etherscan refused: Invalid API Key'), message.includes('BADKEY')]).toEqual([true, false])
  expect(await decoded('', 'GOODKEY')).toEqual({
    function: 'configure(uint256,string)',
    args: ['7', 'a\u202eb'],
    exact: true,
    source: 'Etherscan',
  })
  sources.stop()
  expect((await user.ok(line)).stdout).toContain('note: "a\\u202eb"')

  const sourcify = await serve((_, response) =>
    sendJson(response, { match: 'exact_match', abi: contracts.Awkward.abi }),
  )
  await machine.ok(`config set sourcifyUrl ${sourcify.url}`)
  expect((await review(call(at.Awkward, 'noop()'))).calls[0].decoded.source).toBe('Sourcify')
  sourcify.stop()
})

test('a decoy call to a low address does not switch the storage check off, and --quiet still warns', async () => {
  const decoy = { to: `0x${'1234'.padStart(40, '0')}`, data: '0x00' }
  expect(
    codesOf(
      await review(batch([decoy, delegate(call(at.Hostile, 'plant(address)', dave.address))], fullMultiSend)),
      'danger',
    ),
  ).toContain('hidden-storage-write')
  fileOf({ ...call(token.address, 'approve(address,uint256)', dave.address, maxUint256), nonce: 9n })
  expect(await machine.ok('tx sign tx.json --quiet')).toMatchObject({
    stdout: '',
    stderr: expect.stringContaining('unlimited-approval'),
  })
})

test('a look-alike is caught among the arguments of any decoded call, and in typed data', async () => {
  machine.write('bridge.json', ['function bridge(address recipient)'])
  expect(codesOf(await review(call(at.Awkward, 'bridge(address)', lookalike), '--abi bridge.json'), 'danger')).toEqual([
    'lookalike-address',
  ])
  for (const primaryType of ['TransferWithAuthorization', 'Order']) {
    const types = {
      [primaryType]: [
        { name: 'from', type: 'address' },
        { name: 'to', type: 'address' },
        { name: 'value', type: 'uint256' },
      ],
    }
    machine.write('typed.json', {
      types,
      primaryType,
      domain: { verifyingContract: token.address },
      message: { from: safe.address, to: lookalike, value: 1 },
    })
    expect((await machine.refuses(`message sign ${safe.id} --typed-data typed.json`)).error).toContain(
      'lookalike-address',
    )
  }
})
