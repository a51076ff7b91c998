import { hashMessage, maxUint256, parseEther, zeroAddress, zeroHash } from 'viem'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { addressOf, alice, startAnvil } from '../support/anvil.js'
import { seriousFaults } from '../support/axe.js'
import { launchBrowser, openPage, servePage, userOf } from '../support/browser.js'
import { batch, call, exportOf, stranger } from '../support/calls.js'
import { flat, PASSWORD } from '../support/machine.js'

const [SAFE, BOB] = ['safe', 'bob'].map(stranger)
const USDC = '0xA0b86991c6218b36c1d19D4a2e9Eb0cE3606eB48'
const MULTI_SEND = addressOf('1.4.1', 'multiSend')
const PHONE = { viewport: { width: 390, height: 800 }, isMobile: true, hasTouch: true }
let browser, site

beforeAll(async () => {
  ;[browser, site] = await Promise.all([launchBrowser(), servePage()])
})
afterAll(async () => {
  await browser.close()
  site.stop()
})

const payouts = (length) => Array.from({ length }, (_, index) => ({ to: stranger(index), value: parseEther('0.5') }))
const grave = batch([
  ...payouts(40),
  call(USDC, 'approve(address,uint256)', BOB, maxUint256),
  call(SAFE, 'enableModule(address)', BOB),
])
const panelOf = ({ page }) => page.locator('.pane:not([hidden]) .review-panel')
const textOf = async (user) => flat(await panelOf(user).textContent())

async function reviewing(tx, options, more = {}) {
  const user = await openPage(browser, site.url, options)
  const file = { ...exportOf({ chainId: 1 }, { address: SAFE, version: '1.4.1' }, tx), ...more }
  await user.drop('tx.json', JSON.stringify(file))
  await user.run('tx review tx.json --offline --no-pager')
  return { ...user, hash: file.safeTxHash }
}

test('it has the verdict, each finding, call and payment, and a hash that copies as one word', async () => {
  const user = await reviewing(grave)
  const [panel, text] = [panelOf(user), await textOf(user)]
  expect(await panel.getByRole('alert').textContent()).toMatch(/1 DANGER \(module-enabled\).*Out: 20 ETH/)
  expect(await panel.locator('.finding.danger').textContent()).toContain(`Enable the module ${BOB}`)
  for (const [index, { to }] of payouts(40).entries()) {
    expect(text).toContain(`${index + 1}. Send 0.5 ETH to ${to}`)
    expect(text).toContain(`0.5 ETH from this Safe to ${to}`)
  }
  await panel.locator('.hash').last().selectText()
  expect(await user.page.evaluate(() => String(getSelection()).trim())).toBe(user.hash)
  expect(user.errors).toEqual([])
})

test('a long run of payments folds, and hides no other call', async () => {
  const panel = panelOf(await reviewing(grave))
  const last = panel.getByText('40.', { exact: true })
  expect([await last.isVisible(), await panel.getByText('42.', { exact: true }).isVisible()]).toEqual([false, true])
  await panel.locator('summary', { hasText: 'Pay 40 recipients 20 ETH' }).click()
  expect(await last.isVisible()).toBe(true)
})

test('a long mixed batch is open, and so is an inner one that holds a warning', async () => {
  const mixed = payouts(32).map((each, index) => (index % 2 ? each : call(USDC, 'approve(address,uint256)', BOB, 0n)))
  const burn = { to: zeroAddress, value: 1n }
  const panel = panelOf(await reviewing(batch([...mixed, batch(mixed), batch([...mixed, burn])], MULTI_SEND)))
  const shown = ['32.', '33.32.', '34.33.'].map((path) => panel.getByText(path, { exact: true }))
  for (const row of shown) await row.waitFor({ state: 'attached' })
  expect(await Promise.all(shown.map((row) => row.isVisible()))).toEqual([true, false, true])
})

test('what moves now is apart from what is scheduled or asked for, and says when it is not all', async () => {
  const [pay] = payouts(1)
  const schedule = 'schedule(address,uint256,bytes,bytes32,bytes32,uint256)'
  const [timelock, wrapper] = ['timelock', 'wrapper'].map(stranger)
  const tx = batch([
    pay,
    call(timelock, schedule, BOB, parseEther('50'), '0x', zeroHash, zeroHash, 86_400n),
    call(wrapper, 'execTransactionFromModule(address,uint256,bytes,uint8)', BOB, parseEther('7'), '0x', 0),
  ])
  const paid = `0.5 ETH from this Safe to ${pay.to}`
  expect(await textOf(await reviewing({ ...tx, gasPrice: 1n }))).toContain(
    [
      `What moves, going by the calls, besides whatever 2 calls may move, and whatever the gas refund takes${paid}`,
      `What another contract is asked to move7 ETH from ${wrapper} to ${BOB}`,
      `What may move later, and not now50 ETH from ${timelock} to ${BOB}`,
    ].join(''),
  )
  expect(await textOf(await reviewing(pay))).toContain(`What moves, going by the calls${paid}Signatures`)
})

test('a right-to-left word leaves the numbers after it in their order', async () => {
  const signature = 'set((string,uint256,uint256)[] rows)'
  const rows = ['שלום', 'مرحبا بك', 'plain'].map((name) => [name, 17n, 4321n])
  const panel = panelOf(await reviewing(call(BOB, signature, rows), {}, { methods: [signature] }))
  const inOrder = await panel.locator('li li', { hasText: '4,321' }).evaluateAll((items) =>
    items.map((item) => {
      const walker = document.createTreeWalker(item, NodeFilter.SHOW_TEXT)
      while (!walker.nextNode().data.includes('4,321'));
      const [first, second] = ['17', '4,321'].map((number) => {
        const [range, start] = [new Range(), walker.currentNode.data.indexOf(number)]
        range.setStart(walker.currentNode, start)
        range.setEnd(walker.currentNode, start + 1)
        return range.getBoundingClientRect().x
      })
      return first < second
    }),
  )
  expect(inOrder).toEqual([true, true, true])
})

test('outside text stays text', async () => {
  const signature = 'note(string text)'
  const markup = '<img src=x onerror=alert(1)><a href="https://evil.test">\u202eSign</a>'
  const user = await reviewing(call(BOB, signature, markup), {}, { methods: [signature] })
  expect(await panelOf(user).locator('img, a').count()).toBe(0)
  expect(await textOf(user)).toContain('<img src=x onerror=alert(1)><a href=\\"https://evil.test\\">\\u202eSign</a>')
})

test('it belongs to one command in one tab, and is of what the prompt signs', async () => {
  const user = await openPage(browser, site.url)
  expect(user.requests.filter((url) => /draw-|panel-/.test(url))).toEqual([])
  await user.run('demo --quiet')
  const hashes = []
  for (const amount of [1, 2]) {
    const made = await user.run(`tx send demo --to sandbox-dave --amount ${amount} --json`)
    hashes.push(made.match(/"safeTxHash": "(0x\w{64})/)[1])
  }
  expect(await panelOf(user).isVisible()).toBe(false)

  await user.run(`tx review ${hashes[0]}`)
  expect(await textOf(user)).toContain(hashes[0])
  await user.start(`tx sign ${hashes[1]}`)
  await user.sees('Sign this as')
  await user.page.getByRole('button', { name: 'New tab' }).click()
  await user.sees(/safe>$/)
  expect(await panelOf(user).isVisible()).toBe(false)
  await user.run(`tx review ${hashes[0]}`)
  await user.page.getByRole('tab').first().click()
  const text = await textOf(user)
  expect([text.includes(hashes[1]), text.includes(hashes[0])]).toEqual([true, false])
  expect(text).toMatch(/What moves2 ETH from this Safe to sandbox-dave/)
  await user.page.keyboard.press('Control+c')
  await user.finished()

  await user.start('message sign demo --text "Hello there"')
  await user.sees('Sign this as')
  expect(await textOf(user)).toMatch(/Message.*Hello there.*SafeMessage/)
  expect(await textOf(user)).toContain(`as the dapp knows it:${hashMessage('Hello there')}`)
})

test("a payment that fails is not said to move, and only an approval's own hashes are for the wallet", async () => {
  const [chain, user] = await Promise.all([startAnvil(), openPage(browser, site.url)])
  onTestFinished(() => chain.stop())
  const owner = await chain.deploySafe()
  const safe = await chain.deploySafe({ owners: [owner, alice] })
  await user.run(`config chains add --chain-id 31337 --name Local --short-name local --rpc-url ${chain.url}`)
  await user.run(`wallet import --name alice --private-key ${alice.key} --password "${PASSWORD}"`)
  const file = exportOf(chain, safe, { to: BOB, value: parseEther('5000') })
  await user.drop('tx.json', JSON.stringify(file))
  await user.start(`tx sign tx.json --as ${owner.address} --no-pager`)
  await user.sees('Sign this as')
  const text = await textOf(user)
  expect(text).toContain('What would move if it did not fail, going by the calls5,000 ETH')
  const [, toCompare, more] = text.split('Hashes to compare with your wallet')
  expect([toCompare.includes(file.safeTxHash), more]).toEqual([false, undefined])
})

test('a question is not asked if the panel cannot be drawn, and the old one is gone', async () => {
  const user = await openPage(browser, site.url, { serviceWorkers: 'block' })
  await user.run('demo --quiet')
  const fresh = await user.context.newPage()
  await fresh.route(/draw-/, (route) => route.abort())
  await fresh.goto(site.url)
  const other = userOf(fresh)
  await other.sees(/safe>$/)
  expect(flat(await other.run('message sign demo --text Hello'))).toContain('could not be loaded')
  expect(await panelOf(other).isVisible()).toBe(false)
})

test('it stands beside the terminal, or on a phone above it, and never needs panning', async () => {
  for (const [options, isAbove] of [
    [{}, false],
    [PHONE, true],
  ]) {
    const user = await reviewing(grave, options)
    const [panel, screen] = [await panelOf(user).boundingBox(), await user.page.locator('.screen').boundingBox()]
    expect(isAbove ? screen.y - panel.y - panel.height : panel.x - screen.x - screen.width).toBeCloseTo(0, 0)
    expect(await panelOf(user).evaluate((holder) => holder.scrollWidth <= holder.clientWidth)).toBe(true)
  }
})

test('it prints whole, and alone', async () => {
  const user = await reviewing(grave)
  await user.page.emulateMedia({ media: 'print' })
  await user.page.evaluate(() => dispatchEvent(new Event('beforeprint')))
  expect(await panelOf(user).getByText('40.', { exact: true }).isVisible()).toBe(true)
  expect(await panelOf(user).evaluate((holder) => holder.scrollHeight <= holder.clientHeight)).toBe(true)
  expect(await user.page.locator('header, .screen').filter({ visible: true }).count()).toBe(0)
})

test.each(['light', 'dark'])('axe finds no serious fault in the %s theme', async (colorScheme) => {
  for (const size of [{}, PHONE])
    expect(await seriousFaults((await reviewing(grave, { colorScheme, ...size })).page)).toEqual([])
})
