import Safe from '@safe-global/protocol-kit'
import { concat, encodeFunctionData, encodePacked, getAddress, parseAbi, parseEther, size, zeroAddress } from 'viem'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { addressOf, alice, bob, carol, dave, erin, official, startAnvil } from '../support/anvil.js'
import { contractsIn } from '../support/contracts.js'
import { flat, machineOf } from '../support/machine.js'
import { proxyRpc, refusal, sendJson, serve } from '../support/servers.js'

const { Relayer } = contractsIn('Creations')
const RECEIVER = '0x5afe7A11E7000000000000000000000000000000'
const SENTINEL = '0x0000000000000000000000000000000000000001'
const safeAbi = official('1.4.1', 'singleton').abi
const PROXY_CREATION = '0x4f51faf6c4561ff95f067657e43439f0f856d97c04d9ec9070a6199ad418e235'

let home, away, node, service, machine, relayer
/** What the first chain's node and service do in a test, in place of the usual. */
let quirk, record

async function newMachine(...people) {
  const made = await machineOf(undefined, ...people)
  await made.ok(`config chains edit eth --rpc-url ${node.url} --service-url ${service.url}`)
  await made.useChain(away)
  return made
}

beforeAll(async () => {
  ;[home, away] = await Promise.all([startAnvil({ chainId: 1 }), startAnvil()])
  node = await proxyRpc(home, { each: (call) => quirk?.(call) })
  service = await serve((_, response) => sendJson(response, record ?? { detail: 'Not found.' }, record ? 200 : 404))
  relayer = await home.deploy(Relayer)
  machine = await newMachine(alice, bob)
})
afterAll(() => [home, away, node, service].map((each) => each?.stop()))

async function under(behaviour, work) {
  ;({ quirk, record } = behaviour)
  try {
    return await work()
  } finally {
    ;[quirk, record] = []
  }
}

const toL2 = (singleton) => encodeFunctionData({ abi: parseAbi(['function setupToL2(address)']), args: [singleton] })
const walletRecipe = (version = '1.4.1') => ({
  to: addressOf('1.4.1', 'safeToL2Setup'),
  data: toL2(addressOf(version, 'singletonL2')),
})

let salts = 100n
/** A Safe on the first chain, made without the product. `via` wraps the factory's call. */
async function create({ version = '1.4.1', method = 'createProxyWithNonce', extra = [], via, ...setup } = {}) {
  const { owners = [alice.address, bob.address], threshold = 2, to = zeroAddress, data = '0x', payment = 0 } = setup
  const { handler = addressOf(version, 'fallbackHandler'), singleton = addressOf(version, 'singleton') } = setup
  const args = [owners, threshold, to, data, handler, zeroAddress, payment, RECEIVER]
  const initializer = setup.initializer ?? encodeFunctionData({ abi: safeAbi, functionName: 'setup', args })
  const salt = salts++
  const factory = addressOf(version, 'proxyFactory')
  const call = {
    abi: official(version, 'proxyFactory').abi,
    functionName: method,
    args: [singleton, initializer, ...(method === 'createProxy' ? [] : [salt]), ...extra],
  }
  if (payment) {
    const stateOverride = [{ address: singleton, code: '0x00' }]
    await home.fund(await home.client.readContract({ address: factory, ...call, stateOverride }))
  }
  const parts = { factory, singleton, initializer, salt, data: encodeFunctionData(call) }
  const { logs, transactionHash } = await home.send(via?.(parts) ?? { to: factory, data: parts.data, gas: 1_000_000n })
  const { topics, data: logged } = logs.findLast((log) => log.topics[0] === PROXY_CREATION)
  const address = getAddress(`0x${(topics[1] ?? logged).slice(26, 66)}`)
  await home.fund(address)
  const change = (functionName, ...args) => home.send({ from: address, to: address, abi: safeAbi, functionName, args })
  return { ...parts, address, transactionHash, change, add: `account add-chain eth:${address} --chain-id local` }
}

const viaRelayer = (functionName, ...args) => ({ to: relayer, abi: Relayer.abi, functionName, args })
const built = (logs) => (made) => viaRelayer('build', made.factory, made.singleton, made.initializer, made.salt, logs)
const codesOf = ({ findings }) => findings.map(({ code }) => code)
const refusing = (...methods) => ({ quirk: ({ method }) => (methods.includes(method) ? refusal('no', -32601) : null) })
const singletonAt = async (chain, address) =>
  getAddress(`0x${(await chain.client.getStorageAt({ address, slot: '0x0' })).slice(26)}`)

test('funds sent on the wrong chain to a Safe of Safe{Wallet} are moved out', async () => {
  const safe = await create(walletRecipe())
  await away.fund(safe.address, parseEther('3'))
  await machine.ok(`account open eth:${safe.address} --name treasury`)
  const { hint } = await machine.refuses(`account deploy local:${safe.address}`)
  expect(hint).toContain('`safe account add-chain treasury --chain-id local`')

  expect(await machine.json('account add-chain treasury --chain-id local')).toMatchObject({
    name: 'treasury-local',
    address: safe.address,
    eip3770: `local:${safe.address}`,
    creationTx: safe.transactionHash,
    findings: [],
  })
  const { stdout } = await machine.ok('account deploy treasury-local --yes')
  expect(flat(stdout)).toContain('the same owners and threshold on Ethereum')
  const { singleton } = JSON.parse(machine.stored()['safes.json']).safes.at(-1)
  expect([singleton, await singletonAt(away, safe.address)]).toEqual(Array(2).fill(addressOf('1.4.1', 'singletonL2')))

  const before = await away.balance(carol.address)
  const { safeTxHash } = await machine.json(`tx create treasury-local --to ${carol.address} --value 3ether`)
  await machine.json(`tx sign ${safeTxHash} --wallet bob`)
  await machine.json(`tx execute ${safeTxHash} --wallet alice`)
  expect(await away.balance(carol.address)).toBe(before + parseEther('3'))
  expect((await machine.refuses(safe.add)).error).toBe('That Safe is already deployed on Local.')
})

describe('account create --multichain', () => {
  const line = `account create --owners ${alice.address},${bob.address} --threshold 2`

  test.each(['1.4.1', '1.5.0'])("gives protocol-kit's address for the recipe on both chains (%s)", async (version) => {
    const kit = await Safe.init({
      provider: home.url,
      predictedSafe: {
        safeAccountConfig: {
          ...{ owners: [alice.address, bob.address], threshold: 2, paymentReceiver: RECEIVER },
          ...walletRecipe(version),
        },
        safeDeploymentConfig: { saltNonce: '0', safeVersion: version },
      },
    })
    const address = await kit.getAddress()
    if (version === '1.4.1') expect(address).toBe('0xE08319cBB79948Fe1d26f4e95267247294b401b5')
    for (const [prefix, chain, role] of [
      ['eth', home, 'singleton'],
      ['local', away, 'singletonL2'],
    ]) {
      const made = `${line} --multichain --chain-id ${prefix} --safe-version ${version} --name ${prefix}${version}`
      expect((await machine.json(made)).address).toBe(address)
      await machine.json(`account deploy ${prefix}${version}`)
      expect(await singletonAt(chain, address)).toBe(addressOf(version, role))
    }
  })

  test('changes no address without the flag, and says what it cannot do', async () => {
    const { address } = await machine.json(`${line} --chain-id eth --name plain --offline`)
    expect(address).toMatch(/^0xAfe2.*4777$/)
    expect(
      (await machine.refuses(`${line} --chain-id eth --name old --multichain --safe-version 1.3.0`)).exitCode,
    ).toBe(2)
    const empty = { quirk: ({ params }) => (params?.[0] === walletRecipe().to ? { result: '0x' } : null) }
    const { error } = await under(empty, () => machine.refuses(`${line} --chain-id eth --name x --multichain`))
    expect(error).toContain('safeToL2Setup')
  })

  test('what was made here is added from its record, before and after it is deployed', async () => {
    const { address } = await machine.json(`${line} --chain-id eth --name own --multichain --salt-nonce 7`)
    expect(await machine.json('account add-chain own --chain-id local')).toMatchObject({ address, source: 'record' })
    expect((await machine.ok('account remove own-local --yes')).stderr).toContain(`add-chain 1:${address}`)
    expect((await machine.run('account remove own')).stderr).toContain('--salt-nonce 7 --multichain')
    await machine.json('account deploy own')
    await machine.json(`account open eth:${address} --name own`)
    expect(await machine.json('account add-chain own --chain-id local')).toMatchObject({ address, source: 'record' })
  })
})

describe('the original owners', () => {
  const swap = (safe, previous, from, to) => safe.change('swapOwner', previous, from.address, to.address)

  test('former owners who could run the copy stop both commands until that is accepted', async () => {
    const safe = await create({ ...walletRecipe(), threshold: 1 })
    await swap(safe, SENTINEL, alice, carol)
    const { stdout } = await machine.run(`${safe.add} --yes`)
    expect(flat(stdout)).toMatch(new RegExp(`Today 1 of 2 on Ethereum: ${carol.address}.*DANGER former-owners.*alice`))
    expect((await machine.refuses(safe.add)).code).toBe('danger-not-accepted')
    await machine.json(`${safe.add} --accept-risk former-owners`)

    const deploy = `account deploy local:${safe.address}`
    expect((await machine.refuses(deploy)).code).toBe('danger-not-accepted')
    // With the first chain out of reach, what was last seen there still counts.
    expect((await machine.refuses(`${deploy} --rpc-url ${away.url}`)).code).toBe('danger-not-accepted')
    expect(await machine.json(`${deploy} --accept-risk former-owners`)).toMatchObject({ deployed: true })
  })

  test('too few former owners are a warning, until more are removed', async () => {
    const safe = await create(walletRecipe())
    await swap(safe, SENTINEL, alice, carol)
    const added = await machine.json(safe.add)
    expect(codesOf(added)).toEqual(['original-setup'])
    expect(added.findings[0].message).toContain('cannot run it without a former one')
    await swap(safe, carol.address, bob, dave)
    expect((await machine.refuses(`account deploy ${added.name}`)).code).toBe('danger-not-accepted')

    await away.send({ to: safe.factory, data: safe.data })
    expect((await machine.run(safe.add)).stderr).toMatch(/DANGER former-owners.*already deployed/s)
    expect((await machine.ok(`account deploy ${added.name}`)).stderr).toContain('DANGER former-owners')
  })

  test('the former owners of a nested Safe are a danger, whether or not it is deployed beside the copy', async () => {
    const inner = await create({ ...walletRecipe(), threshold: 1 })
    const safe = await create({ ...walletRecipe(), owners: [inner.address], threshold: 1 })
    const added = await machine.json(safe.add)
    expect(codesOf(added)).toEqual(['absent-owner'])
    await swap(inner, SENTINEL, alice, carol)
    expect((await machine.refuses(safe.add)).code).toBe('danger-not-accepted')
    await away.send({ to: inner.factory, data: inner.data })
    expect((await machine.refuses(`account deploy ${added.name}`)).code).toBe('danger-not-accepted')

    await away.send({ to: safe.factory, data: safe.data })
    const audit = `account audit eth:${safe.address}`
    expect((await machine.json(audit)).otherChains).toMatchObject([
      { status: 'different', unlikeOwners: [inner.address] },
    ])
    await swap(inner, SENTINEL, carol, alice)
    expect(await machine.json(audit)).toMatchObject({
      complete: true,
      delegatecalls: [],
      otherChains: [{ status: 'same' }],
    })
  })

  test('an audit warns of coins that former owners could reach by deploying the copy', async () => {
    const safe = await create({ ...walletRecipe(), threshold: 1 })
    const warnings = async () =>
      (await machine.json(`account audit eth:${safe.address}`)).findings.filter(
        ({ code }) => code === 'other-chain-owners',
      )
    await away.fund(safe.address)
    expect(await warnings()).toEqual([])
    await swap(safe, SENTINEL, alice, carol)
    expect(await warnings()).toMatchObject([{ message: expect.stringContaining('former owners can take them') }])
    await away.fund(safe.address, 0n)
    expect(await warnings()).toEqual([])
  })

  test("a module on a copy that someone else deployed is a danger, though its owners are today's", async () => {
    const safe = await create(walletRecipe())
    await away.send({ to: safe.factory, data: safe.data })
    expect((await machine.run(safe.add)).stderr).not.toContain('DANGER')
    await away.fund(safe.address)
    await away.send({
      from: safe.address,
      to: safe.address,
      abi: safeAbi,
      functionName: 'enableModule',
      args: [erin.address],
    })
    expect(flat((await machine.run(safe.add)).stderr)).toMatch(/DANGER former-owners.*has a module/)
  })

  test('a lower threshold, and an owner that is a contract on the first chain only, are pointed out', async () => {
    const safe = await create({ ...walletRecipe(), owners: [alice.address, relayer], threshold: 1 })
    await safe.change('changeThreshold', 2)
    const { findings } = await machine.json(safe.add)
    expect(findings).toMatchObject([
      { code: 'original-setup', message: expect.stringContaining('needs 1 of 2, not 2 of 2') },
      { code: 'absent-owner', message: expect.stringContaining(relayer) },
    ])
  })
})

describe('finding the creation', () => {
  const packed = ({ factory, data }) =>
    encodePacked(['uint8', 'address', 'uint256', 'uint256', 'bytes'], [0, factory, 0n, BigInt(size(data)), data])
  const multiSend = (made) => ({
    to: addressOf('1.4.1', 'multiSendCallOnly'),
    abi: parseAbi(['function multiSend(bytes)']),
    args: [packed(made)],
  })
  // Another Safe comes first in the bundle.
  const bundle = ({ factory, data }) =>
    viaRelayer('create', [
      concat([factory, data.replace(RECEIVER.slice(2).toLowerCase(), '1'.repeat(40))]),
      concat([factory, data]),
    ])
  const noTraces = refusing('debug_traceTransaction')

  test.each([
    ['in a MultiSend, with 1.3.0', { version: '1.3.0', via: multiSend }, noTraces],
    ['in a bundle', { via: bundle }, noTraces],
    ['with a callback', { method: 'createProxyWithCallback', extra: [zeroAddress] }, noTraces],
    ['by a contract, from the log of 1.5.0', { version: '1.5.0', via: built(true) }, noTraces],
    ['by a contract, from a trace', { via: built(false) }, {}],
    ['too long ago to be found by hash', {}, refusing('eth_getTransactionByHash', 'eth_getTransactionReceipt')],
  ])('a Safe made %s', async (_, how, behaviour) => {
    const safe = await create(how)
    const added = await under(behaviour, () => machine.json(safe.add))
    expect(added.creationTx).toBe(safe.transactionHash)
    expect(added.findings[0].message).toContain('meant for Ethereum')
    await machine.json(`account deploy ${added.name}`)
    expect(await away.client.getCode({ address: safe.address })).toBe(await home.client.getCode(safe))
  })

  test('the service is used if it is right, and passed over if it has nulls or lies', async () => {
    const [safe, other] = [await create(walletRecipe()), await create({ owners: [erin.address], threshold: 1 })]
    const recordOf = ({ singleton, initializer, salt, transactionHash }) => ({
      ...{ masterCopy: singleton, setupData: initializer, saltNonce: `${salt}`, transactionHash },
    })
    const nulls = { ...recordOf(safe), masterCopy: null, setupData: null, saltNonce: null }
    for (const [behaviour, source] of [
      [{ record: { ...recordOf(safe), masterCopy: null } }, 'service'],
      [{ record: nulls, ...refusing('eth_getLogs') }, 'transaction'],
      [{ record: recordOf(other) }, 'transaction'],
    ]) {
      const { stdout, stderr } = await under(behaviour, () => machine.ok(`${safe.add} --json`))
      expect(JSON.parse(stdout)).toMatchObject({ source, owners: [alice.address, bob.address] })
      expect(stderr.includes('does not give this address')).toBe(behaviour.record.setupData === other.initializer)
      await machine.json(`account remove local:${safe.address}`)
    }
    const { error } = await machine.refuses(`${safe.add} --creation-tx ${other.transactionHash}`)
    expect(error).toContain(`No Safe factory created ${safe.address}`)
  })

  test('a node with short log ranges and no old state is searched, and one with no logs asks for the hash', async () => {
    const safe = await create(walletRecipe())
    await home.request('anvil_mine', '0x40')
    const limited = ({ method, params }) => {
      if (method === 'eth_getCode' && params[1] !== 'latest') return refusal('missing trie node')
      const isLong = method === 'eth_getLogs' && params[0].toBlock - params[0].fromBlock >= 10
      return isLong ? refusal('block range is too wide') : null
    }
    await under(refusing('eth_getLogs'), async () => {
      expect(await machine.refuses(safe.add)).toMatchObject({
        error: expect.stringContaining('not looked for in blocks 0 to'),
        hint: expect.stringContaining('--creation-tx'),
      })
      await machine.json(`${safe.add} --creation-tx ${safe.transactionHash}`)
    })
    await machine.json(`account remove local:${safe.address}`)
    expect((await under({ quirk: limited }, () => machine.json(safe.add))).creationTx).toBe(safe.transactionHash)
  })
})

describe('what cannot be repeated is refused with the reason', () => {
  test.each([
    ['a payment', () => ({ payment: 5 })],
    ['unknown delegatecall', () => ({ to: relayer, data: '0x1234' })],
    ['unknown delegatecall', () => ({ ...walletRecipe(), data: toL2(relayer) })],
    ['salt includes the id of Ethereum', () => ({ method: 'createChainSpecificProxyWithNonce' })],
    ['plain CREATE', () => ({ version: '1.3.0', method: 'createProxy' })],
    ['is not deployed on Local', () => ({ handler: relayer })],
  ])('%s (%#)', async (reason, how) => {
    expect((await machine.refuses((await create(how())).add)).error).toContain(reason)
  })

  test('a Safe that was set up afterwards, and one whose signatures name no chain', async () => {
    const safe = await create({ initializer: '0x' })
    await safe.change('setup', [alice.address], 1, zeroAddress, '0x', zeroAddress, zeroAddress, 0, zeroAddress)
    expect((await machine.refuses(safe.add)).error).toContain('set up afterwards')
    expect((await machine.refuses(`${safe.add} --creation-tx ${safe.transactionHash}`)).error).toContain('no owners')
    const old = await home.deploySafe({ version: '1.1.1' })
    expect((await machine.refuses(`account add-chain eth:${old.address} --chain-id local`)).error).toContain('replay')
  })

  test.each([
    ['proxyFactory', 'factory', '0x00', 'has other code'],
    ['singleton', 'singleton', '0x', 'is not deployed'],
    ['singletonL2', 'L2 singleton', '0x00', 'has other code'],
    ['fallbackHandler', 'fallback handler', '0x', 'is not deployed'],
    ['safeToL2Setup', 'setup contract', '0x00', 'has other code'],
  ])('a target without the same %s', async (role, name, code, fault) => {
    const [safe, address] = [await create(walletRecipe()), addressOf('1.4.1', role)]
    const real = await away.client.getCode({ address })
    await away.request('anvil_setCode', address, code)
    const { error } = await machine.refuses(safe.add).finally(() => away.request('anvil_setCode', address, real))
    expect(error).toContain(`its ${name} ${address} ${fault} on Local`)
  })

  test('a sandbox Safe, whose keys are public', async () => {
    await machine.json('account create --chain-id sandbox --owners sandbox-alice --threshold 1 --name toy')
    expect((await machine.refuses('account add-chain toy --chain-id local')).error).toContain('sandbox')
  })

  test('the two chains given the wrong way round', async () => {
    const { address } = await create()
    expect((await machine.refuses(`account add-chain local:${address} --chain-id eth`)).hint).toContain('that has it')
  })
})
