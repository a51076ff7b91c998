// The installed program's one-time page, in Chromium, with wallets that are only a few lines of script.
import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { openWalletPage } from '../../packages/cli/src/extensions/open.ts'
import { addWallet, extensionsConformance } from '../../packages/platform-adapters/src/extensions/conformance.ts'
import { launchBrowser, servePage } from '../support/browser.js'
import { BINARY } from '../support/machine.js'

const folder = join(dirname(BINARY), 'wallet-page')
const files = new Map(readdirSync(folder).map((name) => [`/${name}`, readFileSync(join(folder, name))]))

let browser, context
beforeAll(async () => {
  browser = await launchBrowser()
  context = await browser.newContext()
})
afterAll(() => browser.close())

async function newTab(setUp = () => {}) {
  const page = await context.newPage()
  onTestFinished(() => page.close())
  await page.addInitScript(`(${setUp})(${addWallet})`)
  return page
}

async function openIn(page, { signal = new AbortController().signal, port = 0 } = {}) {
  let link, loaded
  const visit = (url) => {
    link = url
    loaded = page.goto(url)
  }
  const connection = await openWalletPage(signal, visit, { files, port })
  onTestFinished(connection.close)
  await loaded
  return { ...connection, link }
}

const says = (page, words) => expect.poll(() => page.getByRole('status').innerText()).toContain(words)

const slowWallet = (add) => {
  window.calls = 0
  add({ name: '<img src=x> Slow', rdns: 'slow' }, () => new Promise(() => window.calls++))
}

/** A page whose wallet has a request and does not answer. */
async function waitingPage() {
  const page = await newTab(slowWallet)
  const connection = await openIn(page)
  const [{ id }] = await connection.list()
  const failure = connection.request(id, 'eth_sendTransaction', [{}]).catch((error) => error)
  await says(page, 'Waiting for <img src=x> Slow')
  return { page, connection, failure }
}

describe('conformance', () => {
  test.each(Object.entries(extensionsConformance))('%s', (_, check) =>
    check(async (setUp, signal) => openIn(await newTab(setUp), { signal })),
  )
})

test('it hides its token, stores nothing, may reach nothing else, and says when it is done', async () => {
  const page = await newTab(slowWallet)
  const connection = await openIn(page)
  await connection.list()
  await says(page, 'Connected to your terminal')
  expect(page.url()).toBe(connection.link.replace(/#.*/, ''))
  const stored = async () => [localStorage.length, sessionStorage.length, document.cookie, await indexedDB.databases()]
  expect(await page.evaluate(stored)).toEqual([0, 0, '', []])
  expect(await page.locator('meta[http-equiv]').getAttribute('content')).toMatch(
    /^default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self';/,
  )
  await connection.close()
  await says(page, 'Done')
})

test.each(['reload', 'close', 'goBack'])('%s ends the waiting request', async (action) => {
  const { page, failure } = await waitingPage()
  await page[action]()
  expect(await failure).toMatchObject({ code: 'wallet', message: expect.stringContaining('closed or reloaded') })
})

test('neither a second opener nor a reload is given the request, and each is told why', async () => {
  const { page, connection } = await waitingPage()
  const second = await newTab(slowWallet)
  await second.goto(connection.link)
  await says(second, 'already been used')
  await second.goto(`${connection.link}x`)
  await says(second, 'not the current one')
  expect([await page.evaluate('calls'), await second.evaluate('calls')]).toEqual([1, 0])
  await page.reload()
  await says(page, 'needs a new link')
  expect(await page.evaluate('calls')).toBe(0)
})

test('a command that ends first leaves a warning, and the next link works in the same tab', async () => {
  const { page, connection } = await waitingPage()
  await connection.close()
  await says(page, 'Reject the request in your wallet')
  const next = await openIn(page, { port: Number(new URL(connection.link).port) })
  expect(await next.list()).toHaveLength(1)
})

test('it loads past a service worker that `safe web` left on its origin', async () => {
  const [site, page] = [await servePage(), await newTab(slowWallet)]
  onTestFinished(site.stop)
  await page.goto(site.url)
  await page.waitForFunction(() => navigator.serviceWorker.controller)
  site.stop()
  await site.ended
  const connection = await openIn(page, { port: Number(new URL(site.url).port) })
  expect(await connection.list()).toHaveLength(1)
  expect(await page.evaluate(() => navigator.serviceWorker.controller.scriptURL)).toBe(`${site.url}sw.js`)
})
