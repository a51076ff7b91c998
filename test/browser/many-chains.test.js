import { afterAll, beforeAll, expect, test } from 'vitest'
import { alice, carol, startAnvil } from '../support/anvil.js'
import { launchBrowser, openPage, servePage } from '../support/browser.js'

let home, away, site, browser
beforeAll(async () => {
  ;[home, away, site, browser] = await Promise.all([
    startAnvil(),
    startAnvil({ chainId: 31338 }),
    servePage(),
    launchBrowser(),
  ])
})
afterAll(async () => {
  await browser.close()
  for (const each of [home, away, site]) each.stop()
})

test('the page adds a chain to a Safe, once its former owner is accepted', async () => {
  const safe = await home.deploySafe({ owners: [alice] })
  await safe.change('swapOwner', `0x${'1'.padStart(40, '0')}`, alice.address, carol.address)
  const user = await openPage(browser, site.url)
  for (const [name, { chainId, url }] of Object.entries({ local: home, away }))
    await user.run(
      `config chains add --chain-id ${chainId} --name ${name} --short-name ${name} --rpc-url ${url} --json`,
    )

  await user.start(`account add-chain ${safe.id} --chain-id away --name copy`)
  await user.answer('Type former-owners', 'former-owners')
  expect(await user.finished()).toContain('safe account deploy copy')
  expect(await user.run('account info copy')).toMatch(new RegExp(`not deployed.*${alice.address}`, 's'))
  expect(user.errors).toEqual([])
})
