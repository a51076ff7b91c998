import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { alice, dave, startAnvil } from '../support/anvil.js'
import { servePage } from '../support/browser.js'
import { hostDashboard } from '../support/dashboard.js'
import { launchFirefox } from '../support/firefox.js'
import { flat, machineOf, PASSWORD } from '../support/machine.js'
import { startHost } from '../support/remote.js'
import { hostFolder, PAGE_BUILD } from '../support/static-site.js'

let firefox, site
beforeAll(async () => {
  ;[firefox, site] = await Promise.all([launchFirefox(), servePage()])
})
afterAll(async () => {
  await firefox?.close()
  site?.stop()
})

const panelOf = async (user) => (await user.texts('.review-panel:not([hidden])')).join('')
const isControlled = (user) => user.evaluate(() => navigator.serviceWorker.controller !== null)

test('the demo runs', async () => {
  const user = await firefox.open(site.url)
  expect(await user.run('demo --yes')).toContain('executed successfully')
  expect(user.errors()).toEqual([])
})

test('a link is reviewed, in the terminal and in the panel', async () => {
  const chain = await startAnvil()
  onTestFinished(() => chain.stop())
  const [safe, machine] = await Promise.all([chain.deploySafe(), machineOf(chain, alice)])
  const { safeTxHash } = await machine.json(`tx create ${safe.id} --to ${dave.address} --value 3ether`)
  await machine.json(`tx sign ${safeTxHash}`)
  const { link } = await machine.json(`tx share ${safeTxHash}`)

  const user = await firefox.open(site.url)
  await user.run(`config chains add --chain-id 31337 --name Local --short-name local --rpc-url ${chain.url}`)
  await user.evaluate((hash) => {
    location.hash = hash
  }, new URL(link).hash)
  await user.sees(/Signatures: 1 of 2/)
  await expect.poll(() => panelOf(user)).toContain(safeTxHash)
  expect(await panelOf(user)).toContain('3 ETH')
  expect(user.errors()).toEqual([])
})

test('a wallet is made on a first visit, and opens after a reload with the host gone', async () => {
  const own = await hostFolder(PAGE_BUILD)
  const user = await firefox.open(own.url)
  await user.sees(/safe>$/)
  await user.type('wallet create --name fox --skip-backup-warning\n')
  for (const question of [/◆ +New password/, /◆ +Repeat/]) {
    await user.sees(question)
    await user.type(`${PASSWORD}\n`)
  }
  await user.sees(/0x[0-9a-f]{64}[\s\S]*\nsafe>$/)

  await expect.poll(() => isControlled(user)).toBe(true)
  own.stop()
  await user.reload()
  expect(await user.run('wallet list')).toMatch(/fox +0x/)
  expect(await user.run('wallet export fox --password wrong-password')).toContain('is wrong')
  expect(await user.run(`wallet export fox --password "${PASSWORD}"`)).toContain('ciphertext')
  expect(user.errors()).toEqual([])
})

test('safe serve shows its shell, and the panel of a review', async () => {
  const machine = await machineOf()
  await machine.ok('demo --yes')
  const { safeTxHash } = await machine.json('tx create demo --to sandbox-dave --value 1')
  const host = await startHost(machine)
  onTestFinished(() => host.kill())
  const user = await firefox.open(host.first)
  expect(await user.run(`tx review ${safeTxHash} --no-pager`)).toContain('What it does')
  await expect.poll(() => panelOf(user)).toContain(safeTxHash)
  expect(user.errors()).toEqual([])
})

test('the demo runs in <safe-terminal>, on a page of another origin', async () => {
  const files = await hostFolder(PAGE_BUILD)
  const dashboard = await hostDashboard(files.url, '<safe-terminal style="height: 1300px"></safe-terminal>')
  for (const { stop } of [files, dashboard]) onTestFinished(stop)
  const user = await firefox.open(dashboard.url)
  await user.sees(/safe>$/)
  await user.evaluate(() => document.querySelector('safe-terminal').shadowRoot.querySelector('textarea').focus())
  expect(await user.run('demo --yes')).toContain('executed successfully')
  // Firefox asks for the dashboard's icon by itself, and the dashboard's policy refuses that.
  expect(user.errors().filter((error) => !error.includes(`${new URL(dashboard.url).origin}/favicon.ico`))).toEqual([])
})

const manifest = () =>
  JSON.parse(/name="modules" content='([^']+)'/.exec(readFileSync(join(PAGE_BUILD, 'index.html'), 'utf8'))[1])

test('the page does not start if a file that it starts from was altered', async () => {
  const { entry, modules } = manifest()
  const altered = `assets/${modules[entry].at(-1)}`
  const own = await hostFolder(PAGE_BUILD, (path, content) =>
    path === altered ? `window.altered = true;${content}` : content,
  )
  onTestFinished(own.stop)
  const user = await firefox.open(own.url)
  await expect.poll(async () => (await user.texts('.refusal')).join()).toContain(`${altered} could not be loaded`)
  expect(await user.evaluate(() => 'altered' in window)).toBe(false)
})

/** The file that `config get` asks for, and one that only that file's own imports name. */
function lateFiles() {
  const { modules } = manifest()
  const asked = Object.keys(modules).find((name) => name.startsWith('get-'))
  return { 'a late file': asked, 'what a late file imports': modules[asked].at(-1) }
}

test.each(['a late file', 'what a late file imports'])('%s does not run once altered on the host', async (which) => {
  const altered = `assets/${lateFiles()[which]}`
  const own = await hostFolder(PAGE_BUILD, (path, content) =>
    path === altered ? `window.altered = true;${content}` : content,
  )
  onTestFinished(() => own.stop())
  const user = await firefox.open(own.url)
  expect(flat(await user.run('config get timeout'))).toContain(`${altered} could not be loaded`)
  expect(await user.evaluate(() => 'altered' in window)).toBe(false)
  expect(await user.run('contact list')).toContain('There are no contacts')
})
