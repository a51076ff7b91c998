// An extension made of MetaMask's own code signs, and the real Safe executes.
import { hashMessage, parseAbi } from 'viem'
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest'
import { addWallet } from '../../packages/platform-adapters/src/extensions/conformance.ts'
import { alice, bob, dave, startAnvil } from '../support/anvil.js'
import { launchBrowser, servePage, until, userOf } from '../support/browser.js'
import { createMachine, flat } from '../support/machine.js'
import { launchWithWallet } from '../support/metamask/browser.js'

const LINK = /http:\/\/127\.0\.0\.1:\d+\/wallet\.html#token=[\w-]{32}/
const [SWITCH, SIGN, SEND] = ['wallet_switchEthereumChain', 'eth_signTypedData_v4', 'eth_sendTransaction']

let chain, browser, plainBrowser, site, state
beforeAll(async () => {
  ;[chain, site, plainBrowser] = await Promise.all([startAnvil({ chainId: 137 }), servePage(), launchBrowser()])
  browser = await launchWithWallet(chain, [alice, bob])
  state = browser.wallet.state
})
beforeEach(() => void browser.wallet.reset())
afterAll(async () => {
  await Promise.all([browser.close(), plainBrowser.close()])
  site.stop()
  chain.stop()
})

// The two ways to a wallet. `start` gives a command's `interrupt`, and its exit code and text once it has `ended`.
async function installedProgram(context = browser.context) {
  const [machine, page] = [createMachine(), await context.newPage()]
  onTestFinished(() => page.close())
  async function start(line) {
    const { child, output, ended } = machine.start(line)
    child.stderr.on('data', function openLink() {
      const link = LINK.exec(output.stderr)?.[0]
      if (!link) return
      child.stderr.off('data', openLink)
      // A link that differs only in its fragment would not load the page again.
      void page.goto('about:blank').then(() => page.goto(link))
    })
    return {
      interrupt: () => child.kill('SIGINT'),
      ended: ended.then(({ code, stdout, stderr }) => ({ code, text: flat(stdout + stderr) })),
    }
  }
  return withChain({ start, page, machine })
}

async function staticPage(context = browser.context) {
  const page = await context.newPage()
  onTestFinished(() => page.close())
  const session = await context.newCDPSession(page)
  await session.send('Storage.clearDataForOrigin', { origin: new URL(site.url).origin, storageTypes: 'all' })
  await page.goto(site.url)
  const user = userOf(page)
  await user.sees(/safe[^\n]*>$/)
  async function start(line) {
    await user.start(line)
    return {
      interrupt: () => page.keyboard.press('Control+c'),
      ended: user
        .finished()
        .then((text) => ({ code: Number(/"exitCode": (\d+)/.exec(text)?.[1] ?? 0), text: flat(text) })),
    }
  }
  return withChain({ start, page, user })
}

async function withChain(way) {
  const run = async (line) => (await way.start(`${line} --json`)).ended
  async function ok(line) {
    const { code, text } = await run(line)
    expect(code, text).toBe(0)
    return text
  }
  const hashFrom = async (line) => /"safe\w+Hash": ?"(0x\w{64})"/.exec(await ok(line))[1]
  await ok(`config chains add --chain-id 137 --name Local --short-name local --rpc-url ${chain.url}`)
  return {
    ...way,
    run,
    ok,
    hashFrom,
    newPayment: (safe) => hashFrom(`tx create ${safe.id} --to ${dave.address} --value 1`),
  }
}

const WAYS = [
  ['the installed program', installedProgram],
  ['the page', staticPage],
]

async function newProfile() {
  const context = await plainBrowser.newContext({ viewport: { width: 1200, height: 1400 } })
  onTestFinished(() => context.close())
  return context
}

describe.each(WAYS)('from %s', (_, openWay) => {
  test.each(['1.1.1', '1.4.1'])('two accounts sign, and a Safe %s executes', async (version) => {
    const { ok, newPayment } = await openWay()
    const safe = await chain.deploySafe({ version })
    expect(await ok('wallet connect --name first')).toMatch(new RegExp(`${alice.address}", ?"type": ?"extension"`))
    const hash = await newPayment(safe)
    expect(await ok(`tx sign ${hash}`)).toContain('Confirm in Test Wallet')
    state.selected = bob
    await ok('wallet connect --name second --extension test.wallet')
    await ok(`tx sign ${hash} --wallet second`)
    expect(state.windows).toEqual(['eth_requestAccounts', SWITCH, SIGN, SIGN])
    const before = await chain.balance(dave.address)
    await ok(`tx execute ${hash} --wallet second`)
    expect([state.windows.at(-1), await safe.read('nonce')]).toEqual([SEND, 1n])
    expect(await chain.balance(dave.address)).toBeGreaterThan(before)
  })

  test('it deploys a Safe, approves, and after one rejection executes once', async () => {
    const { ok, run, newPayment } = await openWay()
    await ok('wallet connect --name own')
    const owners = `${alice.address},${bob.address}`
    const created = await ok(`account create --chain-id 137 --owners ${owners} --threshold 2 --name team`)
    const [, address] = /"address": ?"(0x\w{40})"/.exec(created)
    await ok('account deploy team')
    await chain.fund(address)
    const hash = await newPayment({ id: 'team' })
    await ok(`tx approve ${hash}`)

    Object.assign(state, { selected: bob, user: async (method) => method !== SEND })
    await ok('wallet connect --name second')
    const before = await chain.balance(address)
    expect(await run(`tx execute ${hash} --wallet second`)).toMatchObject({ code: 10 })
    expect(await chain.balance(address)).toBe(before)
    state.user = async () => true
    await ok(`tx execute ${hash} --wallet second`)
    expect(before - (await chain.balance(address))).toBe(1n)
    expect(state.windows.filter((method) => method === SEND)).toHaveLength(4)
  })

  test('the Safe accepts a message', async () => {
    const { ok } = await openWay()
    const safe = await chain.deploySafe({ owners: [alice] })
    await ok('wallet connect --name own')
    const text = await ok(`message sign ${safe.id} --text hello`)
    const [, signature] = /"signature":"(0x\w{130})"/.exec(text.replaceAll(' ', ''))
    const abi = parseAbi(['function isValidSignature(bytes32, bytes) view returns (bytes4)'])
    const args = [hashMessage('hello'), signature]
    expect(await chain.client.readContract({ address: safe.address, abi, args })).toBe('0x1626ba7e')
  })

  test('each thing in the way gets its instruction, Ctrl-C works, and only the last attempt signs', async () => {
    const { ok, run, start, newPayment } = await openWay()
    await ok('wallet connect --name own')
    const hash = await newPayment(await chain.deploySafe())
    const usual = { ...state, chainId: '0x89' }
    for (const [change, code, words] of [
      [{ user: async () => false }, 10, 'rejected in Test Wallet'],
      [{ isLocked: true, user: async () => false }, 10, 'Unlock Test Wallet'],
      [{ isLocked: 'with a window open' }, 7, 'An earlier request is still waiting'],
      [{ selected: bob }, 7, `It offers ${bob.address}`],
      [{ chainId: '0x1', chains: ['0x1'] }, 7, 'Add that network'],
      // The user picks another account while the window is open.
      [{ user: async () => Object.assign(state, { selected: bob }) }, 11, 'not its own'],
    ]) {
      Object.assign(state, usual, change)
      expect(await run(`tx sign ${hash}`)).toEqual({ code, text: expect.stringContaining(words) })
    }

    Object.assign(state, usual, { windows: [], user: () => new Promise(() => {}) })
    const { interrupt, ended } = await start(`tx sign ${hash} --json`)
    await until(() => state.windows.includes(SIGN))
    await interrupt()
    expect(await ended).toEqual({ code: 10, text: expect.stringContaining('Reject the request in Test Wallet') })

    const collected = async () => /"collected": ?(\d)/.exec(await ok(`tx status ${hash}`))[1]
    expect(await collected()).toBe('0')
    Object.assign(state, usual, { isLocked: true })
    await ok(`tx sign ${hash}`)
    expect(await collected()).toBe('1')
  })

  test('a browser with no wallet says so', async () => {
    const { run } = await openWay(await newProfile())
    expect(await run('wallet connect --name own')).toEqual({ code: 7, text: expect.stringContaining('has no wallet') })
  })
})

test('of several wallets one must be named, and a lone one stands in for one that is gone', async () => {
  const { ok, run, page, newPayment } = await installedProgram()
  const account = `async () => ['${alice.address}']`
  const other = await page.addInitScript(`(${addWallet})({ name: 'Other', rdns: 'org.other' }, ${account})`)
  expect(await run('wallet connect --name own')).toEqual({ code: 7, text: expect.stringContaining('--extension') })
  expect(await run('wallet connect --name own --extension absent')).toEqual({
    code: 7,
    text: expect.stringContaining('Test Wallet (test.wallet)'),
  })
  await ok('wallet connect --name own --extension other')
  expect([await ok('wallet list'), state.windows]).toEqual([expect.stringContaining('org.other'), []])
  await other.dispose()
  const hash = await newPayment(await chain.deploySafe())
  expect(await ok(`tx sign ${hash}`)).toContain('org.other, which was connected, is not in this browser')
})

test('closing the tab ends a request', async () => {
  const { ok, start, page, newPayment } = await installedProgram()
  await ok('wallet connect --name own')
  const hash = await newPayment(await chain.deploySafe())
  state.user = (method) => method !== SIGN || new Promise(() => {})
  const { ended } = await start(`tx sign ${hash} --yes`)
  await until(() => state.windows.includes(SIGN))
  await page.close()
  expect(await ended).toEqual({ code: 7, text: expect.stringContaining('closed or reloaded') })
})

test('with no wallet chosen, the page offers the extension, and stores none', async () => {
  const { user, ok, run, newPayment } = await staticPage()
  const hash = await newPayment(await chain.deploySafe())
  expect(await run(`tx sign ${hash}`)).toEqual({ code: 7, text: expect.stringContaining('safe wallet connect') })
  await user.start(`tx sign ${hash}`)
  await user.answer('No wallet is chosen', '')
  await user.answer('Sign this as Test Wallet', 'y', { enter: false })
  expect(await user.finished()).toContain('Signed as Test Wallet')
  expect(state.windows).toEqual(['eth_requestAccounts', SWITCH, SIGN])
  expect(await ok('wallet list')).toMatch(/"wallets": ?\[\]/)
})
