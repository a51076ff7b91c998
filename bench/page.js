import { gzipSync } from 'node:zlib'
import { launchBrowser, openPage, servePage } from '../test/support/browser.js'

export async function measure(report) {
  const [browser, site] = await Promise.all([launchBrowser(), servePage()])
  const bodies = []
  const user = await openPage(browser, site.url, {
    serviceWorkers: 'block',
    prepare: (page) => page.on('response', (response) => bodies.push(response.body())),
  })
  const bytes = (await Promise.all([...bodies])).reduce((sum, body) => sum + gzipSync(body).length, 0)
  report('Page: fetched before the prompt takes input, gzipped', bytes / 1000, 'kB', 250)

  await user.start('wallet create --name bench --password bench-password')
  await user.page.evaluate(() => {
    window.gaps = []
    let last = performance.now()
    setInterval(() => {
      window.gaps.push(performance.now() - last)
      last = performance.now()
    }, 4)
  })
  await user.finished()
  await user.page.evaluate(() => window.gaps.splice(0))
  await user.run('wallet export bench --password bench-password')
  report(
    'Page: longest stall while two keys are derived',
    await user.page.evaluate(() => Math.max(...window.gaps)),
    'ms',
    100,
  )
  await browser.close()
  site.stop()
}
