import { randomBytes } from 'node:crypto'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest'
import { seriousFaults } from '../support/axe.js'
import { launchBrowser, openPage, until, userOf } from '../support/browser.js'
import { batch, exportOf, stranger } from '../support/calls.js'
import { createMachine } from '../support/machine.js'
import { dial, startHost, tunnelTo } from '../support/remote.js'

const PHONE = { viewport: { width: 390, height: 800 }, isMobile: true, hasTouch: true }
let browser, machine, host

beforeAll(async () => {
  browser = await launchBrowser()
})
afterEach(async () => {
  host.kill()
  for (const context of browser.contexts()) await context.close()
})
afterAll(() => browser.close())

async function start(more = '') {
  machine = createMachine()
  host = await startHost(machine, `--offline ${more}`)
}

const inWorkspace = (name = '') => join(machine.data, 'workspace', name)
const panelOf = ({ page }) => page.locator('.pane:not([hidden]) .review-panel')
const shows = (user, text) => panelOf(user).filter({ hasText: text }).waitFor()
const remembered = (page) => page.evaluate(() => localStorage.getItem('safe-credential'))

function store(name, tx) {
  const file = exportOf({ chainId: 1 }, { address: stranger('safe'), version: '1.4.1' }, tx)
  writeFileSync(inWorkspace(name), JSON.stringify(file))
  return file.safeTxHash
}

async function choose({ page }, open, name, buffer) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), open()])
  await chooser.setFiles(machine.write(name, buffer))
}

async function newTab({ context }) {
  const page = await context.newPage()
  await page.goto(new URL(host.first).origin)
  return page
}

function cut(tunnel) {
  tunnel.isCut = true
  for (const socket of tunnel.sockets) socket.destroy()
}

test('a controller drops, chooses and downloads files, and a viewer is told that it cannot', async () => {
  await start()
  const user = await openPage(browser, host.first)
  const viewer = await openPage(browser, await host.invite('v'))
  const downloads = []
  viewer.page.on('download', (download) => downloads.push(download))

  const payout = `token_type,token_address,receiver,amount\nnative,,${stranger('bob')},1\n`
  await user.drop('March pay.csv', payout)
  await user.page.getByRole('button', { name: 'Run tx batch' }).click()
  await user.sees(/tx batch ['"]March pay.csv['"][\s\S]*safe>$/)
  await user.drop('March pay.csv', 'other')
  await user.page.getByText('as March pay-2.csv').waitFor()
  expect(readFileSync(inWorkspace('March pay.csv'), 'utf8')).toBe(payout)

  const largest = randomBytes(20 * 2 ** 20)
  await choose(user, () => user.start('upload'), 'largest.bin', largest)
  expect(await user.finished()).toContain('Added largest.bin')
  expect((await user.download('download largest.bin')).equals(largest)).toBe(true)
  await choose(user, () => user.start('upload'), 'larger.bin', Buffer.alloc(largest.length + 1))
  expect(await user.finished()).toMatch(/Error: .*larger.bin.* is over 20 MB/)

  await viewer.page.evaluate(() => {
    const dataTransfer = new DataTransfer()
    dataTransfer.items.add(new File(['x'], 'x.txt'))
    document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }))
  })
  await viewer.page.getByText('cannot add files').waitFor()
  expect([downloads, readdirSync(inWorkspace()).length, user.errors, viewer.errors]).toEqual([[], 3, [], []])
})

test('a file that is chosen on a phone is sent even if the line dropped while the dialog was open', async () => {
  await start()
  const tunnel = await tunnelTo(host.first)
  const { page } = await openPage(browser, tunnel.link, PHONE)
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    page.getByRole('button', { name: 'Add a file' }).tap(),
  ])
  cut(tunnel)
  await page.getByText('Reconnecting').waitFor()
  await chooser.setFiles({ name: 'a.txt', buffer: Buffer.from('chosen'), mimeType: 'text/plain' })
  await page.getByText('Sending a.txt').waitFor()
  tunnel.isCut = false
  await page.getByText('Added a.txt').waitFor()
  expect([readFileSync(inWorkspace('a.txt'), 'utf8'), await page.locator('#quick-keys').isVisible()]).toEqual([
    'chosen',
    true,
  ])
  tunnel.stop()
})

test('only someone who asked to be remembered comes back, until they are forgotten or revoked', async () => {
  await start()
  const user = await openPage(browser, host.first)
  await (await newTab(user)).getByText('needs a link').waitFor()
  await user.page.getByLabel('Remember me').check()
  await user.page.close()

  const back = await newTab(user)
  await back.getByText('Connected as controller-1').waitFor()
  expect(await userOf(back).run('config get timeout')).toContain('15')
  await back.getByLabel('Remember me').uncheck()
  await (await newTab(user)).getByText('needs a link').waitFor()

  await back.getByLabel('Remember me').check()
  await back.close()
  host.type('r')
  await host.answer('Revoke whose', '\r')
  await host.waitFor('was revoked')
  const revoked = await newTab(user)
  await revoked.getByText('Your access has ended').waitFor()
  expect(await remembered(revoked)).toBeNull()
})

test('an expired credential is deleted unsent, and signing out ends every copy of one', async () => {
  await start()
  const user = await openPage(browser, host.first)
  await user.page.getByLabel('Remember me').check()
  const { credential, expires } = JSON.parse(await remembered(user.page))
  expect(Math.round((expires - Date.now()) / 3_600_000)).toBe(12)
  await user.page.evaluate(
    (value) => localStorage.setItem('safe-credential', value),
    JSON.stringify({ credential, expires: 1 }),
  )
  const late = await newTab(user)
  await late.getByText('needs a link').waitFor()
  expect(await remembered(late)).toBeNull()

  await user.page.getByRole('button', { name: 'Sign out' }).click()
  await user.page.getByRole('button', { name: 'Sign out now' }).click()
  await user.page.getByText('Your access has ended').waitFor()
  expect(await (await dial(host.first, { greeting: { type: 'resume', credential } })).closed).toBe(4401)
})

test('with --confirm the page shows its code, also after a reload, and then the shell or the refusal', async () => {
  await start('--confirm')
  const user = await openPage(browser, host.first, { ready: false })
  const code = await user.page.locator('#approval-code:visible').textContent()
  await host.waitFor(`with the code ${code}`)
  await user.page.reload()
  expect([await user.page.locator('#approval-code:visible').textContent(), await user.screen()]).toEqual([code, ''])
  expect(await seriousFaults(user.page)).toEqual([])
  host.type('a')
  await host.answer('The code', `${code}\r`)
  await user.sees('safe>')

  const other = await openPage(browser, await host.invite('v'), { ready: false })
  await other.page.locator('#approval-code:visible').waitFor()
  host.type('d')
  await host.answer('Deny which', '\r')
  await other.page.getByText('did not let you in').waitFor()
  expect([await other.screen(), user.errors, other.errors]).toEqual(['', [], []])
})

test('a phone that watches has no keys, reads whole addresses and hashes, and never keeps an old panel', async () => {
  await start()
  const [one, two] = [1, 2].map((seed) => store(`${seed}.json`, { to: stranger(seed), value: 1n }))
  const user = await openPage(browser, host.first)
  const tunnel = await tunnelTo(await host.invite('v'))
  const phone = await openPage(browser, tunnel.link, PHONE)
  await user.run('tx review 1.json')
  await Promise.all([shows(user, one), shows(phone, one)])
  const view = phone.page.getByRole('region', { name: 'Terminal' })
  await view
    .filter({ hasText: stranger(1) })
    .filter({ hasText: one })
    .waitFor()
  const rightEdge = await view.evaluate((node) =>
    Math.max(...[...node.querySelectorAll('span')].map((span) => span.getBoundingClientRect().right)),
  )
  expect([rightEdge <= 390, await phone.page.locator('#quick-keys').isVisible()]).toEqual([true, false])
  expect(await phone.page.getByRole('button', { name: 'Dismiss' }).count()).toBe(0)
  expect(await seriousFaults(phone.page)).toEqual([])

  cut(tunnel)
  await panelOf(phone).waitFor({ state: 'hidden' })
  await user.run('tx review 2.json')
  tunnel.isCut = false
  await shows(phone, two)
  expect(await view.textContent()).toContain(two)
  await phone.page.getByLabel('Wrap lines').uncheck()
  await view.waitFor({ state: 'hidden' })
  await user.run('ls')
  for (const each of [user, phone]) await panelOf(each).waitFor({ state: 'hidden' })
  expect([user.errors, phone.errors]).toEqual([[], []])
  tunnel.stop()
})

test('5,000 payments drop neither the controller nor a phone', async () => {
  await start()
  const hash = store(
    'many.json',
    batch(Array.from({ length: 5000 }, (_, index) => ({ to: stranger(index), value: 1n }))),
  )
  const user = await openPage(browser, host.first)
  const phone = await openPage(browser, await host.invite('v'), PHONE)
  await user.run('tx review many.json --no-pager --raw')
  await Promise.all([shows(user, hash), shows(phone, hash)])
  await until(async () => (await phone.page.locator('.wrapped-view').textContent()).includes(hash))
  expect(host.screen()).not.toMatch(/disconnected|reconnected/)
  expect([user.errors, phone.errors]).toEqual([[], []])
})
