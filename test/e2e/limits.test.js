// The allowance module here is the stand-in of test/contracts/Allowances.sol.
import { maxUint96, zeroAddress } from 'viem'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { ALLOWANCE_MODULES, Allowances, installAllowanceModule } from '../support/allowances.js'
import { alice, carol, dave, startAnvil } from '../support/anvil.js'
import { stranger } from '../support/calls.js'
import { deployToken } from '../support/contracts.js'
import { createMachine, flat, machineOf } from '../support/machine.js'

const { abi } = Allowances
const MODULE = ALLOWANCE_MODULES['0.1.1']
let chain, machine

beforeAll(async () => {
  // Gnosis Chain, where Safe{Wallet} lists both 0.1.0 and 0.1.1.
  chain = await startAnvil({ chainId: 100 })
  for (const version of Object.keys(ALLOWANCE_MODULES)) await installAllowanceModule(chain, version)
  machine = await machineOf(undefined, alice, carol)
  await machine.ok(['config', 'chains', 'edit', 100, '--rpc-url', chain.url, '--service-url', ''])
  await machine.ok(`contact add --name payroll --address ${dave.address}`)
})
afterAll(() => chain.stop())

async function newSafe(version) {
  const safe = await chain.deploySafe({ version, threshold: 1 })
  const token = await deployToken(chain, safe.address)
  const module = (functionName, args, to = MODULE) => chain.send({ from: safe.address, to, abi, functionName, args })
  return { ...safe, id: `100:${safe.address}`, token, module }
}

const execute = ({ safeTxHash }) => machine.ok(`tx execute ${safeTxHash} --yes --accept-risk module-enabled`)
const limitsOf = async ({ id }) => (await machine.json(`limit list ${id}`)).limits
const functionsOf = async ({ safeTxHash }) =>
  (await machine.json(`tx review ${safeTxHash}`)).calls.map(({ decoded }) => decoded.function.replace(/\(.*/, ''))

test('one batch enables the module and sets a limit, in words', async () => {
  const safe = await newSafe()
  const { stdout } = await machine.ok(
    `limit set ${safe.id} --to payroll --amount 500 --token ${safe.token.address} --every day`,
  )
  const sentence = `payroll ${dave.address} may take 500 TEST every day with no signature`
  expect(flat(stdout)).toContain(sentence)
  const made = { safeTxHash: /0x\w{64}/.exec(stdout)[0] }
  expect(await functionsOf(made)).toEqual(['enableModule', 'addDelegate', 'setAllowance'])
  expect(flat((await execute(made)).stdout)).toContain(sentence)
  expect(await limitsOf(safe)).toMatchObject([
    {
      delegate: dave.address,
      amount: '500000000',
      left: '500000000',
      periodMinutes: '1440',
      module: MODULE,
      enabled: true,
    },
  ])
  expect(flat((await machine.ok(`limit list ${safe.id}`)).stdout)).toContain(`${sentence} 500 TEST is left until`)
})

test.each([
  ['0.1.0', '1.0.0'],
  ['0.1.1', '1.3.0'],
  ['1.0.0', '1.5.0'],
])('module %s on a Safe %s: set, spend, renew and remove', async (moduleVersion, version) => {
  const safe = await newSafe(version)
  const to = stranger(version)
  const token = `--token ${safe.token.address}`
  await execute(
    await machine.json(`limit set ${safe.id} --to carol --amount 5 ${token} --every 2h --module ${moduleVersion}`),
  )
  const spend = `limit spend ${safe.id} --wallet carol --to ${to} --amount 3 ${token}`
  await machine.json(spend)
  expect(await limitsOf(safe)).toMatchObject([{ moduleVersion, spent: '3000000', left: '2000000' }])
  expect((await machine.refuses(`${spend} --reference next`)).error).toContain('Only 2 TEST is left')
  await chain.request('evm_increaseTime', 7200)
  await chain.request('evm_mine')
  await machine.json(`${spend} --reference next`)
  expect(await safe.token.balanceOf(to)).toBe(6_000_000n)

  await execute(await machine.json(`limit remove ${safe.id} --to carol`))
  expect(await limitsOf(safe)).toEqual([])
  expect((await machine.refuses(`${spend} --reference last`)).error).toContain('no spending limit')
})

test('it builds on what is queued', async () => {
  const safe = await newSafe()
  const first = await machine.json(`limit set ${safe.id} --to carol --amount 1 --module 0.1.0`)
  const second = await machine.json(`limit set ${safe.id} --to carol --amount 2 --token ${safe.token.address}`)
  const third = await machine.json(`limit remove ${safe.id} --to carol --token xDAI`)
  expect(second).toMatchObject({ module: first.module, buildsOn: [{ safeTxHash: first.safeTxHash }] })
  expect(await functionsOf(second)).toEqual(['setAllowance'])
  const rival = await machine.json(`limit set ${safe.id} --to carol --amount 3 --nonce 0`)
  expect(rival).toMatchObject({ enablesModule: true, buildsOn: [] })
  await machine.ok(`tx remove ${rival.safeTxHash} --yes`)
  for (const made of [first, second, third]) await execute(made)
  expect(await limitsOf(safe)).toMatchObject([{ token: safe.token.address, periodMinutes: '0' }])
})

test('what was spent is reset, unless it is to be kept', async () => {
  const safe = await newSafe()
  const set = (more) => machine.json(`limit set ${safe.id} --to carol --every month ${more}`)
  await execute(await set('--amount 5'))
  await machine.json(`limit spend ${safe.id} --wallet carol --to payroll --amount 4`)
  await execute(await set('--amount 3 --keep-spent'))
  expect(await limitsOf(safe)).toMatchObject([{ left: '0', periodMinutes: '43200' }])
  await execute(await set('--amount 3'))
  expect(await limitsOf(safe)).toMatchObject([{ spent: '0', left: `${3n * 10n ** 18n}` }])
})

test('limits that were left behind are shown, can be removed, and do not come back', async () => {
  const safe = await newSafe()
  for (const { address } of [carol, dave]) {
    await safe.module('addDelegate', [address])
    await safe.module('setAllowance', [address, safe.token.address, 9, 0, 0])
  }
  await safe.module('removeDelegate', [carol.address, false])
  expect(await limitsOf(safe)).toMatchObject([{ delegate: dave.address, enabled: false }])
  const removal = await machine.json(`limit remove ${safe.id} --to carol`)
  expect(await functionsOf(removal)).toEqual(['deleteAllowance'])
  await machine.ok(`tx remove ${removal.safeTxHash} --yes`)

  await execute(await machine.json(`limit set ${safe.id} --to carol --amount 1`))
  expect(await limitsOf(safe)).toMatchObject([{ delegate: carol.address, token: zeroAddress, enabled: true }])
  expect(await machine.json(`limit set ${safe.id} --to payroll --amount 1`)).toMatchObject({ deleted: [] })
})

test('what the module cannot hold is refused', async () => {
  const safe = await newSafe('1.0.0')
  const most = `${maxUint96}`.replace(/\d{18}$/, '.$&')
  await machine.json(`limit set ${safe.id} --to carol --amount ${most} --every 65535min`)
  for (const [flags, words] of [
    [`--to carol --amount ${most.replace(/5$/, '6')}`, 'more than the module can count'],
    ['--to carol --amount 0', 'zero'],
    ['--to carol --amount 1 --every 46d', 'longer than'],
    ['--to carol --amount 1 --every 1m', 'not a period'],
    ['--to carol --amount 1 --module 1.0.0', 'works with a Safe 1.0.0'],
    ['--to carol --amount 1 --module 2', 'no allowance module'],
    [`--to 0x${'1'.repeat(28)}${carol.address.slice(-12).toLowerCase()} --amount 1`, 'ends like'],
    ['--to carol', '--amount is missing'],
  ])
    expect((await machine.refuses(`limit set ${safe.id} ${flags}`)).error).toContain(words)
  expect((await machine.refuses(`limit remove ${safe.id} --to payroll`)).error).toContain('no spending limit')
})

test('where the module is not deployed, the list says so and does not suggest setting one', async () => {
  const own = createMachine()
  await own.ok('demo --yes')
  expect((await own.ok('limit list demo')).stdout).toMatch(/not deployed on Sandbox\.\n$/)
})
