import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import { alice, dave, startAnvil } from '../support/anvil.js'
import { launchBrowser, openPage, servePage } from '../support/browser.js'
import { LedgerDouble, plugIntoPage } from '../support/ledger/device.js'
import { DEVICE_FAILURES, mend } from '../support/ledger/failures.js'
import { flat } from '../support/machine.js'

const device = new LedgerDouble()
const IMPORT = "wallet import-ledger --name cold --path m/44'/60'/0'/0/0"
let browser, site, chain, user, safe
const newPayment = async () =>
  /Safe tx hash +(0x\w{64})/.exec(await user.run(`tx create ${safe.id} --to ${dave.address} --value 1`))[1]

beforeAll(async () => {
  ;[browser, site, chain] = await Promise.all([launchBrowser(), servePage(), startAnvil({ chainId: 137 })])
  safe = await chain.deploySafe({ owners: [alice] })
  user = await openPage(browser, site.url, { prepare: (page) => plugIntoPage(device, page) })
  await user.run(`config chains add --chain-id 137 --name Local --short-name local --rpc-url ${chain.url}`)
  await user.run(IMPORT)
})
beforeEach(() => mend(device))
afterAll(async () => {
  await browser.close()
  site.stop()
  chain.stop()
})

test('over WebHID it signs in both modes and executes, with one chooser', async () => {
  for (const mode of ['hashed', 'full']) {
    const hash = await newPayment()
    expect(await user.run(`tx sign ${hash} --yes --ledger-mode ${mode}`)).toContain('1 of 1 signatures')
    expect(await user.run(`tx execute ${hash} --yes`)).toContain('executed successfully')
  }
  expect([await safe.read('nonce'), device.choosers, device.isOpen, user.errors]).toEqual([2n, 1, false, []])
  expect(user.requests.filter((url) => !url.includes('//127.0.0.1:'))).toEqual([])
})

test.each([...DEVICE_FAILURES, ['absent', () => device.unplug(), 10, 'No Ledger was chosen']])(
  'a device that is %s is explained and released',
  async (_, cause, exitCode, words) => {
    const hash = await newPayment()
    cause(device)
    const screen = flat(await user.run(`tx sign ${hash} --json`))
    expect([
      screen.includes(`"exitCode": ${exitCode}`),
      screen.replaceAll(' ', '').includes(words.replaceAll(' ', '')),
      device.isOpen,
    ]).toEqual([true, true, false])
  },
)

test('Ctrl-C ends the wait for the device, and releases it', async () => {
  device.app.user = () => new Promise(() => {})
  await user.start(`tx sign ${await newPayment()} --yes`)
  await expect.poll(() => device.app.screens).toHaveLength(1)
  await user.page.keyboard.press('Control+c')
  expect([await user.finished(), device.isOpen]).toEqual([expect.stringContaining('Cancelled'), false])
})

test('after a slow review, the chooser opens from a fresh key press', async () => {
  const hash = await newPayment()

  await user.page.evaluate(() => sessionStorage.removeItem('granted'))
  // Playwright's own calls count as gestures, so the lapse of the last real one is played out here.
  await user.page.evaluate(() => {
    let isActive = false
    Object.defineProperty(navigator, 'userActivation', { get: () => ({ isActive }) })
    window.rearm = () =>
      addEventListener(
        'keydown',
        ({ isTrusted }) => {
          isActive = isTrusted
        },
        true,
      )
  })
  await user.start(`tx sign ${hash} --yes`)
  await user.sees('Press Enter to choose your Ledger')
  await user.page.evaluate(() => window.rearm())
  await user.page.keyboard.press('Enter')
  expect(await user.finished()).toContain('1 of 1 signatures')
})

test('a browser without WebHID is told so, and Ledger code waits for its first use', async () => {
  const plain = await openPage(browser, site.url, {
    serviceWorkers: 'block',
    prepare: (page) => page.addInitScript(() => delete Navigator.prototype.hid),
  })
  expect(await plain.run(IMPORT)).toContain('no WebHID')
  expect([plain, user].map(({ requests }) => requests.some((url) => url.includes('TransportWebHID')))).toEqual([
    false,
    true,
  ])
})
