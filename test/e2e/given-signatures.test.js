import { hashMessage, parseSignature, serializeCompactSignature, signatureToCompactSignature, zeroAddress } from 'viem'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { alice, bob, carol, dave, erin, startAnvil } from '../support/anvil.js'
import { castKeystore, castSign } from '../support/cast.js'
import { createMachine, machineOf } from '../support/machine.js'

const CURVE_ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n
let chain, machine, keystore
beforeAll(async () => {
  chain = await startAnvil()
  machine = await machineOf(chain)
  await machine.ok('config set abiLookup false')
  keystore = await castKeystore(machine, erin)
})
afterAll(() => chain.stop())

const propose = async (safe, more = '') =>
  (await machine.json(`tx create ${safe.id} --to ${dave.address} --value 7 ${more}`)).safeTxHash
const add = (group, hash, signature, ...more) => [group, 'sign', hash, '--signature', signature, ...more]
const storedSignatures = (on, hash) =>
  JSON.parse(Object.entries(on.stored()).find(([path]) => path.includes(hash))[1]).signatures
const vOf = (signature) => Number.parseInt(signature.slice(130, 132), 16)
const withV = (signature, v) => `${signature.slice(0, 130)}${v.toString(16).padStart(2, '0')}`

/** Alice signs the typed data, Bob the hash and Carol a personal message. Gives the last result. */
async function signThreeWays(group, hash) {
  await machine.ok(`${group} export ${hash} --format eip712 -o typed.json`)
  const made = [
    [alice, await castSign(machine, alice, '--data', '--from-file', 'typed.json')],
    [bob, await castSign(machine, bob, '--no-hash', hash)],
    [carol, await castSign(machine, carol, hash)],
  ]
  let result
  for (const [index, [owner, signature]] of made.entries()) {
    result = await machine.json(add(group, hash, signature))
    expect(result).toMatchObject({ signer: owner.address, currentSignatures: index + 1 })
  }
  return result
}

test.each(['1.1.1', '1.3.0', '1.4.1', '1.5.0'])('Safe %s takes what cast signs in each way', async (version) => {
  const safe = await chain.deploySafe({ version, owners: [alice, bob, carol] })
  const hash = await propose(safe)
  expect((await signThreeWays('tx', hash)).readyToExecute).toBe(true)
  const before = await chain.balance(dave.address)
  await machine.json(`tx execute ${hash} --keystore ${keystore}`)
  expect([await safe.read('nonce'), await chain.balance(dave.address)]).toEqual([1n, before + 7n])

  const { safeMessageHash } = await machine.json(`message create ${safe.id} --text Hello`)
  const { signature } = await signThreeWays('message', safeMessageHash)
  expect(await machine.json(`message verify ${safeMessageHash}`)).toMatchObject({ valid: true, signature })
  expect(Object.keys(machine.stored())).not.toContain('wallets.json')
})

test('every spelling is stored as the Safe reads it, for either parity', async () => {
  const safe = await chain.deploySafe()
  const spellings = [
    (signature) => withV(signature, vOf(signature) - 27),
    (signature) => withV(signature, vOf(signature) + 4),
    (signature) => serializeCompactSignature(signatureToCompactSignature(parseSignature(signature))),
    (signature) => `${signature.slice(2).toUpperCase()}\r\n`,
  ]
  let nonce = 0
  for (const [index, spell] of spellings.entries()) {
    // Looks for a transaction at which the two owners' signatures have opposite parities.
    let hash, overHash, personal
    do {
      hash = await safe.read(
        'getTransactionHash',
        dave.address,
        7n,
        '0x',
        0,
        0n,
        0n,
        0n,
        zeroAddress,
        zeroAddress,
        BigInt(++nonce),
      )
      overHash = await alice.account.sign({ hash })
      personal = await bob.account.signMessage({ message: { raw: hash } })
    } while (vOf(overHash) !== 27 + (index % 2) || vOf(personal) === vOf(overHash))
    await propose(safe, `--nonce ${nonce}`)
    await machine.json(add('tx', hash, spell(overHash)))
    await machine.json(add('tx', hash, '-'), { input: spell(personal) })
    expect(storedSignatures(machine, hash)).toMatchObject([
      { signer: alice.address, signature: overHash },
      { signer: bob.address, signature: withV(personal, vOf(personal) + 4) },
    ])
  }
})

test.each(['1.3.0', '1.5.0'])('Safe %s runs a signature with the high s that a cloud KMS may give', async (version) => {
  const safe = await chain.deploySafe({ version, owners: [alice] })
  const hash = await propose(safe)
  const low = await alice.account.sign({ hash })
  const s = (CURVE_ORDER - BigInt(parseSignature(low).s)).toString(16)
  await machine.json(add('tx', hash, withV(low.slice(0, 66) + s, 55 - vOf(low))))
  await machine.json(`tx execute ${hash} --keystore ${keystore}`)
  expect(await safe.read('nonce')).toBe(1n)
})

test('typed data that names no chain is not written for the sandbox', async () => {
  const offline = createMachine()
  const made = `tx create 31337:${alice.address} --to ${dave.address} --nonce 0 --safe-version 1.1.1 --offline`
  const { safeTxHash } = await offline.json(made)
  const file = (await offline.ok(`tx export ${safeTxHash}`)).stdout
  expect(JSON.parse((await offline.ok(['tx', 'export', file, '--format', 'eip712'])).stdout).domain).toEqual({
    verifyingContract: alice.address,
  })
  const posing = createMachine()
  const refusal = await posing.refuses([
    'tx',
    'export',
    file.replaceAll('31337', `${0x5afe5afe}`),
    '--format',
    'eip712',
  ])
  expect(refusal).toMatchObject({ exitCode: 11, error: expect.stringContaining('sandbox') })
})

test('a signature that gives no owner is refused, and a near miss is named', async () => {
  const safe = await chain.deploySafe()
  const hash = await propose(safe)
  const good = await alice.account.sign({ hash })
  const inAlicesName = (v) => `0x${alice.address.slice(2).padStart(64, '0')}${'0'.repeat(64)}${v}`
  for (const [signature, hint] of [
    [await dave.account.sign({ hash }), 'Another key'],
    [await alice.account.sign({ hash: hashMessage('another') }), hash],
    [await alice.account.signMessage({ message: hash }), 'as text'],
    [withV(good, 55 - vOf(good)), 'Another key'],
    [withV(good, 37), 'last byte'],
    [inAlicesName('01'), 'Another key'],
    [inAlicesName('00'), 'Another key'],
  ]) {
    const refusal = await machine.refuses(add('tx', hash, signature))
    expect(refusal).toMatchObject({ exitCode: 11, code: 'false-signature', hint: expect.stringContaining(hint) })
  }
  const stranger = await dave.account.sign({ hash })
  expect((await machine.refuses(add('tx', hash, stranger, '--signer', dave.address))).error).toContain('not an owner')
  expect((await machine.refuses(add('tx', hash, good, '--signer', bob.address))).exitCode).toBe(11)

  const bare = await alice.account.signMessage({ message: 'Hello' })
  expect((await machine.refuses(add('message', safe.id, bare, '--text', 'Hello'))).hint).toContain('message itself')

  for (const line of [
    add('tx', hash, alice.key),
    add('tx', hash, ''),
    add('tx', hash, good + good.slice(2)),
    add('tx', hash, good, '--keystore', keystore),
    ['tx', 'sign', hash, '--signer', alice.address],
  ]) {
    const refusal = await machine.refuses(line)
    expect(refusal.exitCode).toBe(2)
    expect(JSON.stringify(refusal)).not.toContain(alice.key.slice(2, 20))
  }

  await machine.json(add('tx', hash, good))
  const again = await alice.account.signMessage({ message: { raw: hash } })
  expect((await machine.ok(add('tx', hash, again, '--yes'))).stdout).toContain('Already signed')
  expect(storedSignatures(machine, hash)).toHaveLength(1)
})

test('Safe 1.0.0 is given no personal message', async () => {
  const hash = await propose(await chain.deploySafe({ version: '1.0.0' }))
  const refusal = await machine.refuses(add('tx', hash, await castSign(machine, alice, hash)))
  expect(refusal).toMatchObject({ exitCode: 11, error: expect.stringContaining('1.0.0') })
  const { stdout } = await machine.ok(`tx export ${hash} --format eip712`)
  expect(
    (await machine.json(add('tx', hash, await castSign(machine, alice, '--data', stdout)))).currentSignatures,
  ).toBe(1)
})

test('a danger must be accepted first', async () => {
  const hash = await propose(await chain.deploySafe(), '--operation delegatecall')
  const line = add('tx', hash, await alice.account.sign({ hash }))
  const refusal = await machine.refuses(line)
  expect(refusal.code).toBe('danger-not-accepted')
  const accepted = await machine.json([...line, '--accept-risk', /--accept-risk (\S+)\./.exec(refusal.hint)[1]])
  expect(accepted.currentSignatures).toBe(1)
})

test('offline, the owners that came with it or were saved tell the form, or else --signer does', async () => {
  const safe = await chain.deploySafe()
  const hash = await propose(safe)
  const personal = await castSign(machine, alice, hash)
  const unchecked = { signer: alice.address, currentSignatures: 0, uncheckedSignatures: 1 }

  const withFile = createMachine()
  withFile.write('tx.json', (await machine.ok(`tx export ${hash}`)).stdout)
  const stranger = await castSign(machine, dave, hash)
  expect((await withFile.refuses(add('tx', 'tx.json', stranger, '--offline'))).exitCode).toBe(11)
  expect(await withFile.json(add('tx', 'tx.json', personal, '--offline'))).toMatchObject(unchecked)

  const bare = createMachine()
  await bare.ok(
    `tx create 31337:${safe.address} --to ${dave.address} --value 7 --nonce 0 --safe-version 1.4.1 --offline`,
  )
  const line = add('tx', hash, personal, '--offline')
  expect(await bare.refuses(line)).toMatchObject({ exitCode: 2, hint: expect.stringContaining('--signer') })
  expect(await bare.json([...line, '--signer', alice.address])).toMatchObject(unchecked)
  expect(vOf(storedSignatures(bare, hash)[0].signature)).toBe(vOf(personal) + 4)

  await bare.ok(`account create --chain-id eth --owners ${alice.address} --threshold 1 --name new --offline`)
  const { safeTxHash } = await bare.json(`tx create new --to ${dave.address} --nonce 0 --offline`)
  const signature = await castSign(machine, alice, safeTxHash)
  expect(await bare.json(add('tx', safeTxHash, signature, '--offline'))).toMatchObject(unchecked)
})

test("with --as, an owner Safe's approval is exported and signed", async () => {
  const inner = await chain.deploySafe({ owners: [alice] })
  const outer = await chain.deploySafe({ owners: [inner] })
  const hash = await propose(outer)
  const { stdout } = await machine.ok(`tx export ${hash} --format eip712 --as ${inner.address}`)
  const overOuter = await alice.account.sign({ hash })
  expect((await machine.refuses(add('tx', hash, overOuter, '--as', inner.address))).exitCode).toBe(11)

  const signature = await castSign(machine, alice, '--data', stdout)
  const approval = await machine.json(add('tx', hash, signature, '--as', inner.address))
  expect(approval).toMatchObject({ outerSafeTxHash: hash, safeAddress: inner.address, readyToExecute: true })
  for (const each of [approval.safeTxHash, hash]) await machine.json(`tx execute ${each} --keystore ${keystore}`)
  expect(await outer.read('nonce')).toBe(1n)
})
