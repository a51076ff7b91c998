// <safe-terminal>, loaded from a static host by a page of another origin.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { alice, bob, dave, startAnvil } from '../support/anvil.js'
import { launchBrowser, openPage, userOf } from '../support/browser.js'
import { hostDashboard } from '../support/dashboard.js'
import { flat, machineOf, PASSWORD } from '../support/machine.js'
import { launchWithWallet } from '../support/metamask/browser.js'
import { hostFolder, PAGE_BUILD } from '../support/static-site.js'

const TALL = 'style="height: 1300px"'

let browser, files, chain, machine
beforeAll(async () => {
  ;[browser, files, chain] = await Promise.all([launchBrowser(), hostFolder(PAGE_BUILD), startAnvil()])
  machine = await machineOf(chain, alice)
})
afterAll(async () => {
  await browser.close()
  files.stop()
  chain.stop()
})

async function visit(body, { from = files, context, host = '127.0.0.1', ...options } = {}) {
  const dashboard = await hostDashboard(from.url, body)
  const own = context ?? (await browser.newContext({ viewport: { width: 1300, height: 1400 }, ...options }))
  const page = await own.newPage()
  onTestFinished(() => (context ? page : own).close().then(dashboard.stop))
  const errors = []
  page.on('pageerror', (error) => errors.push(error.message))
  page.on('console', (message) => /Content Security/i.test(message.text()) && errors.push(message.text()))
  await page.addInitScript(() => {
    window.results = []
    addEventListener('safe-result', ({ detail, target }) => window.results.push({ id: target.id, ...detail }))
  })
  await page.goto(dashboard.url.replace('127.0.0.1', host))
  return { page, errors, results: () => page.evaluate(() => window.results) }
}

function terminalIn(page, selector = 'safe-terminal') {
  const element = page.locator(selector)
  return {
    ...userOf(page, element),
    element,
    panel: () => element.locator('.review-panel').textContent(),
    set: (name, value) => element.evaluate((node, [name, value]) => node.setAttribute(name, value), [name, value]),
  }
}

const onChain = () => `chain-id="31337" rpc-url="${chain.url}" ${TALL}`

/** Signed by Alice. */
async function payment(safe, value) {
  const { safeTxHash } = await machine.json(`tx create ${safe.id} --to ${dave.address} --value ${value}`)
  await machine.json(`tx sign ${safeTxHash}`)
  return { safeTxHash, link: (await machine.json(`tx share ${safeTxHash}`)).link }
}

test('a link is reviewed, signed with an extension and executed, and the host hears of each result', async () => {
  const { context, wallet, close } = await launchWithWallet(chain, [bob])
  onTestFinished(close)
  const safe = await chain.deploySafe()
  const { safeTxHash, link } = await payment(safe, '3ether')
  const { page, errors, results } = await visit(`<safe-terminal ${onChain()} link="${link}"></safe-terminal>`, {
    context,
  })
  const user = terminalIn(page)
  await user.sees(/Signatures: 1 of 2[\s\S]*safe>$/)
  expect(await user.panel()).toContain(safeTxHash)
  expect([wallet.state.windows, await page.evaluate(() => document.activeElement.tagName)]).toEqual([[], 'BODY'])

  await user.run('wallet connect --name mine')
  await user.start('tx sign shared.link')
  await user.answer('Sign this', 'y', { enter: false })
  expect(await user.finished()).toContain('2 of 2 signatures')
  await user.run(`tx share ${safeTxHash}`)
  const heard = await results()
  expect(heard.map(({ command, exitCode }) => `${command} ${exitCode}`)).toEqual([
    'tx review 0',
    'wallet connect 0',
    'tx sign 0',
    'tx share 0',
  ])
  expect([heard[0].result.safeTxHash, heard[2].result.safeTxHash]).toEqual([safeTxHash, safeTxHash])
  expect(heard[3].result.link.split('#')[0]).toBe(files.url)
  expect((await machine.json(['tx', 'import', heard[3].result.link])).currentSignatures).toBe(2)

  expect(await user.run(`tx execute ${safeTxHash} --yes`)).toContain('executed successfully')
  expect([await safe.read('nonce'), errors]).toEqual([1n, []])
})

test('a link that changes during a question waits, and is never typed', async () => {
  const { context, close } = await launchWithWallet(chain, [bob])
  onTestFinished(close)
  const safe = await chain.deploySafe()
  const [first, second] = [await payment(safe, '1ether'), await payment(safe, '2ether')]
  const { page, results } = await visit(`<safe-terminal ${onChain()} link="${first.link}"></safe-terminal>`, {
    context,
  })
  const user = terminalIn(page)
  await user.sees(/Signatures: 1 of 2[\s\S]*safe>$/)
  await user.run('wallet connect --name mine')
  await user.start('tx sign shared.link')
  await user.sees(/◆ +Sign this/)
  const panel = await user.panel()
  for (const link of ['y\ry\r', second.link]) await user.set('link', link)
  await page.getByText('reviewed when this command ends').waitFor()
  await user.sees(/Out: 1 ETH[\s│]+◆ +Sign this/)
  expect(await user.panel()).toBe(panel)
  expect(panel).toContain(first.safeTxHash)

  await page.keyboard.type('y')
  await expect.poll(async () => (await results()).length).toBe(4)
  expect((await results()).slice(2).map(({ command, result }) => [command, result.safeTxHash])).toEqual([
    ['tx sign', first.safeTxHash],
    ['tx review', second.safeTxHash],
  ])
  expect(await user.panel()).toContain(second.safeTxHash)

  await user.set('link', '#tx=x\rdemo --yes\r')
  await expect.poll(async () => (await results()).slice(4)).toMatchObject([{ command: 'tx review', exitCode: 2 }])
  expect([await user.panel(), await user.run('history')]).toEqual(['', expect.not.stringContaining('demo')])
})

test('the demo runs in one of two elements, which survives being moved, and they share nothing', async () => {
  const { page, errors, results } = await visit(
    `<safe-terminal id="one" ${TALL}></safe-terminal><safe-terminal id="two"></safe-terminal>
     <script type="module" src="${files.url}safe-terminal.js?again"></script>`,
  )
  const [one, two] = [terminalIn(page, '#one'), terminalIn(page, '#two')]
  expect(await one.run('demo --yes')).toContain('executed successfully')
  expect(await two.run('account list')).not.toContain('demo')
  await one.start('tx send demo')
  await one.sees('◆')
  await one.element.evaluate((node) => document.body.append(node))
  await one.sees(/^safe>$/)
  expect(await one.run('account list')).toContain('demo')
  await one.start('exit')
  await one.sees(/^safe>$/)
  expect((await results()).slice(0, 4).map(({ id, command, exitCode }) => [id, command, exitCode])).toEqual([
    ['one', 'demo', 0],
    ['two', 'account list', 0],
    ['one', 'tx send', 10],
    ['one', 'account list', 0],
  ])
  expect(await one.run('tx send demo --to sandbox-dave --amount 1 --draft')).toContain('Added 1 call')
  const traces = await page.evaluate(async () => [
    await indexedDB.databases(),
    localStorage.length + sessionStorage.length,
    'process' in window,
  ])
  expect([traces, errors]).toEqual([[[], 0, false], []])
})

test("on the page's own origin it sees none of the page's data, and takes no key", async () => {
  const user = await openPage(browser, files.url)
  onTestFinished(() => user.context.close())
  await user.run(`wallet import --name kept --private-key ${alice.key} --password "${PASSWORD}"`)
  const page = await user.context.newPage()
  await page.goto(`${files.url}LICENCES.txt`)
  await page.evaluate(async () => {
    window.opened = 0
    IDBFactory.prototype.open = () => window.opened++
    document.body.replaceChildren(document.createElement('safe-terminal'))
  })
  await page.addScriptTag({ type: 'module', url: 'safe-terminal.js' })
  const embedded = terminalIn(page)
  expect(await embedded.run('wallet list')).not.toContain('kept')
  for (const line of ['wallet create', `wallet import --name bob --private-key ${bob.key}`, 'backup import a'])
    expect(flat(await embedded.run(line))).toContain('is not available here')
  expect(await page.evaluate(() => window.opened)).toBe(0)
})

test("styles and shortcuts do not cross, and the theme is the host's to choose", async () => {
  const { link } = await payment(await chain.deploySafe(), '1ether')
  const { page } = await visit(
    `<style>body { direction: rtl; text-transform: uppercase; letter-spacing: 9px; --text: red }
       h2, section, code { display: none !important }</style>
     <button>Theirs</button><safe-terminal ${onChain()} link="${link}"></safe-terminal>`,
    { colorScheme: 'light' },
  )
  const user = terminalIn(page)
  const styleOf = (selector, ...names) =>
    page
      .locator(selector)
      .first()
      .evaluate((node, names) => names.map((name) => getComputedStyle(node)[name]), names)
  const summary = () => styleOf('.review-panel .summary', 'direction', 'textTransform', 'letterSpacing', 'color')
  await page.locator('.review-panel h2').first().waitFor()
  expect(await summary()).toEqual(['ltr', 'none', 'normal', 'rgb(27, 36, 44)'])
  expect(await styleOf('body > button', 'borderRadius', 'cursor')).toEqual(['0px', 'default'])
  await user.set('theme', 'dark')
  expect((await summary()).at(-1)).toBe('rgb(223, 231, 238)')

  await page.evaluate(() =>
    addEventListener('keydown', (event) => {
      event.preventDefault()
      document.querySelector('button').focus()
    }),
  )
  await user.sees(/safe>$/)
  await page.locator('textarea').focus()
  await page.keyboard.type('ls A/ b')
  await user.sees(/safe> ls A\/ b$/)
})

test('an element that starts hidden fits its place once it is shown', async () => {
  const { page } = await visit('<safe-terminal hidden></safe-terminal>')
  const user = terminalIn(page)
  await page.locator('textarea').waitFor({ state: 'attached' })
  await user.element.evaluate((node) => node.removeAttribute('hidden'))
  const line = `ls ${'x'.repeat(120)}`
  expect(await user.run(line)).toContain(`safe> ${line}\n`)
})

test('nothing runs while the chain that the host gave is faulty', async () => {
  const { page, results } = await visit('<safe-terminal chain-id="1" style="height: 60em"></safe-terminal>')
  const user = terminalIn(page)
  expect(await user.run('contact list')).toContain('--rpc-url')
  expect(await results()).toMatchObject([{ command: 'config chains edit', exitCode: 2 }])
  await user.set('rpc-url', chain.url)
  await user.set('chain-name', 'Ours')
  await user.run('config chains list')
  expect(JSON.stringify((await results()).at(-1).result)).toMatch(/"chainId":"1","name":"Ours","shortName":"eth"/)
})

test.each([
  ['its first chunk', 'element-'],
  ['a late chunk', 'get-'],
])('%s does not run once altered on the static host', async (_, prefix) => {
  const from = await hostFolder(PAGE_BUILD, (path, content) =>
    path.startsWith(`assets/${prefix}`) ? `window.altered = true;${content}` : content,
  )
  onTestFinished(from.stop)
  const { page, errors } = await visit('<safe-terminal>It did not load.</safe-terminal>', { from })
  if (prefix === 'get-') expect(await terminalIn(page).run('config get timeout')).toContain('could not be loaded')
  else {
    await expect.poll(() => errors.join()).toContain('could not be loaded')
    expect(await page.getByText('It did not load.').isVisible()).toBe(true)
  }
  expect(await page.evaluate(() => window.altered)).toBeUndefined()
})

test('it refuses a host page on plain http', async () => {
  const from = { url: files.url.replace('127.0.0.1', 'insecure.test') }
  const { page } = await visit('<safe-terminal></safe-terminal>', { from, host: 'insecure.test' })
  await page.getByText('Open it over https').waitFor()
  expect(await page.locator('textarea').count()).toBe(0)
})

test("the page neither loads nor keeps the element's own files", () => {
  for (const name of ['index.html', 'sw.js'])
    expect(readFileSync(join(PAGE_BUILD, name), 'utf8')).not.toMatch(/safe-terminal\.js|"(assets\/)?element-/)
})
