import { afterAll, beforeAll, expect, test } from 'vitest'
import { alice, bob, carol, dave, startAnvil } from '../support/anvil.js'
import { launchBrowser, openPage, servePage } from '../support/browser.js'
import { createMachine, flat, machineOf, PASSWORD } from '../support/machine.js'
import { serve } from '../support/servers.js'

let browser, site, chain
beforeAll(async () => {
  ;[browser, site, chain] = await Promise.all([launchBrowser(), servePage(), startAnvil()])
})
afterAll(async () => {
  await browser.close()
  site.stop()
  chain.stop()
})

const addChain = (url, more = '') =>
  `config chains add --chain-id 31337 --name Local --short-name local --rpc-url ${url} ${more}`
const origins = ({ requests }) =>
  [...new Set(requests.filter((url) => url.startsWith('http')).map((url) => new URL(url).origin))].sort()

test('a transaction signed in the CLI is dropped on the page, signed there and executed', async () => {
  const [safe, machine, user] = await Promise.all([
    chain.deploySafe(),
    machineOf(chain, alice),
    openPage(browser, site.url),
  ])
  const { safeTxHash } = await machine.json(`tx create ${safe.id} --to ${dave.address} --value 3ether`)
  await machine.json(`tx sign ${safeTxHash}`)

  await user.run(addChain(chain.url))
  await user.start('wallet import --name bob')
  await user.answer('Import from', '')
  await user.answer('Private key', bob.key)
  await user.answer('New password', PASSWORD)
  await user.answer('Repeat', PASSWORD)
  expect(await user.finished()).toContain(bob.address)

  await user.drop('tx.json', (await machine.ok(`tx export ${safeTxHash}`)).stdout)
  expect(await user.run('safe tx import tx.json')).toContain('1 of 2 signatures')
  await user.start(`tx sign ${safeTxHash}`)
  await user.answer('Sign this', 'y', { enter: false })
  await user.answer('Password', PASSWORD)
  expect(await user.finished()).toContain('2 of 2 signatures')
  expect(JSON.parse(await user.download(`tx export ${safeTxHash} -o signed.json`)).signatures).toHaveLength(2)

  // The key is still unlocked, so no password is asked for.
  const before = await chain.balance(dave.address)
  expect(await user.run(`tx execute ${safeTxHash} --yes`)).toContain('executed successfully')
  expect((await chain.balance(dave.address)) - before).toBe(3n * 10n ** 18n)
  expect(origins(user)).toEqual([new URL(site.url).origin, chain.url].sort())
  expect(user.errors).toEqual([])
})

test('the demo is one click away, loads the EVM only then, and works offline after one visit', async () => {
  const user = await openPage(browser, site.url)
  const loaded = () =>
    user.page.evaluate(() => [...document.querySelectorAll('link[rel=modulepreload]')].map(({ href }) => href).join())
  expect(await loaded()).not.toMatch(/\/(node|machine|genesis)-/)
  await user.page.waitForFunction(() => navigator.serviceWorker.controller)
  await user.run('ls')
  expect(await user.page.locator('.notice').count()).toBe(0)
  await user.page.evaluate(() => sessionStorage.clear())
  await user.context.setOffline(true)
  await user.page.reload()
  await user.page.getByRole('button', { name: 'Run the demo' }).click()
  await user.sees('Dave is paid, and the Safe has 8.5 ETH left')
  expect(await loaded()).toMatch(/\/(node|machine|genesis)-/)
  await user.run('account audit demo')
  await user.sees('no delegatecall to unknown code')
  expect([origins(user), user.errors]).toEqual([[new URL(site.url).origin], []])
})

test('tabs and scrollback come back after a reload, without any secret', async () => {
  const user = await openPage(browser, site.url)
  const { page } = user
  const [, key] = /Private key +0x(\w{64})/.exec(await user.run(`wallet create --name kept --password "${PASSWORD}"`))
  await user.run(`use eth:${alice.address}`)
  await user.run('wallet list')
  await user.paste(`wallet import --private-key ${carol.key}`)
  await page.getByRole('button', { name: 'New tab' }).click()
  await user.run('no-such-command')
  expect(await page.getByRole('tab').last().getAttribute('data-state')).toBe('failed')

  await page.reload()
  await page.getByRole('tab').first().click()
  expect(await page.getByRole('tab').count()).toBe(2)
  await user.sees(/was not kept[\s\S]*\* +kept +0x[\s\S]*safe \[eth:0x\w+\]>$/)
  const kept = (await page.evaluate(() => JSON.stringify([sessionStorage, localStorage]))) + (await user.run('history'))
  expect(kept).toContain('wallet list')
  for (const secret of [key, PASSWORD, carol.key.slice(2)]) expect(kept).not.toContain(secret)
})

test('a backup moves each way, and a key encrypted on one side opens on the other', async () => {
  const machine = await machineOf(chain, alice)
  const safe = await chain.deploySafe({ owners: [alice, carol] })
  await machine.ok(`account open ${safe.id} --name team`)
  const { safeTxHash } = await machine.json('tx create team --to alice')
  await machine.ok('backup export all.json')

  const user = await openPage(browser, site.url)
  const password = `--password "${PASSWORD}"`
  const [chooser] = await Promise.all([user.page.waitForEvent('filechooser'), user.start('upload')])
  await chooser.setFiles(`${machine.home}/all.json`)
  await user.finished()
  await user.run(`wallet import --name alice --private-key ${carol.key} ${password}`)
  expect(flat(await user.run(`backup import all.json ${password}`))).toContain(
    'is named "alice-2", because "alice" is taken',
  )
  expect(await user.run(`tx sign ${safeTxHash} --wallet alice-2 --yes ${password}`)).toContain('1 of 2')

  const fresh = createMachine()
  fresh.write('page.json', await user.download(`backup export ${password}`))
  expect((await fresh.refuses('backup import page.json', { env: { SAFE_WALLET_PASSWORD: 'wrong' } })).exitCode).toBe(3)
  expect((await fresh.json('backup import page.json')).added).toMatchObject({
    wallets: 2,
    safes: 1,
    transactions: 1,
    chains: 1,
  })
  expect(await fresh.json(`tx sign ${safeTxHash} --wallet alice`)).toMatchObject({
    signer: carol.address,
    readyToExecute: true,
  })

  await fresh.ok('config chains edit local --name Changed')
  expect((await fresh.json('backup import page.json')).conflicts).toEqual([
    'The chain 31337 differs, and was kept as it is here.',
  ])
  expect((await fresh.json('account info team')).chainName).toBe('Changed')
})

test('files, pastes, Ctrl-C and an RPC without CORS', async () => {
  const user = await openPage(browser, site.url)
  await user.run('config get timeout > out.txt')
  expect(await user.run('cat out.txt')).toContain('\n15\n')
  await user.paste('rm out.txt\nls\n')
  await user.page.keyboard.press('Control+c')
  await user.sees('rm out.txt ls^C')
  expect(String(await user.download('download out.txt'))).toBe('15\n')
  await user.run('rm out.txt')
  expect(await user.run('ls')).toContain('no files')

  const [closed, silent] = await Promise.all([serve((_, response) => response.end('{}')), serve(() => {})])
  await user.run(addChain(closed.url))
  expect(await user.run(`account info local:${alice.address}`)).toContain('CORS')
  await user.run(addChain(silent.url))
  await user.start(`account info local:${alice.address}`)
  await user.page.locator('[role=tab][data-state=busy]').waitFor()
  await user.page.keyboard.press('Control+c')
  expect(await user.finished()).toContain('Cancelled')
  closed.stop()
  silent.stop()
})

test('search, jumping, links, preferences and quick keys', async () => {
  const explorer = await serve((_, response) => response.end('explorer'))
  const user = await openPage(browser, site.url, {
    hasTouch: true,
    colorScheme: 'light',
    viewport: { width: 1100, height: 500 },
  })
  const { page } = user
  await user.run(addChain(chain.url, `--explorer ${explorer.url}`))
  await user.run(`account info ${(await chain.deploySafe()).id}`)
  const link = await page.locator('.xterm-rows > div', { hasText: 'Explorer' }).boundingBox()
  await page.mouse.move(link.x + 200, link.y + 5)
  await page.locator('.xterm-cursor-pointer').waitFor()
  const [opened] = await Promise.all([user.context.waitForEvent('page'), page.mouse.click(link.x + 200, link.y + 5)])
  await opened.waitForURL(`${explorer.url}/address/*`)
  await opened.close()

  await user.run('help')
  await page.keyboard.press('Control+ArrowUp')
  await user.sees(/^safe> help/)
  await page.getByRole('button', { name: 'Find' }).click()
  await page.getByRole('searchbox').fill('New here')
  await user.sees('New here')
  await page.getByRole('searchbox').fill('not on the screen')
  await page.getByText('Not found').waitFor()
  await page.keyboard.press('Escape')
  await page.keyboard.type('wal')
  await page.getByRole('button', { name: 'Tab', exact: true }).tap()
  await user.sees(/safe> wallet$/)

  expect(await page.locator('html').getAttribute('data-theme')).toBe('light')
  await page.getByRole('button', { name: 'Settings' }).click()
  await page.getByLabel('Theme').selectOption('dark')
  await page.getByLabel('Font size').fill('20')
  await page.getByLabel('Screen-reader mode').check()
  await page.reload()
  await page.locator('html[data-theme=dark] .xterm-accessibility').waitFor({ state: 'attached' })
  expect(await page.locator('.xterm-rows').evaluate((rows) => getComputedStyle(rows).fontSize)).toBe('20px')
  explorer.stop()
})

test('WebGL draws where it can, and the DOM takes over when it is lost', async () => {
  const drawing = await launchBrowser(['--enable-unsafe-swiftshader'])
  const acceptSoftware = () => {
    const { getParameter } = WebGL2RenderingContext.prototype
    WebGL2RenderingContext.prototype.getParameter = function (name) {
      const value = getParameter.call(this, name)
      return /swiftshader|llvmpipe/i.test(value) ? 'A graphics card' : value
    }
    const { getContext } = HTMLCanvasElement.prototype
    HTMLCanvasElement.prototype.getContext = function (kind, options) {
      return getContext.call(this, kind, { ...options, failIfMajorPerformanceCaveat: false })
    }
  }
  const user = await openPage(drawing, site.url, {
    ready: false,
    prepare: (page) => page.addInitScript(acceptSoftware),
  })
  await user.page
    .locator('.xterm-screen canvas:not([class])')
    .evaluate((canvas) => canvas.getContext('webgl2').getExtension('WEBGL_lose_context').loseContext())
  await user.sees('safe>')
  await drawing.close()
})

test.each([
  ['blocked', 'open', 'SecurityError', 'has blocked'],
  ['full', 'put', 'QuotaExceededError', 'is full'],
])('storage that is %s is said to be', async (_, method, name, words) => {
  const breakStorage = ([method, name]) => {
    ;(method === 'open' ? IDBFactory : IDBObjectStore).prototype[method] = () => {
      throw new DOMException('', name)
    }
  }
  const user = await openPage(browser, site.url, {
    prepare: (page) => page.addInitScript(breakStorage, [method, name]),
  })
  expect(await user.run('config set timeout 5')).toContain(words)
})
