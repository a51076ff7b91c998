import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { addressOf, alice, bob, carol, official, startAnvil } from '../support/anvil.js'
import { createMachine, flat } from '../support/machine.js'

const eraVm = (version, role) => official(version, role).deployments.zksync.address
const calls = [bob, carol].map(({ address }) => ({ to: address, value: '1', data: '0x' }))

function batchFile(machine, chainId, safe = alice.address) {
  const meta = { createdFromSafeAddress: safe }
  return machine.write('batch.json', { version: '1.0', chainId: String(chainId), meta, transactions: calls })
}

async function targetOf(machine, line) {
  const { safeTxHash } = await machine.json(line)
  return JSON.parse((await machine.ok(`tx export ${safeTxHash}`)).stdout).metadata
}

describe('offline', () => {
  const batch = (machine, chainId, version) =>
    `tx batch ${batchFile(machine, chainId)} --offline --nonce 0 --safe-version ${version}`

  test('a chain that is not built in makes a batch, added or not', async () => {
    const machine = createMachine()
    const library = addressOf('1.4.1', 'multiSendCallOnly')
    expect((await targetOf(machine, batch(machine, 252, '1.4.1'))).to).toBe(library)
    await machine.useChain({ chainId: 34443, url: 'http://127.0.0.1:1' })
    expect((await targetOf(machine, batch(machine, 34443, '1.4.1'))).to).toBe(library)
    expect((await machine.refuses(batch(machine, 987654321987, '1.4.1'))).error).toContain('not known offline')
    expect((await machine.refuses(`tx batch ${batchFile(machine, 252)}`)).error).toContain('No chain is configured')
  })

  test('the build for an unknown Safe on zkSync is a guess, and is said to be', async () => {
    const machine = createMachine()
    expect(flat((await machine.ok(batch(machine, 324, '1.4.1'))).stderr)).toContain('taken to run on the EraVM')
    for (const [chainId, version] of [
      [324, '1.5.0'],
      [1, '1.4.1'],
      [50104, '1.4.1'],
    ])
      expect((await machine.ok(batch(machine, chainId, version))).stderr).not.toContain('EraVM')
  })
})

// anvil cannot run EraVM code. The EVM builds stand at the EraVM addresses, so this shows only which address is chosen.
describe.each([324, 232])('on the zkSync chain %i', (chainId) => {
  let chain
  beforeAll(async () => {
    chain = await startAnvil({ chainId })
    for (const version of ['1.3.0', '1.4.1']) {
      const roles = ['singletonL2', 'multiSendCallOnly', 'fallbackHandler', 'proxyFactory']
      for (const role of version === '1.4.1' ? [...roles, 'safeMigration'] : roles) {
        const code = await chain.client.getCode({ address: addressOf(version, role) })
        await chain.request('anvil_setCode', eraVm(version, role), code)
      }
    }
  })
  afterAll(() => chain.stop())

  async function machineWith(version, at) {
    const machine = createMachine()
    await machine.useChain(chain)
    await machine.json('config set abiLookup false')
    const safe = await chain.deploySafe({ version, singleton: at(version, 'singletonL2') })
    await machine.json(`account open ${safe.id} --name s`)
    batchFile(machine, chainId, safe.address)
    return machine
  }

  test.each([
    ['EVM', addressOf],
    ['EraVM', eraVm],
  ])('an %s Safe gets the libraries of its own build', async (_, at) => {
    const machine = await machineWith('1.4.1', at)
    for (const flags of ['', '--offline --nonce 5'])
      expect((await targetOf(machine, `tx batch batch.json s ${flags}`)).to).toBe(at('1.4.1', 'multiSendCallOnly'))
    expect((await machine.ok('tx batch batch.json s --offline --nonce 6')).stderr).not.toContain('EraVM')
    expect((await machine.json('account set-fallback-handler s official')).handler).toBe(at('1.4.1', 'fallbackHandler'))

    const older = await machineWith('1.3.0', at)
    const { safeTxHash } = await older.json('account upgrade s')
    const review = flat((await older.ok(`tx review ${safeTxHash} --offline`)).stdout)
    for (const role of ['safeMigration', 'singletonL2', 'fallbackHandler']) expect(review).toContain(at('1.4.1', role))
  })

  test('only an EVM Safe is upgraded to 1.5.0', async () => {
    expect((await (await machineWith('1.4.1', eraVm)).refuses('account upgrade s')).error).toContain(
      'runs on the EraVM',
    )
    const evm = await machineWith('1.4.1', addressOf)
    expect((await targetOf(evm, 'account upgrade s')).to).toBe(addressOf('1.5.0', 'safeMigration'))
  })

  test('a new Safe is of one build throughout', async () => {
    const machine = createMachine()
    await machine.useChain(chain)
    const create = (name) =>
      machine.json(`account create --chain-id local --owners ${alice.address} --threshold 1 --name ${name}`)
    await create('era')
    await machine.json(`config chains edit local --contract 1.4.1:singletonL2=${addressOf('1.4.1', 'singletonL2')}`)
    await create('evm')
    expect(JSON.parse(machine.stored()['safes.json']).safes.map(({ creation }) => creation)).toMatchObject(
      [eraVm, addressOf].map((at) => ({
        factory: at('1.4.1', 'proxyFactory'),
        singleton: at('1.4.1', 'singletonL2'),
        fallbackHandler: at('1.4.1', 'fallbackHandler'),
      })),
    )
  })
})
