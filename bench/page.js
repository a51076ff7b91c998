import { gzipSync } from 'node:zlib'
import { launchBrowser, openPage, servePage } from '../test/support/browser.js'
import { batch, exportOf, stranger } from '../test/support/calls.js'

/** Notes the timer's ticks, and when the panel changes. */
function watchPanel() {
  performance.clearResourceTimings()
  Object.assign(window, { ticks: [], changes: [] })
  setInterval(() => window.ticks.push(performance.now()), 4)
  new MutationObserver(() => window.changes.push(performance.now())).observe(document.querySelector('.review-panel'), {
    attributes: true,
    childList: true,
    subtree: true,
  })
}

async function measurePanel(user, report) {
  const payments = Array.from({ length: 5000 }, (_, index) => ({
    to: stranger(index),
    value: BigInt(index + 1) * 10n ** 15n,
  }))
  const file = exportOf({ chainId: 1 }, { address: stranger('safe'), version: '1.4.1' }, batch(payments))
  await user.drop('payout.json', JSON.stringify(file))
  await user.page.evaluate(watchPanel)
  await user.start('tx review payout.json --offline')
  await user.sees(/-- \d+ of/)
  const { ticks, changes } = await user.page.evaluate(() => ({ ticks: window.ticks, changes: window.changes }))
  const gaps = ticks.slice(1).map((end, index) => ({ start: ticks[index], end }))
  const longest = (some) => Math.max(...some.map(({ start, end }) => end - start))
  // The code that makes the panel loads just before it first runs.
  const loaded = await user.page.evaluate(
    () => performance.getEntriesByType('resource').find(({ name }) => /\/panel-[^/]*\.js$/.test(name)).responseEnd,
  )
  const whileDrawn = gaps.filter(({ start, end }) => end > loaded && start < changes.at(-1))
  report('Page: longest stall while the panel for 5,000 payments is made and drawn', longest(whileDrawn), 'ms', 200)
  report('The same, with the review that comes before it', longest(gaps), 'ms')
}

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
  await measurePanel(user, report)
  await browser.close()
  site.stop()
}
