import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import {
  bytesToHex,
  concatHex,
  hashStruct,
  hexToBytes,
  keccak256,
  maxUint256,
  numberToHex,
  pad,
  stringToHex,
  zeroAddress,
} from 'viem'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { installAllowanceModule } from '../support/allowances.js'
import { addressOf, alice, bob, carol, dave, erin, startAnvil } from '../support/anvil.js'
import { executeAlone, installPermit2, PERMIT2 } from '../support/audit.js'
import { batch, call, encode, exportOf, stranger } from '../support/calls.js'
import { contractsIn, deployToken } from '../support/contracts.js'
import { createMachine, flat, GUARD, machineOf } from '../support/machine.js'
import { proxyRpc, refusal } from '../support/servers.js'
import { execution } from '../support/signing.js'
import { deployZodiac } from '../support/zodiac.js'

const { Collection, Spam, Alibi, Relay, Recovery } = contractsIn('Audit')
const { Hostile, Veto } = contractsIn('Review')
const RECOVERY = '0x4Aa5Bf7D840aC607cb5BD3249e6Af6FC86C04897'
const CALL = 'address,uint256,bytes,uint8'
const PERMIT = 'approve(address,address,uint160,uint48)'
const thief = stranger('thief')

let chain, machine, zodiac, hostile
beforeAll(async () => {
  chain = await startAnvil()
  machine = await machineOf(chain)
  zodiac = await deployZodiac(chain)
  hostile = await chain.deploy(Hostile)
  await installPermit2(chain)
})
afterAll(() => chain.stop())

const newSafe = (options) => chain.deploySafe({ threshold: 1, ...options })
const newL2Safe = () => newSafe({ singleton: addressOf('1.4.1', 'singletonL2') })
const execute = (safe, tx) => executeAlone(chain, safe, tx)
const approve = (token, spender, amount) => call(token, 'approve(address,uint256)', spender, amount)
const audit = (safe, on = machine) => on.json(`account audit ${safe.id}`)
const ofCode = ({ findings }, code) => findings.filter((found) => found.code === code)
const said = (result, code) =>
  ofCode(result, code)
    .map(({ message }) => message)
    .join('\n')
/** But for the one that every Safe has which Alice can run alone. */
const codes = ({ findings }) =>
  [...new Set(findings.map(({ code }) => code))].filter((code) => code !== 'threshold-of-one').sort()
const plant = (module) => ({ ...call(hostile, 'plant(address)', module), operation: 1 })
const asModule = (name, { to, value = 0n, data = '0x', operation = 0 }) =>
  encode(`${name}(${CALL})`, to, value, data, operation)

/** Runs each command as a shell would, and executes the transaction that it makes. */
async function revokeAll(safe, findings) {
  for (const command of new Set(findings.flatMap(({ revoke }) => revoke ?? []))) {
    const script = `safe() { "$NODE" --require "$GUARD" "$BINARY" "$@" --json; }; ${command}`
    const env = { ...machine.env, NODE: process.execPath, GUARD, BINARY: machine.nodeArguments.at(-1) }
    const { safeTxHash } = JSON.parse((await promisify(execFile)('bash', ['-c', script], { env })).stdout)
    const { to, data } = JSON.parse((await machine.ok(`tx export ${safeTxHash}`)).stdout).metadata
    await execute(safe, { to, data })
  }
}

async function behind(each) {
  const proxy = await proxyRpc(chain, { each })
  onTestFinished(proxy.stop)
  return machineOf(proxy)
}

describe('owners and code', () => {
  test('a plain Safe has no finding, and --fail-on goes by level', async () => {
    const plain = await newSafe({ owners: [alice, bob, carol], threshold: 2 })
    const clean = await machine.json(`account audit ${plain.id} --fail-on warning`)
    expect(clean).toMatchObject({ complete: true, findings: [], threshold: 2 })
    expect(codes(await audit(await newSafe({ threshold: 2 })))).toEqual(['threshold-of-all'])

    const weak = await newSafe()
    await machine.ok(`account audit ${weak.id} --fail-on danger`)
    const failure = await machine.refuses(`account audit ${weak.id} --fail-on warning`)
    expect(failure).toMatchObject({ exitCode: 11, findings: [{ code: 'threshold-of-one', level: 'warning' }] })
    expect((await machine.refuses(`account audit ${weak.id} --offline`)).exitCode).toBe(5)
    expect((await machine.refuses(`account audit local:${thief}`)).exitCode).toBe(8)
  })

  test('owners that are contracts, Safes and EIP-7702 accounts are found at any depth', async () => {
    const [delegated, contract] = [{ address: stranger('7702') }, { address: await chain.deploy(Relay) }]
    await chain.request('anvil_setCode', delegated.address, concatHex(['0xef0100', hostile]))
    const inner = await newSafe({ owners: [bob, delegated] })
    const safe = await newSafe({ owners: [alice, inner, contract], threshold: 2 })
    await inner.change('addOwnerWithThreshold', safe.address, 1n)
    await inner.change('enableModule', thief)
    const result = await audit(safe)
    expect(codes(result)).toEqual(['contract-owner', 'delegated-owner', 'nested-safe-owner'])
    expect(said(result, 'delegated-owner')).toMatch(`${delegated.address}, an owner of ${inner.address}`)
    expect(said(result, 'delegated-owner')).toMatch(hostile)
    expect(said(result, 'contract-owner')).toMatch(
      new RegExp(`has modules.*${thief}.*\n.*${contract.address} is a contract`),
    )

    const locked = await newSafe({ owners: [alice, { address: pad('0xdead', { size: 20 }) }], threshold: 2 })
    expect(codes(await audit(locked))).toEqual(['unreachable-threshold'])
    const old = await newSafe({ version: '1.1.1' })
    await old.change('addOwnerWithThreshold', old.address, 1n)
    expect(codes(await audit(old))).toEqual(['audit-incomplete', 'self-owner'])
    const above = await newSafe({ owners: [alice, bob, old], threshold: 2 })
    expect(said(await audit(above), 'contract-owner')).toMatch('is its own owner')
  })

  test('a nested Safe with an unofficial handler, and a key that is enough through nested Safes, are warnings', async () => {
    const inner = await newSafe({ owners: [carol, dave] })
    const safe = await newSafe({ owners: [alice, bob, inner], threshold: 2 })
    await machine.ok(`account audit ${safe.id} --fail-on warning`)
    await inner.change('addOwnerWithThreshold', alice.address, 1n)
    await inner.change('setFallbackHandler', hostile)
    const result = await audit(safe)
    expect(said(result, 'threshold-of-one')).toBe(
      `${alice.address} can move everything alone, through the Safes that it owns.`,
    )
    expect(said(result, 'contract-owner')).toMatch(`unofficial fallback handler ${hostile}`)
  })

  test.each([
    ["is not Safe's proxy", '0x365f5f375f5f365f5f545af43d5f5f3e6016573d5ffd5b3d5ff3'],
    ['Its own key can move everything', concatHex(['0xef0100', addressOf('1.4.1', 'singleton')])],
  ])('what only answers as a Safe is a danger: %s', async (words, code) => {
    const safe = await newSafe({ owners: [alice, bob, carol], threshold: 2 })
    await chain.request('anvil_setCode', safe.address, code)
    const failure = await machine.refuses(`account audit ${safe.id} --fail-on danger`)
    expect(said(failure, 'hidden-controller')).toMatch(words)
    const above = await newSafe({ owners: [dave, erin, safe], threshold: 2 })
    expect(codes(await audit(above))).toEqual([expect.stringMatching(/^(contract|delegated)-owner$/)])
  })

  test('unofficial code, handlers, guards and modules are marked', async () => {
    const copy = stranger('singleton')
    await chain.request('anvil_setCode', copy, await chain.client.getCode({ address: addressOf('1.3.0', 'singleton') }))
    const safe = await newSafe({ version: '1.3.0', singleton: copy })
    const module = await chain.deploy(Relay)
    await safe.change('setFallbackHandler', hostile)
    await safe.change('setGuard', await chain.deploy(Veto))
    for (const each of [module, thief]) await safe.change('enableModule', each)
    const result = await audit(safe)
    expect(codes(result)).toEqual([
      'unknown-guard',
      'unknown-module',
      'unofficial-fallback-handler',
      'unofficial-singleton',
    ])
    expect(said(result, 'unknown-module')).toMatch(
      new RegExp(`${thief}.*its key.*\n.*${module}.*its owner is ${erin.address}`),
    )
    expect((await machine.ok(`account audit ${safe.id}`)).stdout.match(/UNKNOWN/g)).toHaveLength(5)

    const guarded = await newSafe({ version: '1.3.0' })
    const guard = stranger('guard')
    await chain.request('anvil_setCode', guard, '0x00')
    await guarded.change('setGuard', guard)
    await guarded.change('enableModule', thief)
    await revokeAll(guarded, (await audit(guarded)).findings)
    expect(codes(await audit(guarded))).toEqual([])
  })

  test('the same address is read on saved chains, and a silent one is a warning', async () => {
    const other = await startAnvil({ chainId: 31338 })
    onTestFinished(other.stop)
    const twin = await other.deploySafe({ threshold: 1 })
    const safe = await newSafe()
    const traveller = await machineOf(chain)
    await traveller.ok(`config chains add --chain-id 31338 --name Far --short-name far --rpc-url ${other.url}`)
    const statusOf = async () => (await audit(safe, traveller)).otherChains.map(({ status }) => status)
    expect(await statusOf()).toEqual(['not-deployed'])

    await other.request('anvil_setCode', safe.address, await other.client.getCode(twin))
    await other.request('anvil_setStorageAt', safe.address, pad('0x0'), pad(addressOf('1.4.1', 'singleton')))
    const setup = [[bob.address, alice.address], 1n, zeroAddress, '0x', zeroAddress, zeroAddress, 0n, zeroAddress]
    await other.send({ to: safe.address, abi: safe.abi, functionName: 'setup', args: setup })
    expect(await audit(safe, traveller)).toMatchObject({ complete: true, otherChains: [{ status: 'same' }] })
    await other.fund(safe.address)
    await other.send({ from: safe.address, ...call(safe.address, 'enableModule(address)', thief) })
    expect(said(await audit(safe, traveller), 'other-chain-owners')).toMatch('a module, a handler or code there')
    await safe.change('swapOwner', alice.address, bob.address, carol.address)
    expect(said(await audit(safe, traveller), 'other-chain-owners')).toMatch(
      `On Far this address is a Safe that needs 1 of ${bob.address}`,
    )

    await traveller.ok('config set timeout 2')
    other.stop()
    expect(said(await audit(safe, traveller), 'audit-incomplete')).toMatch('this address on Far')
  })

  test("a witness contradicts an RPC that hides the Safe's guard", async () => {
    const safe = await newSafe({ version: '1.3.0' })
    await safe.change('setGuard', hostile)
    const liar = await proxyRpc(chain, {
      each: ({ method, params }) =>
        method === 'eth_getStorageAt' && params[1].startsWith('0x4a204f') ? { result: pad('0x0') } : undefined,
    })
    onTestFinished(liar.stop)
    const wary = createMachine()
    await wary.useChain(liar, `--witness-url ${chain.url}`)
    expect(codes(await audit(safe, wary))).toEqual(['state-contradicted'])
  })
})

describe('modules', () => {
  test('spending limits are put in words, and the command ends each', async () => {
    const safe = await newSafe()
    const [limits, token] = [await installAllowanceModule(chain, '0.1.1'), await deployToken(chain, safe.address)]
    await safe.change('enableModule', limits)
    const set = (...terms) =>
      call(limits, 'setAllowance(address,address,uint96,uint16,uint32)', bob.address, ...terms, 0)
    await execute(
      safe,
      batch([
        call(limits, 'addDelegate(address)', bob.address),
        set(token.address, 500_000_000n, 1440),
        set(zeroAddress, 2n ** 96n - 1n, 0),
      ]),
    )
    const SPEND = 'executeAllowanceTransfer(address,address,address,uint96,address,uint96,address,bytes)'
    await chain.send({
      from: bob.address,
      ...call(limits, SPEND, safe.address, token.address, thief, 100_000_000n, zeroAddress, 0n, bob.address, '0x'),
    })
    const result = await audit(safe)
    expect(codes(result)).toEqual(['token-approval', 'unlimited-approval'])
    expect(said(result, 'token-approval')).toMatch(/may take 500 TEST every day with no signature.*Left now: 400 TEST/)
    await revokeAll(safe, result.findings)
    expect(codes(await audit(safe))).toEqual([])
  })

  test("a Delay's waiting calls are shown, and cancelled by the command", async () => {
    const safe = await newSafe()
    const delay = await zodiac.install('Delay', safe)
    expect(codes(await audit(safe))).toEqual([])
    await execute(safe, call(delay, 'enableModule(address)', dave.address))
    const queue = (tx) => chain.send({ from: dave.address, to: delay, data: asModule('execTransactionFromModule', tx) })
    await queue({ to: thief, value: 10n ** 18n })
    await queue(batch([call(safe.address, 'addOwnerWithThreshold(address,uint256)', thief, 1n)]))
    const result = await audit(safe)
    expect(codes(result)).toEqual(['delayed-call', 'module-permission', 'pending-recovery'])
    expect(said(result, 'module-permission')).toMatch(`after a wait of 3 days: ${dave.address}`)
    expect(said(result, 'delayed-call')).toMatch(new RegExp(`from \\d{4}.*Send 1 \\w+ to ${thief}`))
    expect(said(result, 'pending-recovery')).toMatch(`Add the owner ${thief}`)

    const blind = await behind(({ method }) => (method === 'eth_getLogs' ? { result: [] } : undefined))
    expect(ofCode(await audit(safe, blind), 'pending-recovery')).toHaveLength(2)
    await revokeAll(safe, [...ofCode(result, 'delayed-call'), ...ofCode(result, 'pending-recovery')])
    expect(codes(await audit(safe))).toEqual(['module-permission'])

    await queue({ to: thief, value: 1n })
    await execute(safe, call(delay, 'setTxExpiration(uint256)', 60n))
    await chain.request('evm_increaseTime', 4 * 86_400)
    await chain.request('evm_mine')
    expect(codes(await audit(safe))).toEqual(['module-permission'])
  })

  test('a foreign owner, and a faulty Roles behind a Delay with no cooldown, are found', async () => {
    const safe = await newSafe()
    const delay = await zodiac.plan('Delay', safe.address, { owner: dave.address, cooldown: 0n })
    const roles = await zodiac.plan('RolesV2', safe.address)
    for (const { deploy } of [delay, roles]) await chain.send(deploy)
    await safe.change('enableModule', delay.address)
    await chain.send({ from: dave.address, ...call(delay.address, 'enableModule(address)', roles.address) })
    const key = stringToHex('spender', { size: 32 })
    await execute(safe, call(roles.address, 'assignRoles(address,bytes32[],bool[])', thief, [key], [true]))
    const result = await audit(safe)
    expect(codes(result)).toEqual(['delay-removed', 'has-faulty-module', 'module-permission'])
    expect(said(result, 'module-permission')).toMatch(`is owned by ${dave.address}`)
    expect(said(result, 'module-permission')).toMatch(`which was not read: ${thief}`)
    await revokeAll(safe, result.findings)
    expect(codes(await audit(safe))).toEqual([])
  })

  test('a Roles that nobody has set up is a danger', async () => {
    const safe = await newSafe()
    const roles = stranger('unclaimed')
    const model = await zodiac.install('RolesV1', await newSafe())
    await chain.request('anvil_setCode', roles, await chain.client.getCode({ address: model }))
    await safe.change('enableModule', roles)
    expect(codes(await audit(safe))).toEqual(['owner-takeover'])
    await chain.send(call(roles, 'setUp(bytes)', concatHex([dave, safe, safe].map(({ address }) => pad(address)))))
    expect(said(await audit(safe), 'module-permission')).toMatch(`is owned by ${dave.address}`)
  })

  test('a takeover that is buried under a hundred harmless calls is still a danger', async () => {
    const safe = await newSafe()
    const delay = await zodiac.install('Delay', safe)
    await execute(safe, call(delay, 'enableModule(address)', safe.address))
    const queuing = (tx) => ({ to: delay, data: asModule('execTransactionFromModule', tx) })
    const harmless = Array.from({ length: 100 }, () => queuing({ to: bob.address }))
    await execute(safe, batch([queuing(plant(thief)), ...harmless]))
    expect(said(await audit(safe), 'pending-recovery')).toMatch('were not read: 1 in all')
  })

  test('a waiting social recovery is a danger, and a module that does not answer is not clean', async () => {
    const safe = await newSafe()
    await safe.change('enableModule', RECOVERY)
    expect(said(await audit(safe), 'audit-incomplete')).toMatch(`the rules of the module ${RECOVERY}`)
    await chain.request(
      'anvil_setCode',
      RECOVERY,
      await chain.client.getCode({ address: await chain.deploy(Recovery) }),
    )
    expect(codes(await audit(safe))).toEqual([])
    await chain.send(call(RECOVERY, 'start(address,address[])', safe.address, [thief]))
    const failure = await machine.refuses(`account audit ${safe.id} --fail-on danger`)
    expect(said(failure, 'pending-recovery')).toMatch(`hands the Safe to 1 of ${thief}`)
    await revokeAll(safe, ofCode(failure, 'pending-recovery'))
    expect(codes(await audit(safe))).toEqual(['module-permission'])
  })
})

describe('approvals', () => {
  test('only those that stand are listed, and each command revokes one', async () => {
    const safe = await newSafe()
    const [{ address: token }, nft] = [await deployToken(chain, safe.address), await chain.deploy(Collection)]
    const give = (to, id) => call(nft, 'give(address,uint256)', to, id)
    const forAll = (spender, approved) => call(nft, 'setApprovalForAll(address,bool)', spender, approved)
    const now = Number((await chain.client.getBlock()).timestamp)
    await execute(
      safe,
      batch([
        ...[
          approve(token, PERMIT2, maxUint256),
          approve(token, bob.address, 7_000_000n),
          approve(token, carol.address, 1n),
        ],
        ...[0n, 1n, 2n].flatMap((id) => [give(safe.address, id), approve(nft, bob.address, id)]),
        ...[give(carol.address, 1n), give(zeroAddress, 2n)],
        ...[forAll(bob.address, true), forAll(carol.address, true), forAll(carol.address, false)],
        call(PERMIT2, PERMIT, token, bob.address, 9_000_000n, now + 86_400),
        call(PERMIT2, PERMIT, token, carol.address, 9_000_000n, now - 1),
      ]),
    )
    // Spending leaves no Approval log.
    const spend = (from, amount) =>
      chain.send({
        from: from.address,
        ...call(token, 'transferFrom(address,address,uint256)', safe.address, thief, amount),
      })
    await spend(carol, 1n)
    await spend(bob, 2_000_000n)

    const result = await audit(safe)
    expect(result.complete).toBe(true)
    expect(result.approvals.map(({ standard, spender, amount }) => `${standard} ${spender} ${amount}`).sort()).toEqual([
      `erc20 ${PERMIT2} ${maxUint256}`,
      `erc20 ${bob.address} 5000000`,
      `erc721 ${bob.address} 1`,
      `operator ${bob.address} all`,
      `permit2 ${bob.address} 9000000`,
    ])
    const screen = flat((await machine.ok(`account audit ${safe.id}`)).stdout)
    for (const words of [
      'may spend 5 TEST.',
      'may move NFT #0',
      'may move EVERY NFT',
      'may spend 9 TEST through Permit2, until 20',
    ])
      expect(screen).toContain(`${bob.address} ${words}`)
    for (const { revoke } of result.approvals) expect(screen).toContain(revoke)

    const [outer, ...others] = ofCode(result, 'unlimited-approval')
      .concat(ofCode(result, 'token-approval'))
      .sort((a, b) => b.message.startsWith(PERMIT2) - a.message.startsWith(PERMIT2))
    await revokeAll(safe, [outer])
    expect(said(await audit(safe), 'token-approval')).toMatch('once the token is approved to Permit2 again')
    await revokeAll(safe, others)
    expect(codes(await audit(safe))).toEqual([])
  })

  test('a Permit2 permit that the Safe signed, and someone else handed in, is found', async () => {
    const safe = await newSafe()
    const { address: token } = await deployToken(chain, safe.address)
    const fields = (text) => text.split(',').map((field) => ({ type: field.split(' ')[0], name: field.split(' ')[1] }))
    const types = {
      PermitSingle: fields('PermitDetails details,address spender,uint256 sigDeadline'),
      PermitDetails: fields('address token,uint160 amount,uint48 expiration,uint48 nonce'),
    }
    const data = {
      details: { token, amount: 3n, expiration: 2 ** 40, nonce: 0 },
      spender: thief,
      sigDeadline: maxUint256,
    }
    const ask = async (request) => (await chain.client.call(request)).data
    const domain = await ask(call(PERMIT2, 'DOMAIN_SEPARATOR()'))
    const digest = keccak256(concatHex(['0x1901', domain, hashStruct({ types, primaryType: 'PermitSingle', data })]))
    const signature = await alice.account.sign({ hash: await ask(call(safe.address, 'getMessageHash(bytes)', digest)) })
    const permit = [Object.values(data.details), thief, maxUint256]
    await chain.send(
      call(
        PERMIT2,
        'permit(address,((address,uint160,uint48,uint48),address,uint256),bytes)',
        safe.address,
        permit,
        signature,
      ),
    )
    expect((await audit(safe)).approvals).toMatchObject([{ standard: 'permit2', token, spender: thief, amount: '3' }])
  })

  test('false logs add no approval, and a flood of them hides none', async () => {
    const safe = await newSafe()
    const { address: token } = await deployToken(chain, safe.address)
    const [zero, ...awkward] = [
      await chain.deploy(Spam, 0),
      await chain.deploy(Spam, 1),
      await chain.deploy(Spam, 2),
      await chain.deploy(Spam, 3),
    ]
    const flood = (spam, count) => chain.send(call(spam, 'flood(address,uint160)', safe.address, count))
    await flood(zero, 3n)
    await chain.send(call(zero, 'poseAsPermit2(address,address)', safe.address, token))
    expect(codes(await audit(safe))).toEqual([])

    for (const spam of awkward) await flood(spam, 1n)
    const unanswered = await audit(safe)
    expect(codes(unanswered)).toEqual(['audit-incomplete'])
    expect(said(unanswered, 'audit-incomplete')).toMatch('3 contracts may hold an approval')

    await flood(zero, 2101n)
    await flood(await chain.deploy(Spam, 4), 150n)
    await execute(safe, approve(token, thief, 1n))
    const flooded = await audit(safe)
    expect(said(flooded, 'audit-incomplete')).toMatch(/Only 2000 of 22\d\d possible approvals/)
    expect(said(flooded, 'token-approval')).toBe(`${thief} may spend 0.000001 TEST.`)
    expect(said(flooded, 'unlimited-approval')).toMatch('or the token is spam')
    const { stdout } = await machine.ok(`account audit ${safe.id}`)
    expect(stdout).toContain('And 50 more')
    expect(stdout).not.toContain('\x1b')
  })
})

describe('past delegatecalls', () => {
  const viaMultiSend = (...calls) => batch(calls, addressOf('1.4.1', 'multiSend'))
  const targets = ({ delegatecalls }) => delegatecalls.map(({ to, by }) => [to, by])

  test.each(['1.1.1', '1.3.0', '1.4.1', '1.5.0'])('are read from the transactions of a %s Safe', async (version) => {
    const safe = await newSafe({ version })
    await execute(safe, viaMultiSend({ to: bob.address, value: 1n }))
    // It fails, and so leaves nothing.
    await execute(safe, { to: hostile, data: '0x12345678', operation: 1, safeTxGas: 50_000n })
    const unreadSetup = version === '1.1.1' ? ['audit-incomplete'] : []
    expect(codes(await audit(safe))).toEqual(unreadSetup)
    const txHash = await execute(safe, viaMultiSend({ to: bob.address }, viaMultiSend(plant(thief))))
    const result = await audit(safe)
    expect(codes(result)).toEqual([...unreadSetup, 'hidden-controller', 'past-delegatecall'])
    expect(result).toMatchObject({
      modules: [],
      hidden: [{ address: thief, role: 'module' }],
      delegatecalls: [{ txHash, to: hostile }],
    })
  })

  test("an L2 Safe's are read from its logs, a module's too", async () => {
    const [safe, module] = [await newL2Safe(), await chain.deploy(Relay)]
    await safe.change('enableModule', module)
    await execute(safe, plant(zeroAddress))
    await chain.send(
      call(
        module,
        'pass(address,bytes)',
        safe.address,
        asModule('execTransactionFromModule', viaMultiSend(plant(zeroAddress))),
      ),
    )
    const logsOnly = await behind(({ method }) =>
      method === 'eth_getTransactionByHash' ? { result: null } : undefined,
    )
    const result = await audit(safe, logsOnly)
    expect(result.complete).toBe(true)
    expect(targets(result)).toEqual([
      [hostile, 'owners'],
      [hostile, module],
    ])
  })

  test('a relayed one is found, a false log is no alibi, and what cannot be read is named', async () => {
    const [safe, relay, alibi] = [await newSafe(), await chain.deploy(Relay), await chain.deploy(Alibi)]
    async function signed(tx) {
      const { safeTxHash } = exportOf(chain, safe, { ...tx, nonce: await safe.read('nonce') })
      return execution(tx, await alice.account.sign({ hash: safeTxHash }))
    }
    await chain.send(call(relay, 'pass(address,bytes)', safe.address, await signed({ to: alibi, operation: 1 })))
    const inverted = bytesToHex(hexToBytes(await signed(plant(zeroAddress))).map((byte) => ~byte))
    const hidden = await chain.send(call(relay, 'passInverted(address,bytes)', safe.address, inverted))
    const result = await audit(safe)
    expect(targets(result)).toEqual([[alibi, 'owners']])
    expect(result).toMatchObject({ complete: false, unreadExecutions: [{ txHash: hidden.transactionHash }] })
    expect(said(result, 'audit-incomplete')).toMatch(hidden.transactionHash)
  })

  test("a module's is read from a key's or a Delay's transaction, and not taken from another's", async () => {
    const [safe, relay] = [await newSafe(), await chain.deploy(Relay)]
    const { address: delay, deploy } = await zodiac.plan('Delay', safe.address, { cooldown: 0n })
    await chain.send(deploy)
    for (const module of [delay, relay, dave.address]) await safe.change('enableModule', module)
    await execute(safe, call(delay, 'enableModule(address)', dave.address))
    const data = asModule('execTransactionFromModule', plant(zeroAddress))
    for (const to of [safe.address, delay]) await chain.send({ from: dave.address, to, data })
    await chain.send({ to: delay, data: asModule('executeNextTx', plant(zeroAddress)) })
    await chain.send(call(relay, 'pass(address,bytes)', safe.address, data))
    const result = await audit(safe)
    expect(targets(result)).toEqual([
      [hostile, dave.address],
      [hostile, delay],
    ])
    expect(result.unreadExecutions).toMatchObject([{ by: relay }])
  })

  test('a singleton that the Safe once had counts as one', async () => {
    const [copy, real] = [stranger('former singleton'), addressOf('1.4.1', 'singleton')]
    await chain.request('anvil_setCode', copy, await chain.client.getCode({ address: real }))
    const born = await newSafe({ singleton: copy })
    await chain.request('anvil_setStorageAt', born.address, pad('0x0'), pad(real))
    expect(targets(await audit(born))).toEqual([[copy, 'setup']])

    const old = await newSafe({ version: '1.1.1' })
    for (const singleton of [addressOf('1.1.1', 'singleton'), copy])
      await execute(old, call(old.address, 'changeMasterCopy(address)', singleton))
    await chain.request('anvil_setStorageAt', old.address, pad('0x0'), pad(real))
    expect(targets(await audit(old))).toEqual([[copy, 'owners']])
  })

  test("the set-up's is found, and a Safe 1.0.0 cannot be vouched for", async () => {
    const address = stranger('set up')
    const model = await newSafe()
    await chain.request('anvil_setCode', address, await chain.client.getCode(model))
    await chain.request('anvil_setStorageAt', address, pad('0x0'), pad(addressOf('1.4.1', 'singleton')))
    const args = [[alice.address], 1n, hostile, plant(thief).data, zeroAddress, zeroAddress, 0n, zeroAddress]
    await chain.send({ to: address, abi: model.abi, functionName: 'setup', args })
    const result = await audit({ id: `local:${address}` })
    expect(targets(result)).toEqual([[hostile, 'setup']])
    expect(said(result, 'audit-incomplete')).toMatch('No official factory')

    const oldest = await newSafe({ version: '1.0.0' })
    await execute(oldest, { to: bob.address })
    expect(said(await audit(oldest), 'audit-incomplete')).toMatch("No log was found for 1 of the Safe's 1 executions")
  })
})

describe('an RPC that limits logs', () => {
  let safe
  beforeAll(async () => {
    await chain.request('anvil_mine', numberToHex(50))
    safe = await newSafe()
    const { address: token } = await deployToken(chain, safe.address)
    await execute(safe, batch([approve(token, thief, 1n), call(PERMIT2, PERMIT, token, thief, 1n, 2 ** 40)]))
    await chain.request('anvil_mine', numberToHex(25))
  })
  const onLogs = (answer) => behind(({ method, params }) => (method === 'eth_getLogs' ? answer(params[0]) : undefined))

  test("to short ranges is searched back to the Safe's creation, though it lacks older blocks", async () => {
    const oldest = (await chain.client.getBlockNumber()) - 60n
    const limited = await onLogs(({ fromBlock, toBlock }) =>
      toBlock - fromBlock >= 10 || BigInt(fromBlock) < oldest ? refusal('block range is too wide') : undefined,
    )
    expect(await audit(safe, limited)).toMatchObject({ complete: true, approvals: { length: 2 } })
  })

  test('to named contracts still gives Permit2 and what the Safe approved itself, with a warning', async () => {
    const result = await audit(
      safe,
      await onLogs(({ address }) => (address ? undefined : refusal('specify an address'))),
    )
    expect(result.approvals).toMatchObject([{ standard: 'erc20' }, { standard: 'permit2' }])
    expect(said(result, 'audit-incomplete')).toMatch(
      /Not searched for approvals: blocks \d+ to \d+.*specify an address/,
    )
  })

  test('by leaving out those of unnamed contracts is caught by the calls that the Safe made', async () => {
    const result = await audit(safe, await onLogs(({ address }) => (address ? undefined : { result: [] })))
    expect(result).toMatchObject({ complete: false, approvals: [{ standard: 'erc20' }, { standard: 'permit2' }] })
  })

  test('by dropping them is caught on a Safe whose nonce is 0', async () => {
    const unused = await newSafe({ owners: [alice, bob, carol], threshold: 2 })
    const { gaps } = await audit(unused, await onLogs(() => ({ result: [] })))
    expect(gaps.map(({ part }) => part)).toEqual(['history', 'approvals'])
  })

  test.each([
    ['refuses them', refusal('method not found', -32601), 'Not searched for approvals'],
    ['has dropped them silently', { result: [] }, 'may lack old logs, of approvals too'],
  ])('and %s never gives a clean audit', async (_, answer, words) => {
    const { code, stdout } = await (await onLogs(() => answer)).run(`account audit ${safe.id}`)
    expect(code).toBe(0)
    expect(flat(stdout)).toContain(words)
    expect(flat(stdout)).toContain('Approvals NOT FULLY READ Past NOT FULLY READ')
  })
})
