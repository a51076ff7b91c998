// The allowance module here is the stand-in of test/contracts/Allowances.sol.
import { getContractAddress, parseEther, zeroHash } from 'viem'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { installAllowanceModule } from '../support/allowances.js'
import { alice, startAnvil } from '../support/anvil.js'
import { launchBrowser, openPage, servePage } from '../support/browser.js'
import { stranger } from '../support/calls.js'
import { flat, PASSWORD } from '../support/machine.js'
import { PLAIN } from '../support/signing.js'

let chain, site, browser, user
beforeAll(async () => {
  ;[chain, site, browser] = await Promise.all([startAnvil(), servePage(), launchBrowser()])
  await installAllowanceModule(chain, '0.1.1')
  user = await openPage(browser, site.url)
  await user.run(`config chains add --chain-id 31337 --name Local --short-name local --rpc-url ${chain.url} --json`)
  await user.run('config set abiLookup false')
  await user.run(`wallet import --name alice --private-key ${alice.key} --password "${PASSWORD}"`)
})
afterAll(async () => {
  await browser.close()
  for (const each of [chain, site]) each.stop()
})

const withPassword = async (line) => flat(await user.run(`${line} --yes --password "${PASSWORD}"`))

test('the page sets, lists and removes a limit, and pays from it once', async () => {
  const { id } = await chain.deploySafe({ owners: [alice] })
  const to = stranger('paid from the page')
  await user.run(`limit set ${id} --to alice --amount 2 --every day`)
  await withPassword(`tx execute ${id} --nonce 0 --accept-risk module-enabled`)
  const spend = `limit spend ${id} --to ${to} --amount 0.5`
  expect(await withPassword(spend)).toContain('Paid from the spending limit')
  await user.page.reload()
  await user.sees(/safe[^\n]*>$/)
  expect(await user.run(spend)).toContain('already made')
  expect(await chain.balance(to)).toBe(parseEther('0.5'))
  expect(await user.run(`limit list ${id}`)).toContain('1.5 ETH is left')
  await user.run(`limit remove ${id} --to alice`)
  await withPassword(`tx execute ${id} --nonce 1`)
  expect(await user.run(`limit list ${id}`)).toContain('No spending limits')
  expect(user.errors).toEqual([])
})

test("the page queues a deployment, a message, a list and another tool's file, and executes them all", async () => {
  const { id } = await chain.deploySafe({ owners: [alice] })
  const [listed, copied] = [stranger('listed'), stranger('copied')]
  const bytecode = '0x60016000f3'
  await user.drop('Empty.json', JSON.stringify({ abi: [], bytecode }))
  await user.drop('list.txt', `${listed} 0.25\n`)
  await user.drop(
    'copied.json',
    JSON.stringify({ ...PLAIN, to: copied, value: '7', nonce: 3 }, (_, value) =>
      typeof value === 'bigint' ? `${value}` : value,
    ),
  )
  await user.run(`tx deploy ${id} --bytecode Empty.json`)
  await user.run(`message sign ${id} --text hello --on-chain`)
  await user.run(`tx batch list.txt ${id} --token native`)
  await user.run(`tx import copied.json --account ${id}`)
  const reviews = []
  for (const nonce of [0, 1, 2, 3]) reviews.push(await withPassword(`tx sign ${id} --nonce ${nonce}`))
  expect(reviews[1]).toContain('| hello')

  expect(await withPassword(`tx execute --all ${id}`)).toContain('Executed 4 transactions')
  const from = '0x4e59b44847b379578588920cA78FbF26c0B4956C'
  const address = getContractAddress({ opcode: 'CREATE2', from, salt: zeroHash, bytecode })
  expect(await chain.client.getCode({ address })).toBe('0x00')
  expect([await chain.balance(listed), await chain.balance(copied)]).toEqual([parseEther('0.25'), 7n])
  expect(user.errors).toEqual([])
})

test('the page keeps a draft through a reload, and makes it one transaction', async () => {
  const { id } = await chain.deploySafe({ owners: [alice] })
  const to = stranger('drafted in the page')
  for (const amount of [1, 2, 4]) await user.run(`tx send ${id} --to ${to} --amount ${amount} --draft`)
  await user.page.reload()
  await user.sees(/safe[^\n]*>$/)
  await user.run(`draft remove ${id} 2`)
  expect(await user.run(`draft show ${id}`)).toContain('Out: 5 ETH')
  await user.run(`draft propose ${id}`)
  await withPassword(`tx execute ${id} --nonce 0`)
  expect(await chain.balance(to)).toBe(parseEther('5'))
  expect(await user.run(`draft show ${id}`)).toContain('The draft is empty')
  expect(user.errors).toEqual([])
})
