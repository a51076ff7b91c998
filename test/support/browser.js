import { readFileSync } from 'node:fs'
import { chromium } from 'playwright-core'
import { findBrowser } from '../../scripts/browser.js'
import { createMachine } from './machine.js'

/** By default without WebGL, because tests read the screen from the DOM renderer. */
export async function launchOptions(args = ['--disable-3d-apis', '--disable-gpu']) {
  return {
    executablePath: await findBrowser(),
    // No name resolves, so neither the page nor the browser itself can leave loopback.
    args: [
      '--host-resolver-rules=MAP insecure.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      '--no-proxy-server',
      '--disable-quic',
      ...args,
    ],
  }
}

export const launchBrowser = async (args) => chromium.launch(await launchOptions(args))

export async function until(condition, describe = () => condition.toString()) {
  for (const started = Date.now(); !(await condition()); ) {
    if (Date.now() - started > 45_000) throw new Error(`Gave up waiting: ${await describe()}`)
    await new Promise((resolve) => setTimeout(resolve, 25))
  }
}

/** Starts a command that listens, and reads its one line of JSON. */
async function listening(machine, line) {
  const running = machine.start(`${line} --port 0 --no-open --json`)
  await until(
    () => running.output.stdout.includes('\n'),
    () => running.output.stderr,
  )
  return { ...running, url: JSON.parse(running.output.stdout).url, stop: () => running.child.kill('SIGINT') }
}

/** The production build, served by the built binary. */
export const servePage = () => listening(createMachine(), 'web')

/** Drives a page as a person does: by keys, and by what is on the screen. */
export function userOf(page, within = page) {
  const pane = within.locator('.pane:not([hidden])')
  const screen = async () =>
    (await pane.locator('.xterm-rows > div').allTextContents())
      .map((row) => row.replaceAll('\u00a0', ' ').trimEnd())
      .join('\n')
      .trimEnd()
  const sees = (expected) =>
    until(
      async () => (typeof expected === 'string' ? (await screen()).includes(expected) : expected.test(await screen())),
      async () => `${expected} in\n${await screen()}`,
    )
  const paste = (text) =>
    pane.locator('textarea').evaluate((area, text) => {
      const clipboardData = new DataTransfer()
      clipboardData.setData('text/plain', text)
      area.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }))
    }, text)

  /** Starts a command on a cleared screen, so that all that is on it is that command's. */
  async function start(line) {
    await pane.locator('textarea').focus()
    await page.keyboard.press('Control+l')
    await sees(/^safe[^\n]*>$/)
    await paste(line)
    await page.keyboard.press('Enter')
  }
  async function finished() {
    await sees(/\nsafe[^\n]*>$/)
    return screen()
  }
  return {
    page,
    screen,
    sees,
    paste,
    start,
    finished,
    run: (line) => start(line).then(finished),
    async answer(question, text, { enter = true } = {}) {
      await sees(new RegExp(`◆ +${question}`))
      await page.keyboard.type(text)
      if (enter) await page.keyboard.press('Enter')
    },
    async drop(name, content) {
      await page.evaluate(
        ([name, bytes]) => {
          const dataTransfer = new DataTransfer()
          dataTransfer.items.add(new File([new Uint8Array(bytes)], name))
          document
            .querySelector('main')
            .dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }))
        },
        [name, [...Buffer.from(content)]],
      )
      await page.getByText(`Added ${name}`).waitFor()
    },
    async download(line) {
      const [download] = await Promise.all([page.waitForEvent('download'), start(line).then(finished)])
      return readFileSync(await download.path())
    },
  }
}

/** A fresh browser profile on the page, with every request and every error noted. */
export async function openPage(browser, url, { prepare, ready = /safe[^\n]*>$/, ...options } = {}) {
  const context = await browser.newContext({ viewport: { width: 1200, height: 1400 }, ...options })
  const [requests, errors] = [[], []]
  context.on('request', (request) => requests.push(request.url()))
  const page = await context.newPage()
  page.on('pageerror', (error) => errors.push(error.message))
  page.on('console', (message) => /Content Security|integrity/i.test(message.text()) && errors.push(message.text()))
  await prepare?.(page)
  await page.goto(url)
  const user = { ...userOf(page), context, requests, errors }
  if (ready) await user.sees(ready)
  return user
}
