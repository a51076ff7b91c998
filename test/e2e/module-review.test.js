import { getAddress, pad, parseEther, stringToHex, zeroAddress } from 'viem'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { ALLOWANCE_MODULES, Allowances, installAllowanceModule } from '../support/allowances.js'
import { alice, bob, startAnvil } from '../support/anvil.js'
import { batch, call, encode, exportOf, stranger } from '../support/calls.js'
import { contractsIn, deployToken } from '../support/contracts.js'
import { flat, machineOf } from '../support/machine.js'
import { approvalOf, execution } from '../support/signing.js'
import { deployZodiac } from '../support/zodiac.js'

const contracts = contractsIn('Powers')
const LIMITS = ALLOWANCE_MODULES['0.1.0']
const SENTINEL = pad('0x01', { size: 20 })
const MODULE_CALL = '(address,uint256,bytes,uint8)'
const SET_ALLOWANCE = 'setAllowance(address,address,uint96,uint16,uint32)'
const ALL = parseEther('100')
const thief = stranger('thief')

let chain, machine, zodiac
beforeAll(async () => {
  chain = await startAnvil()
  machine = await machineOf(chain, alice)
  zodiac = await deployZodiac(chain)
  await installAllowanceModule(chain, '0.1.0')
  await chain.fund(thief)
})
afterAll(() => chain.stop())

const newSafe = () => chain.deploySafe({ threshold: 1 })
const fileOf = async (safe, tx) =>
  machine.write('tx.json', exportOf(chain, safe, { nonce: await safe.read('nonce'), ...tx }))
const review = async (safe, tx, more = '') =>
  machine.json(`tx review ${await fileOf(safe, tx)} --no-abi-lookup ${more}`)
const screen = async (safe, tx) =>
  flat((await machine.ok(`tx review ${await fileOf(safe, tx)} --no-abi-lookup`)).stdout)
const alarms = ({ findings }) =>
  [...new Set(findings.filter(({ level }) => level !== 'note').map(({ code }) => code))].sort()
const execute = (safe, tx) =>
  chain.send({ from: alice.address, to: safe.address, data: execution(tx, approvalOf(alice)) })
const enable = (on, module) => call(on, 'enableModule(address)', module)

test('a spending limit that empties the Safe is put in words, with or without its ABI', async () => {
  const safe = await newSafe()
  await safe.change('enableModule', LIMITS)
  const tx = batch([
    call(LIMITS, 'addDelegate(address)', thief),
    call(LIMITS, SET_ALLOWANCE, thief, zeroAddress, 2n ** 96n - 1n, 0, 0),
  ])
  machine.write('limits.json', Allowances)
  for (const more of ['', '--abi limits.json'])
    expect(alarms(await review(safe, tx, more))).toEqual(['module-call', 'module-permission', 'unlimited-approval'])
  expect(alarms(await review(safe, tx, '--offline'))).toContain('unlimited-approval')

  const token = await deployToken(chain, safe.address)
  await execute(safe, tx)
  const daily = await screen(safe, call(LIMITS, SET_ALLOWANCE, thief, token.address, 500_000_000n, 1440, 0))
  expect(daily).toMatch(new RegExp(`${thief} may take 500 TEST every day with no signature.*Warning token-approval`))
  expect(daily).toContain(`The rules of the Safe's module ${LIMITS} (Safe's allowance module 0.1.0) may change`)
  expect(daily).not.toContain('stay as they are')
  expect(alarms(await review(safe, call(LIMITS, 'deleteAllowance(address,address)', thief, zeroAddress)))).toEqual([])

  const all = await chain.balance(safe.address)
  const args = [safe.address, zeroAddress, thief, all, zeroAddress, 0n, thief, '0x']
  await chain.send({ from: thief, to: LIMITS, abi: Allowances.abi, functionName: 'executeAllowanceTransfer', args })
  expect(await chain.balance(safe.address)).toBe(0n)
})

test.each([
  ['RolesV1', 'uint16', 1, []],
  ['RolesV2', 'bytes32', pad(stringToHex('ops'), { dir: 'right' }), ['has-faulty-module']],
])('a role of %s that may delegatecall empties the Safe', async (name, type, role, always) => {
  const safe = await newSafe()
  const [roles, sweeper] = [await zodiac.install(name, safe), await chain.deploy(contracts.Sweeper)]
  const assign = (isMember) => call(roles, `assignRoles(address,${type}[],bool[])`, thief, [role], [isMember])
  const allow = (options) => call(roles, `allowTarget(${type},address,uint8)`, role, sweeper, options)
  const codes = async (tx) => alarms(await review(safe, tx)).filter((code) => !always.includes(code))
  const tx = batch([assign(true), allow(2)])
  expect(await codes(tx)).toEqual(['delegatecall-permission', 'module-call', 'module-permission'])
  expect(await codes(allow(1))).toEqual(['module-call', 'module-permission'])
  expect(await codes(batch([assign(false), call(roles, `revokeTarget(${type},address)`, role, sweeper)]))).toEqual([])

  await execute(safe, tx)
  const use = `execTransactionWithRole(address,uint256,bytes,uint8,${type},bool)`
  await chain.send({ from: thief, ...call(roles, use, sweeper, 0n, encode('sweep(address)', thief), 1, role, true) })
  expect(await chain.balance(safe.address)).toBe(0n)
})

test('a recoverer and a cooldown of 0 hand the Safe over at once', async () => {
  const safe = await newSafe()
  const delay = await zodiac.install('Delay', safe)
  const cooldown = (seconds) => call(delay, 'setTxCooldown(uint256)', seconds)
  const tx = batch([enable(delay, thief), cooldown(0n)])
  const reviewed = await review(safe, tx)
  expect(alarms(reviewed)).toEqual(['delay-removed', 'module-call', 'module-enabled'])
  expect(reviewed.calls[0].summary).toContain(`Let ${thief} queue ANY call in ${delay} (Zodiac Delay 1.0.1)`)
  expect(alarms(await review(safe, cooldown(86_400n)))).toEqual(['module-call', 'module-permission'])

  await execute(safe, tx)
  expect(alarms(await review(safe, call(delay, 'disableModule(address,address)', SENTINEL, thief)))).toEqual([])
  const takeover = [safe.address, 0n, encode('addOwnerWithThreshold(address,uint256)', thief, 1n), 0]
  await chain.send({ from: thief, ...call(delay, `execTransactionFromModule${MODULE_CALL}`, ...takeover) })
  expect(alarms(await review(safe, call(delay, 'setTxNonce(uint256)', 1n)))).toEqual([])
  const next = call(delay, `executeNextTx${MODULE_CALL}`, ...takeover)
  expect((await review(safe, next)).calls[1]).toMatchObject({ from: safe.address, to: safe.address })
  await chain.send({ from: thief, ...next })
  expect(await safe.read('isOwner', thief)).toBe(true)
})

test.each([
  ['Delay', {}, [], 'Zodiac Delay 1.0.1'],
  ['Delay', { cooldown: 0n }, ['delay-removed'], 'Zodiac Delay 1.0.1'],
  ['RolesV1', { owner: thief }, ['module-permission', 'ownership-transfer'], 'Zodiac Roles 1.1.0'],
  ['RolesV2', {}, ['faulty-module'], 'Zodiac Roles 2.1.0, a FAULTY version'],
])('a %s that the same batch deploys is known, online and offline (%#)', async (name, settings, more, label) => {
  const safe = await newSafe()
  const { address, deploy } = await zodiac.plan(name, safe.address, settings)
  const tx = batch([deploy, enable(safe.address, address)])
  const expected = ['module-enabled', ...more].sort()
  const online = await review(safe, tx)
  expect([alarms(online), online.simulation.status]).toEqual([expected, 'success'])
  expect(online.calls[1].summary).toBe(`Enable the module ${address} (${label})`)
  expect(alarms(await review(safe, tx, '--offline'))).toEqual([...expected, 'not-simulated'].sort())
})

test('a faulty module is a danger to enable, a warning once there, and can be disabled', async () => {
  const safe = await newSafe()
  const { address, deploy } = await zodiac.plan('RolesV2', safe.address)
  await chain.send(deploy)
  await fileOf(safe, enable(safe.address, address))
  expect((await machine.refuses('tx sign tx.json --yes --accept-risk module-enabled')).error).toContain('faulty-module')

  await safe.change('enableModule', address)
  expect(alarms(await review(safe, { to: bob.address, value: 1n }))).toEqual(['has-faulty-module'])
  expect(alarms(await review(safe, call(safe.address, 'disableModule(address,address)', SENTINEL, address)))).toEqual(
    [],
  )
  await machine.json('tx execute tx.json')
  expect(await safe.read('isModuleEnabled', address)).toBe(false)
})

test('account info names the modules that are known, and marks the rest', async () => {
  const safe = await newSafe()
  const roles = await zodiac.install('RolesV2', safe)
  for (const module of [LIMITS, thief]) await safe.change('enableModule', module)
  expect(await machine.json(`account info ${safe.id}`)).toMatchObject({
    unofficial: [thief, roles],
    knownModules: [
      { address: LIMITS, version: '0.1.0', faulty: false },
      { address: roles, name: 'Zodiac Roles', faulty: true, owner: safe.address },
    ],
  })
  expect(flat((await machine.ok(`account info ${safe.id}`)).stdout)).toMatch(
    new RegExp(`${thief} UNOFFICIAL.*${LIMITS} Safe's allowance module 0.1.0 ${roles} Zodiac Roles 2.1.0, a FAULTY`),
  )
})

test('a call to a module or guard of the Safe has its own warning, also if the batch or the queue installs it', async () => {
  const [safe, market] = [await newSafe(), await chain.deploy(contracts.Market, thief)]
  const harmless = call(market, 'setAuthorization(address,bool)', thief, false)
  expect(alarms(await review(safe, harmless))).toEqual([])
  expect(alarms(await review(safe, batch([enable(safe.address, market), harmless])))).toEqual([
    'module-call',
    'module-enabled',
    'unknown-module',
  ])
  const guarded = batch([call(safe.address, 'setGuard(address)', market), harmless])
  expect(alarms(await review(safe, guarded, '--offline'))).toContain('guard-call')

  await machine.ok(`tx import ${await fileOf(safe, enable(safe.address, market))}`)
  expect(alarms(await review(safe, { ...harmless, nonce: 1n }))).toContain('module-call')
})

test('an operator can take a deposit, and its lookalike is a danger', async () => {
  const [safe, market] = [await newSafe(), await chain.deploy(contracts.Market, thief)]
  await chain.send({ ...call(market, 'supply(address)', safe.address), value: 5n })
  const authorise = (operator, approved) => call(market, 'setAuthorization(address,bool)', operator, approved)
  const lookalike = getAddress(`${bob.address.slice(0, 6)}${'0'.repeat(32)}${bob.address.slice(-4)}`.toLowerCase())
  expect(alarms(await review(safe, authorise(thief, true)))).toEqual(['operator-approval'])
  expect(alarms(await review(safe, authorise(lookalike, true)))).toEqual(['lookalike-address', 'operator-approval'])
  expect(alarms(await review(safe, authorise(lookalike, false)))).toEqual([])

  await execute(safe, authorise(thief, true))
  await chain.send({ from: thief, ...call(market, 'drain(address)', safe.address) })
  expect(await chain.balance(market)).toBe(0n)
})

test('an operator that no call names is found in the simulation', async () => {
  const [safe, market] = [await newSafe(), await chain.deploy(contracts.Market, thief)]
  await chain.send({ ...call(market, 'supply(address)', safe.address), value: 5n })
  const claim = (authorises) => call(market, 'claimRewards(bool)', authorises)
  expect(alarms(await review(safe, claim(true)))).toContain('operator-approval')
  expect(alarms(await review(safe, claim(false)))).not.toContain('operator-approval')

  await execute(safe, claim(true))
  await chain.send({ from: thief, ...call(market, 'drain(address)', safe.address) })
  expect(await chain.balance(market)).toBe(0n)
})

test('a multicall is opened, and a false one keeps a warning', async () => {
  const safe = await newSafe()
  const [market, impostor] = [
    await chain.deploy(contracts.Market, safe.address),
    await chain.deploy(contracts.FalseWrapper),
  ]
  const wrap = (to, data) => call(to, 'multicall(bytes[])', [data])
  const harmless = encode('setAuthorization(address,bool)', thief, false)
  const tx = wrap(market, encode('transferOwnership(address)', thief))
  expect(alarms(await review(safe, tx))).toEqual(['ownership-transfer', 'unverified-contract'])
  expect(alarms(await review(safe, wrap(market, harmless)))).toEqual(['unverified-contract'])
  expect(alarms(await review(safe, { ...wrap(impostor, harmless), value: ALL }))).toContain('unverified-contract')

  await execute(safe, tx)
  expect(await chain.client.readContract({ address: market, ...contracts.Market, functionName: 'owner' })).toBe(thief)
})

test('an ABI names a call, and leaves it a warning', async () => {
  const [safe, market] = [await newSafe(), await chain.deploy(contracts.Market, thief)]
  machine.write('market.json', contracts.Market)
  const reviewed = await review(safe, call(market, 'supply(address)', safe.address), '--abi market.json')
  expect([reviewed.calls[0].decoded.function, alarms(reviewed)]).toEqual(['supply(address)', ['not-understood']])
  expect((await machine.run('tx review tx.json --abi market.json --fail-on warning')).code).toBe(11)
})
