import { chmodSync, existsSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { alice } from '../support/anvil.js'
import { launchBrowser, openPage, servePage, until } from '../support/browser.js'
import { createMachine, machineOf, PASSWORD } from '../support/machine.js'
import { startHost, tunnelTo } from '../support/remote.js'

test('browsers pair, sign, watch, hand over, drop and resume', async () => {
  const [browser, machine] = await Promise.all([launchBrowser(), machineOf(undefined, alice)])
  for (const line of [
    'account create --chain-id sandbox --owners alice --threshold 1 --name team',
    'sandbox fund alice',
    'account deploy team --yes',
  ])
    await machine.ok(line)
  const { safeTxHash } = await machine.json('tx create team --to sandbox-dave')
  const host = await startHost(machine)
  const tunnel = await tunnelTo(host.first)

  const first = await openPage(browser, tunnel.link)
  const viewer = await openPage(browser, await host.invite('v'), { viewport: { width: 500, height: 700 } })
  const second = await openPage(browser, await host.invite('c'))
  await host.waitFor(/controller-1 joined[\s\S]*viewer-2 joined[\s\S]*controller-3 joined/)
  expect(first.page.url()).not.toContain('token')

  await first.start(`tx sign ${safeTxHash}`)
  await viewer.sees(/What it does[\s\S]*Sign this as alice/)
  await viewer.page.keyboard.type('n')
  await second.page.keyboard.type('n')

  // The question is still there after the line has dropped and come back.
  tunnel.isCut = true
  for (const socket of tunnel.sockets) socket.destroy()
  await first.page.getByText('Reconnecting').waitFor()
  tunnel.isCut = false
  await first.page.getByText('You have the keyboard').waitFor()
  await first.answer('Sign this', 'y', { enter: false })
  await first.answer('Password', PASSWORD)
  expect(await first.finished()).toContain('1 of 1 signatures')
  await expect.poll(viewer.screen).toBe(await first.screen())
  expect(await viewer.screen()).not.toContain(PASSWORD)

  // The key that the first unlocked does not come with the keyboard.
  await first.page.getByRole('button', { name: 'Hand over to controller-3' }).click()
  await second.page.getByText('You have the keyboard').waitFor()
  await second.start(`tx execute ${safeTxHash} --yes`)
  await second.answer('Password', PASSWORD)
  await viewer.sees('executed successfully')
  await viewer.page.reload()
  await viewer.sees('executed successfully')

  await second.page.getByRole('button', { name: 'New tab' }).click()
  await expect.poll(() => viewer.page.getByRole('tab').count()).toBe(2)
  const late = await openPage(browser, host.first, { ready: false })
  await late.page.getByText('was used already').waitFor()
  expect([first.errors, viewer.errors, second.errors]).toEqual([[], [], []])

  const site = await servePage()
  const plain = await openPage(browser, site.url)
  await plain.page.waitForFunction(() => navigator.serviceWorker.controller)
  expect([plain, first].map(({ requests }) => requests.some((url) => url.includes('remote-')))).toEqual([false, true])
  await browser.close()
  for (const stop of [site.stop, tunnel.stop, host.kill]) stop()
})

test('the browser that is opened for the host gets its link without the token being on a command line', async () => {
  const own = createMachine()
  for (const opener of ['xdg-open', 'open']) chmodSync(own.write(opener, '#!/bin/sh\necho "$1" > opened\n'), 0o755)
  const running = own.start('serve --port 0', { env: { PATH: `${own.home}:${process.env.PATH}` } })
  await until(() => existsSync(join(own.home, 'opened')) && own.read('opened').endsWith('\n'))
  const opened = own.read('opened').trim()
  expect([opened.includes('token'), statSync(new URL(opened)).mode & 0o777]).toEqual([false, 0o600])
  const browser = await launchBrowser()
  const page = await browser.newPage()
  await page.goto(opened)
  await until(() => running.output.stdout.includes('joined'))
  await browser.close()
  running.child.kill('SIGINT')
  await running.ended
  expect(existsSync(new URL(opened))).toBe(false)
})
