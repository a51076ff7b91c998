import { readFileSync } from 'node:fs'
import { mnemonicToAccount } from 'viem/accounts'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { alice, bob, dave, MNEMONIC, startAnvil } from '../support/anvil.js'
import { createMachine, flat, machineOf } from '../support/machine.js'
import {
  ACCOUNT_CODES,
  codeInPicture,
  codesOnScreen,
  partsOf,
  pictureOf,
  QrDevice,
} from '../support/qr-wallet/device.js'
import { startService } from '../support/service.js'
import { KEYS, openTerminal, pasted } from '../support/terminal.js'

const [ACCOUNT] = partsOf(ACCOUNT_CODES.keystone())
const device = new QrDevice()
let chain, machine

async function machineWithDevice(node) {
  const own = await machineOf(node)
  await own.json(`wallet import-qr ${ACCOUNT} --name keystone`)
  return own
}

beforeAll(async () => {
  chain = await startAnvil()
  machine = await machineWithDevice(chain)
})
afterAll(() => chain.stop())

const newPayment = async (safe, more = '') =>
  (await machine.json(`tx create ${safe.id} --to ${dave.address} --value 1 ${more}`)).safeTxHash

async function replyTo(line, options) {
  const { stdout } = await machine.ok(`${line} --format ur`)
  return device.sign(() => stdout.trim().split('\n'), options)
}

describe('wallet import-qr', () => {
  test.each([
    ['keystone', 0, "m/44'/60'/0'/0/0"],
    ['keystone', 7, "m/44'/60'/0'/0/7"],
    ['airGap', 1, "m/44'/60'/0'/0/1"],
    ['ledgerLegacy', 2, "m/44'/60'/0'/2"],
    ['ledgerLive', 2, "m/44'/60'/2'/0/0"],
  ])('of the code for %s it takes account %i, and stores no extended key', async (kind, index, path) => {
    const own = createMachine()
    const { address } = mnemonicToAccount(MNEMONIC, { path })
    const made = await own.json(`wallet import-qr ${partsOf(ACCOUNT_CODES[kind]())} --name cold --index ${index}`)
    expect(made).toMatchObject({ name: 'cold', type: 'qr', address, path })
    const [stored] = JSON.parse(own.stored()['wallets.json']).wallets
    expect(Object.keys(stored).sort()).toEqual(['address', 'createdAt', 'fingerprint', 'name', 'path', 'type'])
  })

  test('reads pictures, a wrapped file, and mixed parts alone in any order', async () => {
    const item = ACCOUNT_CODES.keystone()
    const ways = [
      (own) => partsOf(item, { size: 70 }).map((part, at) => own.write(`${at}.png`, pictureOf(part))),
      (own) => [own.write('code.txt', `\uFEFF"${ACCOUNT.toLowerCase().replace(/.{60}/g, '$&\r\n')}"\r\n`)],
      (own) => [own.write('chat.txt', `\`\`\`text\n> “${ACCOUNT.replace(/.{60}/g, '$&\u200b\n> ')}”\n\`\`\`\n`)],
      () => partsOf(item, { size: 20, skip: 50, count: 25 }).reverse(),
    ]
    for (const way of ways) {
      const own = createMachine()
      expect((await own.json(['wallet', 'import-qr', ...way(own), '--name', 'cold'])).address).toBe(alice.address)
    }
  })

  test.each([
    ['a private key', () => partsOf(ACCOUNT_CODES.privateKey()), 'private key'],
    ['a master key', () => partsOf(ACCOUNT_CODES.master()), 'private key'],
    ['a key in hex', () => [alice.key], 'neither'],
    ['a Bitcoin account', () => partsOf(ACCOUNT_CODES.bitcoin()), 'no Ethereum account'],
    ['a cut code', () => [ACCOUNT.slice(0, -2)], 'damaged'],
    ['too few parts', () => partsOf(ACCOUNT_CODES.keystone(), { size: 50 }).slice(1), 'lacks at least 1 more part'],
    ['two codes', () => [ACCOUNT, ...partsOf(ACCOUNT_CODES.airGap())], 'two different'],
    ['an account that it lacks', () => [...partsOf(ACCOUNT_CODES.ledgerLive()), '--index', '3'], 'no account 3'],
  ])('refuses %s, and does not repeat it', async (_, given, words) => {
    const failure = await createMachine().refuses(['wallet', 'import-qr', ...given(), '--name', 'cold'])
    expect([failure.exitCode, failure.error]).toEqual([2, expect.stringContaining(words)])
    expect(JSON.stringify(failure).toLowerCase()).not.toContain(given()[0].slice(-30).toLowerCase())
  })

  test('in the shell it offers the accounts, and keeps the code out of history', async () => {
    const own = createMachine()
    const shell = openTerminal(own, 'shell')
    await shell.waitFor('safe>')
    shell.type(`${pasted(`wallet import-qr ${ACCOUNT} --name cold`)}\r`)
    await shell.answer('Which account', KEYS.down + KEYS.enter)
    await shell.waitFor(/imported successfully.*safe>/s)
    shell.type(`${pasted(`tx import ${ACCOUNT}`)}\r`)
    await shell.waitFor(/and no transaction.*safe>/s)
    shell.type(KEYS.ctrlD)
    await shell.ended
    expect(JSON.stringify(own.stored())).toContain(bob.address)
    expect(JSON.stringify(own.stored())).not.toMatch(/ur:/i)
  })
})

describe('without a terminal', () => {
  test.each(['1.1.1', '1.4.1'])('two steps give a signature that a Safe %s executes', async (version) => {
    const safe = await chain.deploySafe({ owners: [alice], version })
    const hash = await newPayment(safe)
    const [reply] = partsOf(await replyTo(`tx export ${hash}`))
    const { typed, ...request } = device.requests.at(-1)
    expect(request).toEqual({ kind: 2, chainId: 31337, hash, address: alice.address.toLowerCase() })
    expect(typed.message).toMatchObject({ value: '1', operation: '0', nonce: '0' })
    expect((await machine.json(`tx sign ${hash} --signature ${reply}`)).signer).toBe(alice.address)
    const sender = await machineOf(chain, dave)
    await sender.json(`tx execute ${sender.write('tx.json', (await machine.ok(`tx export ${hash}`)).stdout)}`)
    expect(await safe.read('nonce')).toBe(1n)
  })

  test('a message goes out and comes back in pictures', async () => {
    const safe = await chain.deploySafe({ owners: [alice] })
    const { safeMessageHash: hash } = await machine.json(`message create ${safe.id} --text hello`)
    const { files } = await machine.json(`message export ${hash} --format ur -o request.png`)
    const reply = await device.sign(() => files.map((file) => codeInPicture(readFileSync(`${machine.home}/${file}`))))
    await machine.json(`message sign ${hash} --signature ${machine.write('reply.png', pictureOf(partsOf(reply)[0]))}`)
    expect((await machine.json(`message verify ${hash}`)).valid).toBe(true)
  })

  test("another request's reply, another key's and a damaged one are each refused by name", async () => {
    const safe = await chain.deploySafe({ owners: [alice] })
    const [hash, other] = [await newPayment(safe), await newPayment(safe)]
    const [good] = partsOf(await replyTo(`tx export ${hash}`))
    const [foreign] = partsOf(await replyTo(`tx export ${hash}`, { signWith: "m/44'/60'/0'/0/9" }))
    const refusal = async (to, reply) => {
      const { exitCode, error } = await machine.refuses(`tx sign ${to} --signature ${reply}`)
      return `${exitCode} ${error}`
    }
    expect(await refusal(other, good)).toBe('11 That is the reply to another request.')
    expect(await refusal(hash, foreign)).toMatch(/^11 The signature was not made by an owner/)
    expect(
      await refusal(
        hash,
        good.replace(/(?<=^.{90})../, (pair) => (pair === 'AE' ? 'AD' : 'AE')),
      ),
    ).toMatch(/^2 .*damaged/)
    expect(await refusal(hash, ACCOUNT)).toMatch(/^2 .*no signature/)
  })

  test("an owner Safe's approval is signed with --as, from a file of any name", async () => {
    const inner = await chain.deploySafe({ owners: [alice] })
    const line = `${await newPayment(await chain.deploySafe({ owners: [inner] }))} --as ${inner.address}`
    const [reply] = partsOf(await replyTo(`tx export ${line}`))
    const { safeTxHash } = await machine.json(`tx sign ${line} --signature ${machine.write('reply', reply)}`)
    expect(safeTxHash).toBe(device.requests.at(-1).hash)
  })

  test('a danger must still be accepted, and one step points to the two', async () => {
    const hash = await newPayment(await chain.deploySafe({ owners: [alice] }), '--operation delegatecall')
    const [reply] = partsOf(await replyTo(`tx export ${hash}`))
    expect((await machine.refuses(`tx sign ${hash} --signature ${reply}`)).code).toBe('danger-not-accepted')
    expect(await machine.refuses(`tx sign ${hash}`)).toMatchObject({
      exitCode: 7,
      hint: expect.stringContaining('--format ur'),
    })
    expect((await machine.refuses(`tx export ${hash} --format ur --wallet sandbox-bob`)).exitCode).toBe(7)
  })

  test("tx import names the commands that take a device's picture", async () => {
    const { hint } = await machine.refuses(`tx import ${machine.write('account.png', pictureOf(ACCOUNT))}`)
    expect(hint).toContain('wallet import-qr')
  })

  test('a request that is too large is refused', async () => {
    const hash = await newPayment(await chain.deploySafe(), `--data 0x${'ab'.repeat(50_000)}`)
    expect(await machine.refuses(`tx export ${hash} --format ur`)).toMatchObject({
      exitCode: 7,
      hint: expect.stringContaining('--split'),
    })
  })
})

describe('on a terminal', () => {
  /** Scans the animation, and stops it. */
  async function scan(terminal, options) {
    await terminal.waitFor('Scan this with the device')
    // The Enter that follows a "y", and a mouse wheel, leave the code where it is.
    terminal.type(KEYS.enter + KEYS.up)
    const reply = await device.sign(() => codesOnScreen(terminal.screen()), options)
    terminal.type(' ')
    return partsOf(reply)[0]
  }
  async function giveReply(terminal, text) {
    await terminal.answer('Once the device has signed', KEYS.enter)
    await terminal.answer('Paste its text', pasted(text) + KEYS.enter)
  }

  test.each([
    ['typed', 11155111, [], 4],
    ['legacy', 137, ['--hardfork', 'berlin'], 1],
  ])('it deploys, and signs and executes, with %s transactions on chain %i', async (_, chainId, args, kind) => {
    const node = await startAnvil({ chainId, args })
    const own = await machineWithDevice(node)
    const { address } = await own.json(
      `account create --chain-id ${chainId} --owners keystone --threshold 1 --name team`,
    )
    await node.fund(address)
    const { length } = device.requests
    async function run(line) {
      const terminal = openTerminal(own, `${line} --yes`, { columns: 100, rows: 45 })
      await giveReply(terminal, await scan(terminal))
      expect(await terminal.ended, terminal.screen()).toBe(0)
    }
    await run('account deploy team')
    const { safeTxHash } = await own.json(`tx create team --to ${dave.address} --value 1`)
    for (const act of ['sign', 'execute']) await run(`tx ${act} ${safeTxHash}`)
    expect(device.requests.slice(length).map((request) => request.kind)).toEqual([kind, 2, kind])
    expect((await own.json('account info team')).nonce).toBe('1')
    node.stop()
  })

  test('it approves with a raised fee, and signs for the service', async () => {
    const [node, own] = [await startAnvil(), createMachine()]
    const service = await startService(node)
    await own.useChain(node, `--service-url ${service.url}`)
    await own.json(`wallet import-qr ${ACCOUNT} --name keystone`)
    const { id } = await node.deploySafe()
    async function signed(line) {
      const terminal = openTerminal(own, `${line} --yes`, { columns: 100, rows: 45 })
      await giveReply(terminal, await scan(terminal))
      return terminal
    }
    const delegating = await signed(`delegate add ${id} --address ${dave.address}`)
    expect([await delegating.ended, device.requests.at(-1).chainId]).toEqual([0, 31337])
    expect(flat(delegating.screen())).toContain(`chainId 31337 delegateAddress ${dave.address}`)

    const { safeTxHash } = await own.json(`tx create ${id} --to ${dave.address} --value 1`)
    await node.request('evm_setAutomine', false)
    const slow = await signed(`tx approve ${safeTxHash}`)
    await slow.waitFor('Sent')
    slow.type(KEYS.ctrlC)
    await slow.ended
    const faster = await signed(`tx approve ${safeTxHash} --speed-up`)
    await faster.waitFor(/Sent +0x/)
    await node.request('evm_mine')
    expect(await faster.ended, faster.screen()).toBe(0)
    for (const each of [service, node]) each.stop()
  })

  test.each([
    [{ rows: 19 }, true],
    [{ columns: 36 }, true],
    [{ columns: 37, rows: 21 }, false],
  ])('a terminal of %o is told if the code does not fit', async (size, isTooSmall) => {
    const hash = await newPayment(await chain.deploySafe())
    const terminal = openTerminal(machine, `tx export ${hash} --format ur`, size)
    await terminal.waitFor('Scan this')
    expect([terminal.screen().includes('does not fit'), codesOnScreen(terminal.screen()).length]).toEqual(
      isTooSmall ? [true, 0] : [false, 1],
    )
    terminal.type(' ')
    expect(await terminal.ended).toBe(0)
  })

  test('at 80 by 24, a wrong reply is asked for again, and the hashes stay in sight', async () => {
    const safe = await chain.deploySafe({ owners: [alice] })
    const [hash, other] = [await newPayment(safe), await newPayment(safe)]
    const [stale] = partsOf(await replyTo(`tx export ${other}`))
    const terminal = openTerminal(machine, `tx sign ${hash} --yes`, { rows: 24 })
    const reply = await scan(terminal)
    await giveReply(terminal, stale)
    await terminal.waitFor('reply to another request')
    await giveReply(terminal, machine.write('reply.png', pictureOf(reply)))
    expect(await terminal.ended).toBe(0)
    expect(flat(terminal.screen())).toMatch(new RegExp(`verifyingContract ${safe.address} .*SafeTxHash ${hash}`))
  })

  test("another key's signature is thrown away, and Ctrl-C ends the animation", async () => {
    const hash = await newPayment(await chain.deploySafe({ owners: [alice] }))
    const [forged, stopped] = [1, 2].map(() =>
      openTerminal(machine, `tx sign ${hash} --yes`, { columns: 100, rows: 45 }),
    )
    await giveReply(forged, await scan(forged, { signWith: "m/44'/60'/0'/0/9" }))
    await stopped.waitFor('Scan this')
    stopped.type(KEYS.ctrlC)
    expect([await forged.ended, await stopped.ended]).toEqual([11, 10])
    expect(JSON.parse((await machine.ok(`tx export ${hash}`)).stdout).signatures).toEqual([])
  })
})
