import { expect, test } from 'vitest'
import { createMachine } from '../support/machine.js'

// Both keys are made up, and hold nothing.
const keystore = (iv, ciphertext, kdfparams, mac) => ({
  version: 3,
  crypto: { cipher: 'aes-128-ctr', cipherparams: { iv }, ciphertext, kdf: 'scrypt', kdfparams, mac },
})
const OF_ETH_ACCOUNT = keystore(
  'cc5cdd9386e0454a532d110d3e599b82',
  '7a1e31e6ed700212dc99b96ded3ea28252ae45006118ab942e4fb4c4e66bd1c8',
  { dklen: 32, n: 262144, r: 1, p: 8, salt: '3957ab31c91f10f401f689f6c96e78fa' },
  '7482172e49366e17e9324c49627fcc826e08884de6b3d795fe22692eb801a70b',
)
const OF_ETHERS = keystore(
  '35790d0ed96e9658043b3193997d475b',
  '11c9f1f7d0a52b0dc71baec80473807c5b36bb883c250bf6ba2ca4505888068a',
  { dklen: 32, n: 1024, r: 8, p: 1, salt: 'f7fdafa45ab23164a0ab1faa5a0f94802f2b5198ea69f012d155aa34e8bbc925' },
  'f5ea953fd3e961a7c6796e8bc25b0d0bddeb4d7e450ab9e2b172f22be3436e92',
)

const importing = (machine, file, password) =>
  `wallet import --name k --keystore ${machine.write('key', file)} --keystore-password-file ${machine.write('password', password)}`

test.each([
  ['r = 1', OF_ETH_ACCOUNT, 'river stone 42', '0x5d5c99EdF529335160FF180fA141Dd4967fc00D2'],
  ['a password in NFKC', OF_ETHERS, 'portal nº 7', '0xa64C3a7dB2a92f47Bc3c0729563D8B1F351A62A4'],
])('a keystore with %s opens', async (_, file, password, address) => {
  const machine = createMachine()
  expect((await machine.json(importing(machine, file, password))).address).toBe(address)
})

test('a password that was not normalised still opens its keystore, and a wrong one opens none', async () => {
  const [from, to] = [createMachine(), createMachine()]
  const { address } = await from.json(importing(from, OF_ETHERS, 'portal nº 7'))
  await from.ok('wallet export k --output out.json --keystore-password-file password --yes')
  expect((await to.refuses(importing(to, OF_ETHERS, 'portal nº 8'))).exitCode).toBe(3)
  expect((await to.json(importing(to, from.read('out.json'), 'portal nº 7'))).address).toBe(address)
})

test.each([{ n: 2 ** 23, p: 1 }, { p: 64 }, { n: 262143 }])('the limits hold with r = 1: %j', async (change) => {
  const machine = createMachine()
  const { crypto } = OF_ETH_ACCOUNT
  const file = { version: 3, crypto: { ...crypto, kdfparams: { ...crypto.kdfparams, ...change } } }
  expect((await machine.refuses(importing(machine, file, 'river stone 42'))).exitCode).toBe(2)
})
