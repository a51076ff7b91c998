import { readFileSync } from 'node:fs'
import { PNG } from 'pngjs'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { alice, bob, carol, dave, startAnvil } from '../support/anvil.js'
import { launchBrowser, openPage, servePage } from '../support/browser.js'
import { stranger } from '../support/calls.js'
import { launchWithCamera } from '../support/camera.js'
import { machineOf, PASSWORD } from '../support/machine.js'
import { startService } from '../support/service.js'

let site, chain
beforeAll(async () => {
  ;[site, chain] = await Promise.all([servePage(), startAnvil()])
})
afterAll(() => {
  site.stop()
  chain.stop()
})

const addChain = () => `config chains add --chain-id 31337 --name Local --short-name local --rpc-url ${chain.url}`

test('a 3-of-3 is signed through the service, a link in the page, and a QR picture from an offline machine', async () => {
  const [browser, service, safe] = await Promise.all([
    launchBrowser(),
    startService(chain),
    chain.deploySafe({ owners: [alice, bob, carol] }),
  ])
  const [coordinator, online, offline] = await Promise.all([
    machineOf(undefined, dave),
    machineOf(undefined, alice),
    machineOf(undefined, carol),
  ])
  for (const machine of [coordinator, online]) await machine.useChain(chain, `--service-url ${service.url}`)
  await coordinator.ok(`config set pageUrl ${site.url}`)
  const { safeTxHash } = await online.json(`tx create ${safe.id} --to ${stranger(1)} --value 7`)
  await online.json(`tx sign ${safeTxHash}`)
  await online.json(`tx push ${safeTxHash}`)
  await coordinator.json(`tx pull ${safe.id}`)

  const user = await openPage(browser, site.url)
  await user.run(addChain())
  await user.run(`wallet import --name bob --private-key ${bob.key} --password "${PASSWORD}"`)
  await user.page.goto('about:blank')
  await user.page.goto((await coordinator.json(`tx share ${safeTxHash}`)).link)
  await user.sees(/Signatures: 1 of 3[\s\S]*Next: safe tx sign shared\.link/)
  expect([user.page.url(), await user.run('tx list')]).toEqual([site.url, expect.stringContaining('No transactions')])
  await user.run(`tx sign shared.link --yes --password "${PASSWORD}"`)
  await user.run(`tx share ${safeTxHash} --signature-only --qr`)
  coordinator.write('screen.png', await user.page.screenshot())

  const { files } = await coordinator.json(`tx share ${safeTxHash} --qr -o request.png`)
  await offline.json(['tx', 'import', '--offline', ...files.map((file) => `${coordinator.home}/${file}`)])
  await offline.json(`tx sign ${safeTxHash} --offline`)
  await offline.json(`tx share ${safeTxHash} --signature-only --qr -o reply.png --offline`)
  await user.drop('reply.png', readFileSync(`${offline.home}/reply.png`))
  expect(await user.run('tx import reply.png')).toContain('3 of 3')

  expect((await coordinator.json(`tx import screen.png ${offline.home}/reply.png`)).currentSignatures).toBe(3)
  await coordinator.json(`tx execute ${safeTxHash}`)
  expect(await chain.balance(stranger(1))).toBe(7n)

  // A link is only ever read as a transaction.
  await user.page.goto(`${site.url}#tx=1.x%0Aconfig set timeout 1%0A`)
  await user.sees('cut off or damaged')
  expect(await user.run('config get timeout')).toContain('15')
  await browser.close()
  service.stop()
})

test('the camera reads a code of several frames', async () => {
  const machine = await machineOf(chain)
  const data = Array.from({ length: 20 }, (_, index) => stranger(index).slice(2)).join('')
  const { safeTxHash } = await machine.json(
    `tx create ${(await chain.deploySafe()).id} --to ${dave.address} --data 0x${data}`,
  )
  const { files } = await machine.json(`tx share ${safeTxHash} --qr -o code.png`)
  expect(files.length).toBeGreaterThan(1)
  const browser = await launchWithCamera(
    machine,
    files.map((file) => PNG.sync.read(readFileSync(`${machine.home}/${file}`))),
  )
  const user = await openPage(browser, site.url)
  expect(await user.run('tx import --scan --offline')).toContain(safeTxHash)
  expect([await user.page.locator('video').count(), user.errors]).toEqual([0, []])
  await browser.close()
})
