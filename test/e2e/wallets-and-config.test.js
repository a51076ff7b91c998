import { createCipheriv, pbkdf2Sync, scryptSync } from 'node:crypto'
import { statSync } from 'node:fs'
import { join } from 'node:path'
import { keccak256 } from 'viem'
import { privateKeyToAddress } from 'viem/accounts'
import { expect, test } from 'vitest'
import { alice, bob, carol, MNEMONIC } from '../support/anvil.js'
import { createMachine, machineOf, PASSWORD } from '../support/machine.js'

/** Written from the keystore specification, without the product's code. */
function keystoreOf({ key }, kdf, kdfparams) {
  const [salt, iv] = [Buffer.alloc(32, 7), Buffer.alloc(16, 9)]
  const { n: N, r, p, c } = kdfparams
  const derived =
    kdf === 'scrypt' ? scryptSync(PASSWORD, salt, 32, { N, r, p }) : pbkdf2Sync(PASSWORD, salt, c, 32, 'sha256')
  const ciphertext = createCipheriv('aes-128-ctr', derived.subarray(0, 16), iv).update(Buffer.from(key.slice(2), 'hex'))
  const mac = keccak256(Buffer.concat([derived.subarray(16), ciphertext])).slice(2)
  const encrypted = {
    cipher: 'aes-128-ctr',
    cipherparams: { iv: iv.toString('hex') },
    ciphertext: ciphertext.toString('hex'),
    mac,
  }
  return {
    version: 3,
    Crypto: { ...encrypted, kdf, kdfparams: { ...kdfparams, dklen: 32, salt: salt.toString('hex') } },
  }
}

test('a created key rests encrypted, in a file that only its owner reads', async () => {
  const machine = createMachine()
  const { address, privateKey, type } = await machine.json('wallet create --name fresh')
  expect([privateKeyToAddress(privateKey), type]).toEqual([address, 'private-key'])
  const stored = machine.stored()['wallets.json']
  expect(stored).not.toContain(privateKey.slice(2))
  expect(JSON.parse(stored).wallets[0].envelope).toMatchObject({
    version: 1,
    cipher: 'aes-256-gcm',
    kdf: 'scrypt',
    n: 2 ** 17,
  })
  expect(statSync(join(machine.data, 'wallets.json')).mode & 0o777).toBe(0o600)
  expect(statSync(machine.data).mode & 0o777).toBe(0o700)
})

test('mnemonics and keystores import, however they were saved', async () => {
  const machine = createMachine()
  machine.write('words', Buffer.from(`\uFEFF${MNEMONIC.toUpperCase().replaceAll(' ', '\r\n')}`, 'utf16le'))
  expect((await machine.json('wallet import --name a --mnemonic-file words')).address).toBe(alice.address)
  expect(
    (await machine.refuses('wallet import --name again --mnemonic-file words --path m/44h/60h/0h/0/0')).error,
  ).toContain('already the wallet')
  machine.write('typo', MNEMONIC.replace('junk', 'test'))
  expect((await machine.refuses('wallet import --name typo --mnemonic-file typo')).error).toContain('checksum')

  const light = keystoreOf(bob, 'scrypt', { n: 8192, r: 8, p: 1 })
  machine.write('lying', { ...light, address: carol.address })
  expect((await machine.refuses('wallet import --name b --keystore lying')).error).toContain('another address')
  machine.write('huge', { ...light, Crypto: { ...light.Crypto, kdfparams: { n: 2 ** 30, r: 8, p: 1 } } })
  expect((await machine.refuses('wallet import --name b --keystore huge')).error).toContain('too much')
  expect((await machine.json(`wallet import --name b --keystore ${machine.write('foundry', light)}`)).address).toBe(
    bob.address,
  )
  machine.write('geth', keystoreOf(carol, 'pbkdf2', { c: 1000, prf: 'hmac-sha256' }))
  expect(
    (await machine.refuses('wallet import --name c --keystore geth', { env: { SAFE_WALLET_PASSWORD: 'wrong' } }))
      .exitCode,
  ).toBe(3)
  expect((await machine.json('wallet import --name c --keystore geth')).address).toBe(carol.address)
})

test('a wallet is used, renamed, given a new password, exported and removed', async () => {
  const machine = await machineOf(undefined, alice, bob)
  await machine.json('wallet switch --name bob')
  await machine.json('wallet rename bob robert')
  expect((await machine.json('wallet list')).wallets).toMatchObject([
    { name: 'alice', active: false },
    { name: 'robert', active: true },
  ])

  machine.write('new', 'another pässword\n')
  await machine.json('wallet change-password robert --new-password-file new')
  expect((await machine.refuses('wallet export robert -o out.json')).exitCode).toBe(3)
  const withFile = { env: { SAFE_WALLET_PASSWORD: '' } }
  await machine.json('wallet export robert -o out.json --password-file new', withFile)

  expect((await machine.refuses('wallet remove --name robert --yes')).error).toContain('--force')
  await machine.json(`wallet delete --address ${bob.address} --force`)
  expect(
    (await machine.json('wallet import --name back --keystore out.json --password-file new', withFile)).address,
  ).toBe(bob.address)
})

test('settings and chains change, and their secrets stay masked', async () => {
  const machine = createMachine()
  expect((await machine.json('config chains list')).chains).toHaveLength(53)
  await machine.json('config init --safe-api-key SECRET1')
  await machine.json('config set etherscan-api-key SECRET2')
  await machine.json(
    'config chains add --chain-id 1 --name Mine --short-name eth --rpc-url http://user:SECRET3@127.0.0.1:1/SECRET4?key=SECRET5',
  )
  for (const line of ['config show', 'config show --json', 'config chains list', 'config get safeApiKey']) {
    expect((await machine.ok(line)).stdout).not.toContain('SECRET')
  }
  expect((await machine.json('config chains list')).chains[0]).toEqual({
    chainId: '1',
    name: 'Mine',
    shortName: 'eth',
    currency: 'ETH',
    rpcUrl: 'http://127.0.0.1:1/…',
    rpcUrls: ['http://127.0.0.1:1/…'],
  })
  expect((await machine.refuses('config chains edit gno --short-name eth')).error).toContain('belongs to Mine')
  expect((await machine.refuses('config set safeVersion 9')).exitCode).toBe(2)
  await machine.json('config set safeVersion 1.5.0')
  expect((await machine.ok('config get safeVersion')).stdout).toBe('1.5.0\n')
  await machine.json('config chains remove eth')
  expect((await machine.json('config chains list')).chains).toHaveLength(52)
  await machine.json('config init --reset-chains')
  expect((await machine.json('config chains list')).chains[0].name).toBe('Ethereum')
})
