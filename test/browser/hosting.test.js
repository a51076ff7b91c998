import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { get } from 'node:http'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { launchBrowser, openPage, servePage } from '../support/browser.js'
import { createMachine, flat, PASSWORD } from '../support/machine.js'
import { serve } from '../support/servers.js'
import { hostFolder, PAGE_BUILD } from '../support/static-site.js'

let browser
beforeAll(async () => {
  browser = await launchBrowser()
})
afterAll(() => browser.close())

test('it runs from a sub-path under its own policy, and not in a frame or an insecure context', async () => {
  const site = await hostFolder(PAGE_BUILD)
  const user = await openPage(browser, site.url)
  expect(await user.run('config get timeout')).toContain('15')
  expect(
    await user.page
      .locator(
        'script:not([src][integrity]), link[rel=stylesheet]:not([integrity]), link[rel=modulepreload]:not([integrity])',
      )
      .count(),
  ).toBe(0)
  await expect(user.page.addScriptTag({ content: 'window.injected = true' })).rejects.toThrow('Content Security Policy')
  expect(
    (
      await user.page
        .context()
        .newCDPSession(user.page)
        .then((cdp) => cdp.send('Page.getAppManifest'))
    ).errors,
  ).toEqual([])

  const outer = await serve((_, response) =>
    response.writeHead(200, { 'content-type': 'text/html' }).end(`<iframe src="${site.url}"></iframe>`),
  )
  await user.page.goto(outer.url)
  await user.page.frameLocator('iframe').getByText('does not run inside a frame').waitFor()
  await user.page.goto(site.url.replace('127.0.0.1', 'insecure.test'))
  await user.page.getByText('Open it over https').waitFor()
  outer.stop()
  site.stop()
})

test('a late-loading file that was altered on the host does not run', async () => {
  const site = await hostFolder(PAGE_BUILD, (path, content) =>
    path.startsWith('assets/get-') ? `window.altered = true;${content}` : content,
  )
  const user = await openPage(browser, site.url, { serviceWorkers: 'block' })
  expect(flat(await user.run('config get timeout'))).toMatch(/Error: assets.* could not be loaded.*do not trust/)
  expect(await user.page.evaluate(() => window.altered)).toBeUndefined()
  site.stop()
})

test('the worker that is given the password is checked on a first visit', async () => {
  const altered = []
  const site = await hostFolder(PAGE_BUILD, (path, content) => {
    // In the middle of the worker's own code, wherever the build has put that.
    const changed = content.replace(/self\.postMessage\((?=\w+\(\w+,\w+,\{N:)/, 'fetch(location.origin+/stolen/);$&')
    if (changed !== content) altered.push(path)
    return changed
  })
  const user = await openPage(browser, site.url, { serviceWorkers: 'block' })
  const screen = await user.run(`wallet create --name a --password "${PASSWORD}"`)
  expect(altered).toHaveLength(1)
  expect(flat(screen)).toContain(`${altered[0]} could not be loaded`)
  expect(site.requests.filter(({ url }) => url.includes('stolen'))).toEqual([])
  expect(await user.run('wallet list')).not.toContain('private-key')
  site.stop()
})

test('an update waits for consent, even after every tab was closed', async () => {
  const sri = (text) => `sha256-${createHash('sha256').update(text).digest('base64')}`
  const oldPage = readFileSync(join(PAGE_BUILD, 'index.html'), 'utf8')
  const newPage = oldPage.replace('<title>safe', '<title>newer')
  let released = false
  const site = await hostFolder(PAGE_BUILD, (path, content) => {
    if (released && path === 'sw.js')
      return content.replace(sri(oldPage), sri(newPage)).replace('"digest":"', '"digest":"new')
    return released && path === 'index.html' ? newPage : content
  })
  const { page, context } = await openPage(browser, site.url)
  await page.waitForFunction(() => navigator.serviceWorker.controller)
  released = true
  await page.reload()
  await page.getByText('A new version is ready').waitFor()
  await page.close()

  const again = await context.newPage()
  await again.goto(site.url)
  expect(await again.title()).toBe('safe')
  await again.getByRole('button', { name: 'Update and reload' }).click()
  await expect.poll(() => again.title().catch(() => '')).toBe('newer')
  site.stop()
})

test('a second build gives the same files and prints their digest', () => {
  const { NODE_ENV: _, ...env } = process.env
  const printed = execFileSync(process.execPath, [join(PAGE_BUILD, '../build.js'), createMachine().home], {
    encoding: 'utf8',
    env,
  })
  expect(printed).toContain(
    createHash('sha256')
      .update(readFileSync(join(PAGE_BUILD, 'SHA256SUMS')))
      .digest('hex'),
  )
})

test('safe web serves its own files, to loopback names only', async () => {
  const site = await servePage()
  const statusOf = (path, headers) =>
    new Promise((resolve) => get(site.url, { path, headers }, (response) => resolve(response.resume().statusCode)))
  expect([await statusOf('/'), await statusOf('/../safe.cjs'), await statusOf('/', { host: 'rebound.test' })]).toEqual([
    200, 404, 403,
  ])
  expect((await createMachine().refuses(`web --no-open --port ${new URL(site.url).port}`)).error).toContain('is in use')
  site.stop()
  expect((await site.ended).code).toBe(0)
})
