import { afterAll, beforeAll, expect, test } from 'vitest'
import { carol } from '../support/anvil.js'
import { launchBrowser, openPage, servePage, userOf } from '../support/browser.js'
import { FROZEN, frozenText } from '../support/frozen.js'
import { createMachine, flat, PASSWORD } from '../support/machine.js'
import { SECRET_FILES, SECRET_LINES, secretsIn, secretsStored } from '../support/secrets.js'
import { signedCopies } from '../support/signing.js'

let browser, site
beforeAll(async () => {
  ;[browser, site] = await Promise.all([launchBrowser(), servePage()])
})
afterAll(async () => {
  await browser.close()
  site.stop()
})

/** The page's documents by key, read past the product, after putting `changes` among them. */
const documentsOf = ({ page }, changes = {}) =>
  page.evaluate(async (changes) => {
    const settled = (request) =>
      new Promise((resolve, reject) => {
        request.onsuccess = () => resolve(request.result)
        request.onerror = () => reject(request.error)
      })
    const [{ name }] = await indexedDB.databases()
    const database = await settled(indexedDB.open(name))
    const store = database.transaction('documents', 'readwrite').objectStore('documents')
    for (const [key, text] of Object.entries(changes)) store.put(text, key)
    const [keys, texts] = await Promise.all([settled(store.getAllKeys()), settled(store.getAll())])
    database.close()
    return Object.fromEntries(keys.map((key, index) => [key, texts[index]]))
  }, changes)

test('two browser tabs add signatures to one transaction at once, and none is lost', async () => {
  const { safeTxHash, copies, signers } = await signedCopies(createMachine(), 16)
  const first = await openPage(browser, site.url)
  const second = userOf(await first.context.newPage())
  await second.page.goto(site.url)
  await second.sees(/safe>$/)
  for (const [index, copy] of copies.entries()) await first.drop(`${index}.json`, copy)
  for (let index = 0; index < copies.length; index += 2)
    await Promise.all([first, second].map((user, side) => user.run(`tx import ${index + side}.json --offline`)))
  const { signatures } = JSON.parse(await first.download(`tx export ${safeTxHash} -o all.json`))
  expect(signatures.map(({ signer }) => signer).sort()).toEqual(signers.sort())
})

test('the page opens a backup of format 1, and leaves a damaged or newer record untouched', async () => {
  const user = await openPage(browser, site.url)
  await user.drop('backup.json', frozenText('backup.json'))
  await user.run(`backup import backup.json --password "${PASSWORD}"`)
  expect(await user.run(`tx status ${FROZEN.paid}`)).toMatch(/executed/i)
  const { wallets } = await documentsOf(user)
  for (const [text, words] of [
    [wallets.slice(0, 100), 'is damaged'],
    [wallets.replace('"format":1', '"format":2'), 'was written by a newer version'],
  ]) {
    await documentsOf(user, { wallets: text })
    expect(flat(await user.run('wallet rename alice alicia'))).toContain(`"wallets" in this browser's storage ${words}`)
    expect((await documentsOf(user)).wallets).toBe(text)
  }
})

test('the page shows and keeps no secret that a command was given', async () => {
  const user = await openPage(browser, site.url, { viewport: { width: 2400, height: 1400 } })
  const logged = []
  user.page.on('pageerror', (error) => logged.push(error.message))
  for (const [name, content] of Object.entries(SECRET_FILES)) await user.drop(name, content)
  for (const [exitCode, line] of SECRET_LINES) {
    // The first row is the line as it was typed.
    const printed = (await user.run(line)).replace(/^.*/, '')
    expect.soft(printed.includes('Error:'), `${line}\n${printed}`).toBe(exitCode !== 0)
    expect.soft(secretsIn(printed), line).toEqual([])
  }
  await user.start('wallet import --name typed')
  await user.answer('Import from', '')
  await user.answer('Private key', carol.key)
  await user.answer('New password', PASSWORD)
  await user.answer('Repeat', PASSWORD)
  const prompted = await user.finished()
  expect(prompted).toContain(carol.address)
  await user.run('cat key')
  await user.run(PASSWORD)
  await user.run('wallet list')

  const snapshots = await user.page.evaluate(() => JSON.stringify([sessionStorage, localStorage, document.title]))
  const documents = await documentsOf(user)
  for (const kept of [snapshots, documents.history]) expect(kept).toContain('config show')
  expect([...secretsIn(prompted + snapshots + logged), ...secretsStored(documents)]).toEqual([])
})
