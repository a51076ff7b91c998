import { afterAll, beforeAll, expect, test } from 'vitest'
import { carol, startAnvil } from '../support/anvil.js'
import { launchBrowser, openPage, servePage, until } from '../support/browser.js'
import { startService } from '../support/service.js'
import { startWebhook } from '../support/webhooks.js'

let browser, site, chain, service, slack

beforeAll(async () => {
  ;[browser, site, chain, slack] = await Promise.all([
    launchBrowser(),
    servePage(),
    startAnvil(),
    startWebhook('slack'),
  ])
  service = await startService(chain)
})
afterAll(async () => {
  await browser.close()
  for (const server of [site, chain, service, slack]) server.stop()
})

/** A headless browser shows neither the question nor the notification, so this notes them. */
function noteNotifications() {
  window.noted = { asked: [], shown: [] }
  window.Notification = class extends EventTarget {
    static permission = 'default'
    static async requestPermission() {
      window.noted.asked.push(navigator.userActivation.isActive)
      window.Notification.permission = 'granted'
      return 'granted'
    }
    constructor(_, { body }) {
      super()
      window.noted.shown.push(body)
    }
  }
}

test('a watching tab posts to Slack, notifies once a key has allowed it, and keeps no URL', async () => {
  const safe = await chain.deploySafe()
  const user = await openPage(browser, site.url, { prepare: (page) => page.addInitScript(noteNotifications) })
  const noted = () => user.page.evaluate(() => window.noted)
  await user.run(
    `config chains add --chain-id ${chain.chainId} --name Local --short-name local --rpc-url ${chain.url} --service-url ${service.url}`,
  )
  await user.run('config set abiLookup false')
  await user.start(`tx create ${safe.id} --to ${carol.address}`)
  await user.answer('Value', '1')
  await user.finished()

  await user.start(`tx watch ${safe.id} --interval 1 --notify ${slack.url}`)
  await until(() => slack.lines().length === 1, user.screen)
  expect(await noted()).toEqual({ asked: [], shown: [] })
  await user.sees('Press n')
  await user.page.keyboard.press('n')
  await user.sees('Notifications are on')
  await user.page.keyboard.press('Control+c')
  await user.finished()

  await user.start(`tx watch ${safe.id} --interval 1`)
  await until(async () => (await noted()).shown.length === 1)
  expect(await noted()).toEqual({ asked: [true], shown: slack.lines() })
  await user.page.keyboard.press('Control+c')
  await user.finished()
  expect(JSON.stringify(await user.context.storageState({ indexedDB: true }))).not.toContain('s3cret')
  await user.page.reload()
  await user.sees(/safe[^\n]*>$/)
  expect([await user.screen(), user.errors]).toEqual([expect.not.stringContaining('s3cret'), []])
})
