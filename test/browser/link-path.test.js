// From a link to a returned signature, by the page's buttons alone. The wallet is the extension of MetaMask's own code.
import { readFileSync } from 'node:fs'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { alice, bob, carol, dave, startAnvil } from '../support/anvil.js'
import { seriousFaults } from '../support/axe.js'
import { launchBrowser, servePage, until, userOf } from '../support/browser.js'
import { encode, stranger } from '../support/calls.js'
import { flat, machineOf, PASSWORD } from '../support/machine.js'
import { launchWithWallet } from '../support/metamask/browser.js'
import { proxyRpc } from '../support/servers.js'
import { startService } from '../support/service.js'

const DESKTOP = { viewport: { width: 1280, height: 800 } }
const PHONE = { viewport: { width: 390, height: 700 }, isMobile: true, hasTouch: true }
const SIGN = 'eth_signTypedData_v4'

let chain, site, proposer, plainBrowser
beforeAll(async () => {
  ;[chain, site, plainBrowser] = await Promise.all([startAnvil(), servePage(), launchBrowser()])
  proposer = await machineOf(chain, alice)
  await proposer.ok(`config set pageUrl ${site.url}`)
})
afterAll(async () => {
  await plainBrowser.close()
  site.stop()
  chain.stop()
})

/** A payment that alice has signed in the installed program, and its link. */
async function request({ owners = [alice, bob], safe, fields, flags = '' } = {}) {
  safe ??= await chain.deploySafe({ owners })
  const payee = stranger(`${safe.address} ${fields}`)
  const { safeTxHash: hash } = await proposer.json(`tx create ${safe.id} ${fields ?? `--to ${payee} --value 1ether`}`)
  await proposer.json(`tx sign ${hash} ${flags}`)
  return { safe, payee, hash, link: (await proposer.json(`tx share ${hash}`)).link }
}

/** Someone with an empty profile. Unless `rpcUrl` is null, the chain is set up, as the built-in ones are. */
async function visitor(context, device, { rpcUrl = chain.url, chainFlags = '', prepare } = {}) {
  const page = await context.newPage()
  const errors = []
  page.on('pageerror', (error) => errors.push(error.message))
  onTestFinished(async () => {
    await page.close()
    expect(errors).toEqual([])
  })
  const session = await context.newCDPSession(page)
  await session.send('Storage.clearDataForOrigin', { origin: new URL(site.url).origin, storageTypes: 'all' })
  await context.grantPermissions(['clipboard-read', 'clipboard-write'])
  await prepare?.(page)
  const terminal = userOf(page)
  const guide = page.getByRole('region', { name: 'Next step' })
  const button = (name) => page.getByRole('button', { name, exact: typeof name === 'string' })
  const user = {
    ...terminal,
    guide,
    button,
    clicks: 0,
    async press(name) {
      user.clicks++
      await button(name)[device.hasTouch ? 'tap' : 'click']()
    },
    reads: (expected) =>
      until(
        async () => (await guide.allInnerTexts()).some((text) => text.match(expected)),
        async () => `${expected} in\n${await guide.allInnerTexts()}\n${await terminal.screen()}`,
      ),
    offered: () => guide.locator('.controls button').allTextContents(),
    clipboard: () => page.evaluate(() => navigator.clipboard.readText()),
    async open(link) {
      await page.goto('about:blank')
      await page.goto(link)
    },
    async type(line) {
      return flat(await terminal.run(line))
    },
  }
  await page.goto(site.url)
  await terminal.sees(/safe>$/)
  if (rpcUrl)
    await user.type(
      `config chains add --chain-id 31337 --name Local --short-name local --rpc-url ${rpcUrl} ${chainFlags}`,
    )
  await page.evaluate(() => sessionStorage.clear())
  return user
}

async function withoutExtension(device = DESKTOP, options = {}) {
  return visitor(await plainBrowser.newContext(device), device, options)
}

/** Gives each test of a block a visitor whose wallet has bob's account selected. */
function withExtension(device) {
  let browser
  beforeAll(async () => {
    browser = await launchWithWallet(chain, [bob, carol, dave], device)
  })
  afterAll(() => browser.close())
  return async (options) => {
    browser.wallet.reset()
    return Object.assign(await visitor(browser.context, device, options), { wallet: browser.wallet.state })
  }
}

async function connectAndSign(user, link) {
  await user.open(link)
  await user.press('Connect Test Wallet')
  await user.press('Sign')
  await user.press('Yes')
  await user.reads(/only in this browser/)
}

const signersIn = async (link) => (await proposer.json(`tx status ${link}`)).signatures.signers

describe.each([
  ['at desktop size', DESKTOP],
  ['by touch', PHONE],
])('%s', (_, device) => {
  const arrive = withExtension(device)

  test('a newcomer returns a signature in four clicks, and then executes', async () => {
    const [user, { link, hash, payee }] = await Promise.all([arrive(), request()])
    const { page, wallet } = user
    await user.open(link)
    await user.reads(/a tool for Safe multisig accounts[\s\S]*Signatures: 1 of 2/)
    const panel = page.getByRole('region', { name: 'Review' })
    expect(await panel.innerText()).toContain(payee)
    expect([wallet.windows, await seriousFaults(page)]).toEqual([[], []])
    await page.evaluate(() => {
      window.keyboardRaised = false
      addEventListener('focusin', ({ target }) => (window.keyboardRaised ||= target.matches('textarea, input')))
    })

    await user.press('Connect Test Wallet')
    await user.press('Sign')
    await user.reads(/Sign this as test\?/)
    await user.sees('Sign this as test?')
    expect([wallet.windows, await panel.textContent()]).toEqual([
      ['eth_requestAccounts'],
      expect.stringContaining(hash),
    ])
    // The verdict and the sentence are in sight while the question is asked.
    const [room, summary] = [await panel.boundingBox(), await panel.locator('.summary').boundingBox()]
    expect(summary.y + summary.height).toBeLessThan(room.y + room.height)
    for (const each of await user.guide.getByRole('button').all()) {
      const { width, height } = await each.boundingBox()
      expect(Math.min(width, height)).toBeGreaterThanOrEqual(44)
    }
    await user.press('Yes')
    await user.reads(/only in this browser/)
    await user.press('Copy reply')
    await user.reads(/Copied/)
    const reply = await user.clipboard()
    expect([user.clicks, reply.split('=')[0]]).toEqual([4, `${site.url}#sig`])
    expect((await proposer.json(`tx import ${reply}`)).readyToExecute).toBe(true)

    await user.press('QR code')
    proposer.write('reply.png', await user.guide.getByRole('img').screenshot())
    expect(await signersIn('reply.png')).toContain(bob.address)

    await user.press('Execute')
    await user.press('Yes')
    await user.reads(/^Executed/)
    expect([await chain.balance(payee), await page.evaluate(() => window.keyboardRaised)]).toEqual([10n ** 18n, false])

    await user.open(link)
    await user.reads(/already executed/)
    expect(await user.offered()).toEqual(['Check again'])
  })

  test('a danger is accepted only by typing its code', async () => {
    const safe = await chain.deploySafe()
    const fields = `--to ${safe.address} --data ${encode('enableModule(address)', stranger('module'))}`
    const [user, { link }] = await Promise.all([
      arrive(),
      request({ safe, fields, flags: '--accept-risk module-enabled' }),
    ])
    await user.open(link)
    await user.press('Connect Test Wallet')
    await user.reads(/DANGER: module-enabled/)
    await user.press('Sign')
    await user.press('Enter')
    await user.reads(/not accepted: module-enabled/)
    await user.press('Sign')
    await user.guide.getByRole('textbox', { name: /Type module-enabled/ }).fill('module-enabled')
    expect([user.wallet.windows.includes(SIGN), await seriousFaults(user.page)]).toEqual([false, []])
    await user.press('Enter')
    await user.press('Yes')
    await user.reads(/only in this browser[\s\S]*2 of 2/)
  })

  test('an unknown chain is asked for, and its RPC is checked', async () => {
    const [user, { link }, other] = await Promise.all([arrive({ rpcUrl: null }), request(), startAnvil({ chainId: 5 })])
    onTestFinished(() => other.stop())
    async function give(url) {
      await user.press(/^Give an RPC URL/)
      await user.guide.getByLabel(/RPC URL for chain 31337/).fill(url)
      await user.press('Enter')
    }
    await user.open(link)
    await user.reads(/chain 31337, which is not set up/)
    await give(other.url)
    await user.reads(/That RPC serves chain 5/)
    await give(chain.url)
    await user.reads(/Signatures: 1 of 2/)
  })
})

describe('with a wallet', () => {
  const arrive = withExtension(DESKTOP)

  test('a returning signer skips Connect, finds the reply after a reload, and can push it', async () => {
    const service = await startService(chain)
    onTestFinished(() => service.stop())
    const user = await arrive({ chainFlags: `--service-url ${service.url}` })
    await user.type('wallet connect --name mine')
    const { link, hash } = await request({ owners: [alice, bob, carol] })
    await user.open(link)
    await user.reads(/1 of 3/)
    expect(await user.offered()).toEqual(['Sign'])
    await user.press('Sign')
    await user.press('Yes')
    await user.reads(/only in this browser/)

    await user.page.reload()
    await user.press('Go on with it')
    await user.reads(/already signed this/)
    await user.press('Make the reply')
    await user.press('Link for the next signer')
    await user.press('Copy link')
    await user.reads(/Copied/)
    expect((await signersIn(await user.clipboard())).toSorted()).toEqual([alice.address, bob.address].toSorted())
    await user.press('Back')
    await user.press('Push to the service')
    await user.reads(/Service has your signature/)
    expect(JSON.stringify(service.state.transactions)).toMatch(
      new RegExp(`${hash}.*${bob.address}|${bob.address}.*${hash}`),
    )
  })

  test('an account that is no owner, a No and a rejection each say so, and leave a way on', async () => {
    const [user, { link }] = await Promise.all([arrive(), request()])
    const { wallet } = user
    Object.assign(wallet, { selected: dave, user: async () => false })
    await user.open(link)
    await user.press('Connect Test Wallet')
    await user.reads(/reject/i)
    wallet.user = async (method) => method !== SIGN
    await user.press('Connect Test Wallet')
    await user.reads(`Not an owner of this Safe: ${dave.address}`)
    await user.press('Connect Test Wallet')
    await user.reads(`still offers ${dave.address}`)
    wallet.selected = bob
    await user.press('Connect Test Wallet')
    await user.press('Sign')
    await user.press('No')
    await user.reads(/Cancelled/)
    expect(wallet.windows).not.toContain(SIGN)
    await user.press('Sign')
    await user.press('Yes')
    await user.reads(/reject/i)
    wallet.user = async () => true
    await user.press('Sign')
    await user.press('Yes')
    await user.reads(/2 of 2/)
  })

  test('clicks that come too early or too late answer nothing', async () => {
    const [user, { link }] = await Promise.all([arrive(), request()])
    await user.open(link)
    await user.press('Connect Test Wallet')
    await user.button('Sign').waitFor()
    // Clicks each Yes the moment that it appears, as the second half of a double tap would.
    await user.page.evaluate(() => {
      window.yeses = []
      new MutationObserver(() => {
        const yes = [...document.querySelectorAll('.guide button')].find(({ textContent }) => textContent === 'Yes')
        if (yes && !window.yeses.includes(yes)) window.yeses.push(yes) && yes.click()
      }).observe(document.querySelector('.guide'), { childList: true, subtree: true })
    })
    await user.press('Sign')
    await user.press('No')
    await user.press('Sign')
    await user.reads(/Sign this as/)
    await user.page.evaluate(() => Object.assign(window.yeses[0], { disabled: false }).click())
    await user.press('No')
    await user.reads(/Cancelled/)
    expect([await user.page.evaluate(() => window.yeses.length), user.wallet.windows]).toEqual([
      2,
      ['eth_requestAccounts'],
    ])
  })

  test('neither a second link, a typed command nor a changed file makes Sign act on another transaction', async () => {
    const [user, first, second] = [await arrive(), await request(), await request()]
    const { page } = user
    await user.open(first.link)
    await user.press('Connect Test Wallet')
    await user.button('Sign').waitFor()
    await page.evaluate((link) => location.assign(link), second.link)
    await page.getByRole('region', { name: 'Review' }).getByText(second.payee).first().waitFor()
    await user.button('Sign').waitFor()
    await user.type('cat shared-2.link > shared.link')
    await user.reads(/The terminal is yours/)
    expect(await user.offered()).toEqual(['Back to shared-2.link'])

    await page.getByRole('tab', { name: 'Shell 1' }).click()
    await user.press('Sign')
    await user.reads(/Sign this as/)
    expect(await page.getByRole('region', { name: 'Review' }).textContent()).toContain(first.hash)
    await user.press('Yes')
    await user.press('Copy reply')
    await user.reads(/Copied/)
    expect((await proposer.json(`tx status ${await user.clipboard()}`)).safeTxHash).toBe(first.hash)
  })

  test('without an RPC it signs offline, and without a clipboard it shows the reply', async () => {
    const rpc = await proxyRpc(chain)
    const prepare = (page) =>
      page.addInitScript(() => {
        if (navigator.clipboard) navigator.clipboard.writeText = () => Promise.reject(new Error('Not allowed'))
      })
    const [user, { link }] = await Promise.all([arrive({ rpcUrl: rpc.url, prepare }), request()])
    await rpc.stop()
    await user.open(link)
    await user.reads(/could not be reviewed[\s\S]*RPC for Local/)
    await user.press('Go on offline')
    await user.reads(/Offline: nothing was simulated/)
    for (const name of ['Connect Test Wallet', 'Sign', 'Yes', 'Copy reply']) await user.press(name)
    expect(await signersIn(await user.page.getByLabel('The link').inputValue())).toContain(bob.address)
  })

  test('a reply holds the signature that came in the link, though the stored copy lacks it', async () => {
    const [user, { link, hash }, elsewhere] = await Promise.all([
      arrive(),
      request({ owners: [alice, bob, carol] }),
      machineOf(chain, bob),
    ])
    await user.type('wallet connect --name mine')
    await user.type(`tx import ${link}`)
    await elsewhere.json(`tx sign ${link}`)
    await user.open(site.url + new URL((await elsewhere.json(`tx share ${hash}`)).link).hash)
    await user.press('Make the reply')
    await user.press('Copy reply')
    await user.reads(/that you made earlier[\s\S]*Copied/)
    expect(await signersIn(await user.clipboard())).toContain(bob.address)
  })

  test("an old Safe's transaction gets its reply, though its hash is stored for another chain too", async () => {
    const [user, { link, hash }] = [
      await arrive(),
      await request({ safe: await chain.deploySafe({ version: '1.1.1' }) }),
    ]
    await user.drop(
      'twin.json',
      JSON.stringify({ ...JSON.parse((await proposer.ok(`tx export ${hash}`)).stdout), chainId: '777' }),
    )
    expect(await user.type('tx import twin.json --offline')).toContain('Imported')
    await connectAndSign(user, link)
    await user.press('Copy reply')
    await user.reads(/Copied/)
    expect(await signersIn(await user.clipboard())).toContain(bob.address)
  })

  test('a long review costs no more clicks', async () => {
    const safe = await chain.deploySafe()
    const { safeTxHash } = await proposer.json(`tx batch ${proposer.write('pay.csv', payout(80))} ${safe.id}`)
    const user = await arrive()
    await connectAndSign(user, (await proposer.json(`tx share ${safeTxHash}`)).link)
    expect(user.clicks).toBe(3)
  })
})

const payout = (rows) =>
  `token_address,receiver,amount\n${Array.from({ length: rows }, (_, row) => `,${stranger(row)},0.00${row + 1}`).join('\n')}\n`

test("a phone's ordinary browser is told how to reach a wallet", async () => {
  const [user, { link }] = await Promise.all([withoutExtension(PHONE), request()])
  await user.open(link)
  await user.reads(/browser inside your wallet app/)
  await user.press('Copy this link')
  await user.reads(/Copied/)
  expect(await user.clipboard()).toBe(link)
})

test('each extension gets a button, its name is only text, and of its accounts the owner is taken', async () => {
  const prepare = (page) =>
    page.addInitScript(
      (accounts) => {
        for (const [name, rdns] of [
          ["<b>First</b>'; clear", 'one.wallet'],
          ['Second', 'two.wallet'],
        ]) {
          const detail = { info: { name, rdns, uuid: rdns }, provider: { request: async () => accounts } }
          addEventListener('eip6963:requestProvider', () =>
            dispatchEvent(new CustomEvent('eip6963:announceProvider', { detail })),
          )
        }
      },
      [dave.address, bob.address],
    )
  const [user, { link }] = await Promise.all([withoutExtension(DESKTOP, { prepare }), request()])
  await user.open(link)
  await user.button('Connect Second').waitFor()
  expect(await user.offered()).toEqual(["Connect <b>First</b>'; clear", 'Connect Second'])
  await user.press(/^Connect <b>/)
  await user.button('Sign').waitFor()
  expect(await user.type('wallet list')).toMatch(new RegExp(`first.*${bob.address}`))
})

test('a stored key signs by its password, and the hash that was shown can be typed', async () => {
  const [user, first, second] = [await withoutExtension(), await request(), await request()]
  await user.type(`wallet import --name bob --private-key ${bob.key} --password "${PASSWORD}"`)
  await user.open(first.link)
  await user.press('Sign')
  await user.press('Yes')
  await user.guide.getByLabel(/assword/).fill(PASSWORD)
  await user.press('Enter')
  await user.reads(/only in this browser/)
  expect(await user.page.content()).not.toContain(PASSWORD)

  await user.open(second.link)
  await user.button('Sign').waitFor()
  expect(await user.type(`tx sign ${second.hash} --yes --password "${PASSWORD}"`)).toContain('2 of 2')
})

test('a reply offers to merge, and says whether it has', async () => {
  const [user, { link, hash }, signer, outsider] = await Promise.all([
    withoutExtension(),
    request({ owners: [alice, bob, carol] }),
    machineOf(chain, bob),
    machineOf(chain, dave),
  ])
  async function replyOf(machine) {
    await machine.json(`tx sign ${link} --offline`)
    return site.url + new URL((await machine.json(`tx share ${hash} --signature-only`)).link).hash
  }
  const [reply, idleReply] = await Promise.all([replyOf(signer), replyOf(outsider)])
  await user.open(reply)
  await user.reads(/not merged[\s\S]*not stored in this browser/)
  await user.type(`tx import ${link}`)

  await user.open(idleReply)
  await user.reads(`${dave.address} does not count`)
  expect(await user.offered()).not.toContain('Merge')
  await user.open(reply)
  await user.reads(`Not merged yet: the signature of ${bob.address}`)
  expect(await user.type(`tx status ${hash}`)).toContain('1 of 3')
  await user.press(/^Back to/)
  await user.press('Merge')
  await user.reads(/The reply is merged[\s\S]*2 of 3/)
  expect(await user.type(`tx status ${hash}`)).toContain('2 of 3')
})

test("a reply is offered for merging although a claim in its signer's name is stored", async () => {
  const [user, { link, hash }, signer] = await Promise.all([withoutExtension(), request(), machineOf(chain, bob)])
  const claim = {
    signer: bob.address,
    signature: `0x${bob.address.slice(2).toLowerCase().padStart(64, '0')}${'0'.repeat(64)}01`,
  }
  const file = JSON.parse((await proposer.ok(`tx export ${hash}`)).stdout)
  await user.drop('tx.json', JSON.stringify({ ...file, signatures: [...file.signatures, claim] }))
  await user.type('tx import tx.json --offline')
  await signer.json(`tx sign ${link}`)
  await user.open(site.url + new URL((await signer.json(`tx share ${hash} --signature-only`)).link).hash)
  await user.reads(`Not merged yet: the signature of ${bob.address}`)
  expect(await user.guide.innerText()).not.toContain('does not count')
  await user.press('Merge')
  await user.reads(/The reply is merged/)
  expect(await user.type(`tx status ${hash}`)).toContain('2 of 2')
})

test('a transaction dressed as a reply is not said to be merged', async () => {
  const [user, { link }] = await Promise.all([withoutExtension(), request()])
  await user.open(link.replace('#', '#sig=1.AA#'))
  await user.reads(/^Read the review before you sign/)
  await user.press('Copy this link')
  await user.reads(/Copied/)
  expect(await user.clipboard()).toBe(link)
})

test('one that has its signatures and is behind others is not offered for execution', async () => {
  const later = await request({ owners: [alice], fields: `--to ${dave.address} --value 2 --nonce 3` })
  const user = await withoutExtension()
  await user.open(later.link)
  await user.reads(/^Read the review[\s\S]*enough to execute it once the earlier nonces are used/)
  await user.open((await request({ owners: [alice] })).link)
  await user.reads(/^A Safe transaction, ready to execute/)
})

test('a damaged link and a replaced transaction say so', async () => {
  const [user, { link, safe }] = await Promise.all([withoutExtension(), request({ owners: [alice] })])
  await user.open(link.slice(0, -20))
  await user.reads(/cut off or damaged[\s\S]*send it again/)
  const rival = await request({ safe, fields: `--to ${dave.address} --value 2 --nonce 0` })
  await proposer.json(`tx execute ${rival.hash}`)
  await user.open(link)
  await user.reads(/Nothing is left to sign[\s\S]*replaced/)
})

test('a file is offered as what it holds, and a long link is copied whole from any part of it', async () => {
  const [user, { safe, hash }] = await Promise.all([withoutExtension(PHONE), request()])
  const { page } = user
  async function choose(name, content) {
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), user.press('File')])
    await chooser.setFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(content) })
  }
  await user.type(`account open ${safe.id} --name team`)
  await user.run('use team')
  await choose("-March's pay.txt", payout(70))
  await user.press('Make a transaction of the payout')
  await user.sees(/safe tx sign 0x\w{8}/)
  const [, made] = /safe tx sign (0x\w{8})/.exec(await user.screen())

  await user.start(`tx share ${made}`)
  await user.sees(/[\w-]{40}[\s\S]*>$/)
  const copied = []
  for (const end of ['last', 'first']) {
    if (end === 'first') await page.locator('.xterm textarea').press('Control+ArrowUp')
    const rows = page.locator('.xterm-rows > div').filter({ hasText: end === 'first' ? 'http://' : /^[\w-]{40,}$/ })
    const { x, y, height } = await rows[end]().boundingBox()
    await page.touchscreen.tap(x + 60, y + height / 2)
    await page.getByText('Copied the whole link').waitFor()
    copied.push(await user.clipboard())
    await user.press('Dismiss')
  }
  expect([copied[0].length > 2300, copied[1]]).toEqual([true, copied[0]])
  expect((await proposer.json(`tx status ${copied[0]}`)).safeTxHash).toMatch(made)

  await user.drop('book.csv', `address,name,chainId\n${carol.address},Carol,31337\n`)
  await user.press('Import the contacts')
  await user.sees(/New contacts:? +1/)
  await proposer.ok(`backup export -o backup.json`)
  await user.drop('old.json', readFileSync(`${proposer.home}/backup.json`))
  await user.button('Restore the backup').waitFor()
  await user.drop('notes.txt', 'Nothing of ours')
  await page.getByText('Nothing is offered').waitFor()
  await user.drop('tx.json', (await proposer.ok(`tx export ${hash}`)).stdout)
  await user.press('Review it')
  await user.reads(/Signatures: 1 of 2/)
})
