import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { alice, dave, startAnvil } from '../support/anvil.js'
import { launchBrowser, openPage, servePage } from '../support/browser.js'
import { launchWithCamera } from '../support/camera.js'
import { flat, machineOf } from '../support/machine.js'
import {
  ACCOUNT_CODES,
  codesOnScreen,
  partsOf,
  pictureOf,
  pixelsOfCode,
  QrDevice,
} from '../support/qr-wallet/device.js'
import { plugIntoPage, TrezorDouble } from '../support/trezor/device.js'

let browser, site, chain
beforeAll(async () => {
  ;[browser, site, chain] = await Promise.all([launchBrowser(), servePage(), startAnvil()])
})
afterAll(async () => {
  await browser.close()
  for (const each of [site, chain]) each.stop()
})

async function visit(on, options) {
  const user = await openPage(on, site.url, options)
  await user.run(`config chains add --chain-id 31337 --name Local --short-name local --rpc-url ${chain.url}`)
  return user
}

const newPayment = async (user, safe) =>
  /Safe tx hash +(0x\w{64})/.exec(await user.run(`tx create ${safe.id} --to ${dave.address} --value 1`))[1]

describe('a Trezor over WebUSB', () => {
  const IMPORT = 'wallet import-trezor --name cold --path m/44h/60h/0h/0/0'
  const device = new TrezorDouble()
  let user
  const usb = (change) => user.page.evaluate((change) => ({ ...Object.assign(window.usbState, change) }), change)
  beforeAll(async () => {
    user = await visit(browser, { prepare: (page) => plugIntoPage(device, page) })
    await user.run(IMPORT)
  })

  test.each(['1', 'Safe 3'])('model %s signs and executes, with one chooser and no other host', async (model) => {
    device.reset({ model })
    const safe = await chain.deploySafe({ owners: [alice] })
    const hash = await newPayment(user, safe)
    expect(await user.run(`tx sign ${hash} --yes`)).toContain(device.screens[0].at(-1))
    expect(await user.run(`tx execute ${hash} --yes`)).toContain('executed successfully')
    expect([await safe.read('nonce'), await usb(), user.errors]).toMatchObject([1n, { choosers: 1, isOpen: false }, []])
    expect(user.requests.filter((url) => !url.includes('//127.0.0.1:'))).toEqual([])
  })

  test('the passphrase is not kept, and Ctrl-C withdraws the request', async () => {
    const hash = await newPayment(user, await chain.deploySafe())
    device.reset({ hasPassphrase: true })
    await user.start(`tx sign ${hash} --yes`)
    await user.answer("The Trezor's passphrase", 'hunter-two')
    expect(flat(await user.finished())).toContain('Each passphrase opens another wallet')
    const kept = JSON.stringify(await user.context.storageState({ indexedDB: true }))
    expect([kept.includes(hash), (kept + (await user.screen())).includes('hunter')]).toEqual([true, false])
    device.reset({ user: () => undefined })
    await user.start(`tx sign ${hash} --yes`)
    await expect.poll(() => device.screens).toHaveLength(1)
    await user.page.keyboard.press('Control+c')
    expect(await user.finished()).toContain('Cancelled')
    expect([device.received.at(-1), (await usb()).isOpen, user.errors]).toEqual([20, false, []])
  })

  test("a second tab is refused, and leaves the first one's request alone", async () => {
    const own = await visit(browser, { prepare: (page) => plugIntoPage(device, page) })
    device.reset({ user: () => undefined })
    await own.start(`${IMPORT} --confirm`)
    await expect.poll(() => device.screens).toHaveLength(1)
    const { length } = device.received
    await own.page.getByRole('button', { name: /new tab/i }).click()
    await own.sees(/safe[^\n]*>$/)
    expect(flat(await own.run(IMPORT))).toContain('held by another')
    expect([device.received.length, await own.page.evaluate(() => window.usbState.isOpen)]).toEqual([length, true])
  })

  test.each([
    [{ refusal: 'SecurityError' }, 'udev rule'],
    [{ refusal: 'NetworkError' }, 'held by another'],
    [{ isPlugged: false }, 'No Trezor was chosen'],
  ])('%o gets its instruction', async (change, words) => {
    await usb({ refusal: null, ...change })
    expect(flat(await user.run('wallet import-trezor --json'))).toMatch(new RegExp(`${words}.*"exitCode": 7`))
    expect((await usb()).isOpen).toBe(false)
  })

  test('a browser without WebUSB is told so', async () => {
    const plain = await visit(browser, { prepare: (page) => page.addInitScript(() => delete Navigator.prototype.usb) })
    expect(await plain.run(IMPORT)).toContain('no WebUSB')
  })
})

describe('a QR wallet', () => {
  const device = new QrDevice()
  async function withCamera(machine, codes) {
    const own = await launchWithCamera(machine, codes.map(pixelsOfCode))
    onTestFinished(() => own.close())
    return visit(own)
  }
  async function scan(user) {
    await user.sees('Scan this with the device')
    const reply = await device.sign(async () => codesOnScreen(await user.screen()))
    await user.page.keyboard.press('Space')
    await user.sees('Once the device has signed')
    return partsOf(reply)[0]
  }

  test('is imported through the camera, from mixed parts', async () => {
    const user = await withCamera(await machineOf(), partsOf(ACCOUNT_CODES.keystone(), { size: 50, skip: 3, count: 8 }))
    expect(await user.run('wallet import-qr --scan --name keystone --index 0')).toContain(alice.address)
    expect([await user.page.locator('video').count(), user.errors]).toEqual([0, []])
  })

  test("signs by a link's buttons on a phone, in codes that fit it", async () => {
    const [safe, machine] = [await chain.deploySafe({ owners: [alice] }), await machineOf(chain)]
    const { safeTxHash } = await machine.json(`tx create ${safe.id} --to ${dave.address} --value 1`)
    const { hash } = new URL((await machine.json(`tx share ${safeTxHash}`)).link)
    const user = await visit(browser, { viewport: { width: 390, height: 700 }, isMobile: true, hasTouch: true })
    const press = (name) => user.page.getByRole('button', { name, exact: true }).click()
    await user.run(`wallet import-qr ${partsOf(ACCOUNT_CODES.keystone())} --name keystone --index 0`)
    await user.page.goto(`${site.url}${hash}`)
    for (const name of ['Sign', 'Yes']) await press(name)
    await user.sees(/█\nScan this with the device \([12]?\d parts\)/)
    const [reply] = partsOf(await device.sign(async () => codesOnScreen(await user.screen())))
    for (const name of ['It is scanned', 'Paste its text, or name a picture']) await press(name)
    await user.page.getByRole('textbox', { name: /Paste its text/ }).fill(reply)
    await press('Enter')
    await user.page.getByRole('button', { name: 'Copy reply' }).waitFor()
    expect(user.errors).toEqual([])
  })

  test('signs through the camera, and executes by a dropped picture', async () => {
    const [safe, machine] = [await chain.deploySafe({ owners: [alice] }), await machineOf(chain)]
    const [account] = partsOf(ACCOUNT_CODES.keystone())
    // The camera's film is made beforehand, from the installed program's request for the same transaction.
    await machine.json(`wallet import-qr ${account} --name keystone`)
    const { safeTxHash: hash } = await machine.json(`tx create ${safe.id} --to ${dave.address} --value 1`)
    const { parts } = await machine.json(`tx export ${hash} --format ur`)
    const [reply] = partsOf(await device.sign(() => parts))

    const user = await withCamera(machine, [reply])
    await user.run(`wallet import-qr ${account} --name keystone --index 0`)
    await user.start(`tx sign ${await newPayment(user, safe)} --yes`)
    expect(await scan(user)).toBe(reply)
    await user.page.keyboard.press('Enter')
    expect(await user.finished()).toContain('1 of 1 signatures')

    await user.start(`tx execute ${hash} --yes`)
    await user.drop('reply.png', pictureOf(await scan(user)))
    await user.page.keyboard.press('ArrowDown')
    await user.page.keyboard.press('Enter')
    await user.answer('Paste its text', 'reply.png')
    expect(await user.finished()).toContain('executed successfully')
    expect([await safe.read('nonce'), user.errors]).toEqual([1n, []])
  })
})
