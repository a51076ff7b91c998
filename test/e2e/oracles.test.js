import Safe from '@safe-global/protocol-kit'
import fc from 'fast-check'
import { bytesToHex, getAddress } from 'viem'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { hashTransaction } from '../../packages/core/src/safe/transaction.ts'
import { signsChainId } from '../../packages/core/src/safe/versions.ts'
import { alice, startAnvil } from '../support/anvil.js'
import { machineOf } from '../support/machine.js'
import { inContractOrder } from '../support/signing.js'

const seed = 20_261_220
const uint = fc.bigInt(0n, 2n ** 256n - 1n)
const address = fc
  .uint8Array({ minLength: 20, maxLength: 20 })
  .map((bytes) => getAddress(bytesToHex(bytes.with(0, bytes[0] | 1))))
const transactions = fc.record({
  to: address,
  value: uint,
  data: fc.uint8Array({ maxLength: 300 }).map((bytes) => bytesToHex(bytes)),
  operation: fc.constantFrom(0, 1),
  safeTxGas: uint,
  baseGas: uint,
  gasPrice: uint,
  gasToken: address,
  refundReceiver: address,
  nonce: uint,
})

// Ethereum, because it takes the other singleton, and one chain that is not Ethereum.
const chains = {}
beforeAll(async () => {
  for (const chainId of [1, 100]) chains[chainId] = await startAnvil({ chainId })
})
afterAll(() => {
  for (const chain of Object.values(chains)) chain.stop()
})

test.each(['1.0.0', '1.1.1', '1.3.0', '1.4.1', '1.5.0'])(
  "hashes for %s equal the contract's and protocol-kit's",
  async (version) => {
    const safe = await chains[1].deploySafe({ version })
    const kit = await Safe.init({ provider: chains[1].url, safeAddress: safe.address })
    for (const tx of fc.sample(transactions, { seed, numRuns: 20 })) {
      const hashes = hashTransaction({ chainId: '1', safe: safe.address, signsChainId: signsChainId(version) }, tx)
      expect(hashes.safeTxHash).toBe(await safe.read('getTransactionHash', ...inContractOrder(tx)))
      expect(hashes.safeTxHash).toBe(await kit.getTransactionHash({ data: tx }))
      expect(hashes.domainHash).toBe(await safe.read('domainSeparator'))
    }
  },
)

test.each([1, 100])("predicted addresses on chain %i equal the factory's and protocol-kit's", async (chainId) => {
  const chain = chains[chainId]
  const machine = await machineOf(chain, alice)
  const setups = fc.record({
    owners: fc.uniqueArray(address, { minLength: 1, maxLength: 6 }),
    saltNonce: uint.map(String),
    pick: fc.nat(),
  })
  for (const [index, { owners, saltNonce, pick }] of fc
    .sample(setups, { seed: seed + chainId, numRuns: 6 })
    .entries()) {
    const [threshold, safeVersion] = [1 + (pick % owners.length), ['1.3.0', '1.4.1', '1.5.0'][index % 3]]
    const created = await machine.json(
      `account create --chain-id ${chainId} --owners ${owners} --threshold ${threshold} --name s${index} --safe-version ${safeVersion} --salt-nonce ${saltNonce}`,
    )
    const kit = await Safe.init({
      provider: chain.url,
      predictedSafe: { safeAccountConfig: { owners, threshold }, safeDeploymentConfig: { saltNonce, safeVersion } },
    })
    expect(created.address).toBe(await kit.getAddress())
    const { to, data } = await kit.createSafeDeploymentTransaction()
    await chain.send({ to, data })
    expect(await machine.json(`account info s${index}`)).toMatchObject({
      deployed: true,
      owners,
      threshold,
      version: safeVersion,
    })
  }
})
