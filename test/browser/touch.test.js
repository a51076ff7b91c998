import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { launchBrowser, openPage, servePage } from '../support/browser.js'
import { createMachine } from '../support/machine.js'
import { startHost } from '../support/remote.js'
import { fingerOn } from '../support/touch.js'

const PHONE = { viewport: { width: 390, height: 700 }, isMobile: true, hasTouch: true }
const LINES = Array.from({ length: 400 }, (_, index) => `line ${index}\n`).join('')

let browser, site
beforeAll(async () => {
  ;[browser, site] = await Promise.all([launchBrowser(), servePage()])
})
afterAll(async () => {
  await browser.close()
  site.stop()
})

const topLine = async (user) => Number(/line (\d+)/.exec(await user.screen())[1])
const frames = ({ page }, count) =>
  page.evaluate(async (count) => {
    for (let frame = 0; frame < count; frame++) await new Promise(requestAnimationFrame)
  }, count)

async function phoneWithLines() {
  const user = await openPage(browser, site.url, PHONE)
  await user.drop('lines.txt', LINES)
  await user.run('cat lines.txt')
  const { height } = await user.page.locator('.xterm-rows > div').first().boundingBox()
  return { user, height, finger: await fingerOn(user.page), start: await topLine(user) }
}

test('the text follows a dragging finger, both ways', async () => {
  const { user, finger, height, start } = await phoneWithLines()
  await finger.drag([30, 250], [30, 250 + 20.5 * height])
  await expect.poll(() => topLine(user)).toBe(start - 20)
  await frames(user, 10)
  expect(await topLine(user)).toBe(start - 20)
  await finger.drag([30, 600], [30, 200])
  await expect.poll(() => topLine(user)).toBe(start)
  expect(user.errors).toEqual([])
})

test('a flick glides on, and a key brings the prompt back for good', async () => {
  const { user, finger, height, start } = await phoneWithLines()
  await finger.flick([30, 250], [30, 250 + 10 * height])
  await expect.poll(() => topLine(user)).toBeLessThan(start - 20)
  await user.page.keyboard.type('x')
  await user.sees(/safe> x$/)
  await frames(user, 10)
  expect(await topLine(user)).toBe(start)
})

test('a tap focuses the terminal, a long press is left to the browser, and neither scrolls', async () => {
  const { user, finger, start } = await phoneWithLines()
  const { page } = user
  await page.locator('textarea').blur()
  await finger.drag([200, 300], [200, 303], { restMs: 0 })
  await expect.poll(() => page.evaluate(() => document.activeElement.tagName)).toBe('TEXTAREA')

  // Headless Chromium opens no menu. A phone does, as long as the page has not taken the touch for itself.
  await page.evaluate(() => {
    window.taken = []
    for (const type of ['pointerdown', 'pointermove', 'touchstart', 'touchmove', 'touchend', 'gotpointercapture'])
      addEventListener(type, (event) => (event.defaultPrevented || event.target.matches('.screen')) && taken.push(type))
  })
  await finger.drag([30, 300], [32, 305], { restMs: 1500 })
  expect(await page.evaluate(() => window.taken)).toEqual([])
  expect(await topLine(user)).toBe(start)
})

test('a viewer of a larger shell reaches its last row and its scrollback, and pans sideways', async () => {
  const machine = createMachine()
  mkdirSync(join(machine.home, 'shared'))
  machine.write('shared/lines.txt', LINES)
  const host = await startHost(machine, '--workspace shared')
  onTestFinished(() => host.kill())
  const controller = await openPage(browser, host.first, { viewport: { width: 1200, height: 1000 } })
  const viewer = await openPage(browser, await host.invite('v'), PHONE)
  await controller.run('cat lines.txt')
  await viewer.sees(/line 399\s+safe>$/)
  const [finger, start] = [await fingerOn(viewer.page), await topLine(viewer)]

  const wrapped = viewer.page.locator('.wrapped-view', { hasText: 'line 399' })
  const scrollTop = () => wrapped.evaluate((view) => view.scrollTop)
  const atEnd = await scrollTop()
  // The browser itself scrolls these, and on a busy machine may lose part of a drag.
  const afterDrags = (from, to, read) => expect.poll(() => finger.drag(from, to).then(read), { interval: 500 })
  await afterDrags([30, 250], [30, 600], scrollTop).toBeLessThan(atEnd - 200)
  expect(await topLine(viewer)).toBe(start)
  await viewer.page.getByLabel('Wrap lines').uncheck()

  const hidden = () =>
    viewer.page.locator('.pane:not([hidden]) .screen').evaluate((screen) => ({
      above: screen.scrollTop,
      below: Math.floor(screen.scrollHeight - screen.clientHeight - screen.scrollTop),
      left: screen.scrollLeft,
    }))

  await finger.drag([30, 600], [30, 200])
  expect(await hidden()).toMatchObject({ below: 0, left: 0 })
  for (let count = 0; count < 2; count++) await finger.drag([30, 200], [30, 600])
  await expect.poll(() => topLine(viewer)).toBeLessThan(start - 10)
  expect((await hidden()).above).toBe(0)

  const scrolledTo = await topLine(viewer)
  await afterDrags([350, 300], [100, 304], async () => (await hidden()).left).toBeGreaterThan(100)
  expect([await topLine(viewer), await topLine(controller)]).toEqual([scrolledTo, start])
})
