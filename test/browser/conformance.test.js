import { fileURLToPath } from 'node:url'
import { build } from 'vite'
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { filesConformance } from '../../packages/platform-adapters/src/files/conformance.ts'
import { pageConstants, pageResolution } from '../../packages/web/shims.js'
import { launchBrowser, openPage } from '../support/browser.js'
import { startFetchPeer } from '../support/fetch-peer.js'
import { createMachine } from '../support/machine.js'
import { hostFolder } from '../support/static-site.js'

let browser, site, user, peer
beforeAll(async () => {
  const outDir = createMachine().home
  const root = fileURLToPath(new URL('conformance', import.meta.url))
  await build({
    root,
    base: './',
    configFile: false,
    logLevel: 'error',
    resolve: pageResolution,
    define: pageConstants,
    worker: { format: 'es' },
    build: { outDir },
  })
  ;[browser, site] = await Promise.all([launchBrowser(), hostFolder(outDir)])
  peer = await startFetchPeer()
  user = await openPage(browser, site.url, { ready: false })
})
afterAll(async () => {
  await browser.close()
  site.stop()
  peer.stop()
})

for (const port of ['storage', 'crypto', 'files', 'images', 'terminal', 'prompts', 'fetch', 'extensions']) {
  const suite = (await import(`../../packages/platform-adapters/src/${port}/conformance.ts`))[`${port}Conformance`]
  describe(port, () => {
    // A wallet stays for the life of its page.
    if (port === 'extensions') beforeEach(() => user.page.reload())
    test.each(Object.keys(suite))('%s', (name) =>
      user.page.evaluate(([port, name, url]) => window.check(port, name, url), [port, name, peer.url]),
    )
  })
}

test.each(Object.keys(filesConformance))('files in memory: %s', (name) =>
  user.page.evaluate((name) => window.check('filesInMemory', name), name),
)

test('updates from two browser tabs are atomic', async () => {
  const second = await user.context.newPage()
  await second.goto(site.url)
  const count = async () => {
    const storage = window.storageNamed('shared')
    for (let index = 0; index < 100; index++)
      await storage.update('counter', (held) => ({ count: (held?.count ?? 0) + 1 }))
  }
  await Promise.all([user.page.evaluate(count), second.evaluate(count)])
  expect(await second.evaluate(() => window.storageNamed('shared').get('counter'))).toEqual({ count: 200 })
})
