import { afterAll, beforeAll, expect, test } from 'vitest'
import { launchBrowser, openPage, servePage } from '../support/browser.js'
import { batch, call, exportOf, stranger } from '../support/calls.js'
import { callDescriptor, field } from '../support/descriptors.js'
import { createMachine, flat } from '../support/machine.js'

let browser, site
beforeAll(async () => {
  ;[browser, site] = await Promise.all([launchBrowser(), servePage()])
})
afterAll(async () => {
  await browser.close()
  site.stop()
})

test('the page describes with the registry, and with uploaded files whose includes name folders', async () => {
  const [safe, vault] = ['safe', 'vault'].map(stranger)
  const park = 'parkFunds(uint256 amount)'
  const supply = ['supply(address,uint256,address,uint16)', vault, 1n, safe, 0]
  const tx = batch([call(vault, park, 1n), call('0x87870Bca3F3fD6335C3F4ce8392D69350B4fA4E2', ...supply)])
  const { write } = createMachine()
  const files = [
    write('tx.json', exportOf({ chainId: 1 }, { address: safe, version: '1.4.1' }, tx)),
    write('vault.json', { includes: '../../ercs/common.json' }),
    write('common.json', callDescriptor(vault, { [park]: { intent: 'Parking', fields: [field('amount')] } })),
  ]
  const user = await openPage(browser, site.url)
  const [chooser] = await Promise.all([user.page.waitForEvent('filechooser'), user.start('upload')])
  await chooser.setFiles(files)
  await user.finished()
  const output = flat(await user.run('tx review tx.json --offline --descriptor vault.json'))
  expect(output).toContain('The file vault.json, unchecked, says: "Parking"')
  expect(output).toContain('The ERC-7730 registry says: "Supply"')
})
