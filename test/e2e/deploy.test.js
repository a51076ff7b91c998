import { concat, encodeDeployData, encodeFunctionData, getContractAddress, pad, parseAbi, zeroHash } from 'viem'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { addressOf, alice, startAnvil } from '../support/anvil.js'
import { contractsIn } from '../support/contracts.js'
import { createMachine, flat, machineOf } from '../support/machine.js'

const DEPLOYER = '0x4e59b44847b379578588920cA78FbF26c0B4956C'
const contracts = contractsIn('Deployed')
const { OwnedByArgument } = contracts
let chain
let machine

beforeAll(async () => {
  chain = await startAnvil()
  machine = await machineOf(chain, alice)
  for (const [name, { abi, bytecode }] of Object.entries(contracts))
    machine.write(`${name}.json`, { abi, bytecode: { object: bytecode } })
})
afterAll(() => chain.stop())

const newSafe = () => chain.deploySafe({ owners: [alice] })
const codesOf = ({ findings }) => findings.map(({ code }) => code)
const read = (address, functionName) => chain.client.readContract({ address, abi: OwnedByArgument.abi, functionName })

test('it deploys at the printed address, with its arguments and value', async () => {
  const safe = await newSafe()
  const made = await machine.json(
    `tx deploy ${safe.id} --bytecode OwnedByArgument.json --arg ${safe.address} --arg vault --salt 7 --value 5wei`,
  )
  expect(made.findings).toEqual([])
  const screen = flat((await machine.ok(`tx review ${made.safeTxHash}`)).stdout)
  expect(screen).toContain(`Deploy a contract at ${made.address}`)
  expect(screen).toContain('whose code was not examined')

  const { deployed } = await machine.json(`tx execute ${made.safeTxHash} --yes`)
  expect(deployed).toEqual([made.address])
  expect([await read(made.address, 'owner'), await read(made.address, 'label')]).toEqual([safe.address, 'vault'])
  expect(await chain.balance(made.address)).toBe(5n)
  const again = await machine.refuses(
    `tx deploy ${safe.id} --bytecode OwnedByArgument.json --arg ${safe.address} --arg vault --salt 7`,
  )
  expect(again.error).toContain(`at ${made.address} already`)
})

test.each([
  ['OwnedByCaller', 'its caller'],
  ['ImmutableCaller', 'its caller'],
  ['MintsToCaller', 'its caller'],
  ['ChildForCaller', 'its caller'],
  ['OwnedByOrigin', 'tx.origin'],
  ['RenouncedRole', undefined],
])('%s: the proposer and an offline co-signer are told whom the constructor records', async (name, whom) => {
  const made = await machine.json(`tx deploy ${(await newSafe()).id} --bytecode ${name}.json`)
  const offline = await machine.json(`tx review ${made.safeTxHash} --offline`)
  for (const { findings } of [made, offline]) {
    const messages = findings.filter(({ code }) => code === 'deployer-is-owner').map(({ message }) => message)
    expect(messages).toEqual(whom ? [expect.stringContaining(`records ${whom}`)] : [])
  }
})

test('a batch may call and build on what it deploys', async () => {
  const safe = await newSafe()
  const first = encodeDeployData({ ...OwnedByArgument, args: [safe.address, 'one'] })
  const address = getContractAddress({ opcode: 'CREATE2', from: DEPLOYER, salt: zeroHash, bytecode: first })
  const calls = [
    [DEPLOYER, concat([zeroHash, first])],
    [address, encodeFunctionData({ ...OwnedByArgument, functionName: 'rename', args: ['two'] })],
    [DEPLOYER, concat([zeroHash, encodeDeployData({ ...contracts.ReadsAnother, args: [address] })])],
  ]
  const batchOf = async (chosen) => {
    const transactions = chosen.map(([to, data]) => ({ to, data, value: '0' }))
    machine.write('batch.json', { version: '1.0', chainId: '31337', meta: {}, transactions })
    const { safeTxHash } = await machine.json(`tx batch batch.json ${safe.id} --nonce 0`)
    return codesOf(await machine.json(`tx review ${safeTxHash}`))
  }
  const codes = await batchOf(calls)
  expect(codes.filter((code) => /no-code|deployer|revert/.test(code))).toEqual(['deployer-is-owner'])
  expect(await batchOf([calls[1], calls[0]])).toContain('call-to-no-code')
})

test("a salt that begins like a token's function is still a deployment", async () => {
  const data = concat([pad('0xa9059cbb', { dir: 'right' }), contracts.RenouncedRole.bytecode])
  const { safeTxHash } = await machine.json(`tx create ${(await newSafe()).id} --to ${DEPLOYER} --data ${data}`)
  const { calls } = await machine.json(`tx review ${safeTxHash}`)
  expect(calls[0].summary).toMatch(/^Deploy a contract at/)
})

test("through CreateCall the Safe is the constructor's caller, and the address is told", async () => {
  const safe = await newSafe()
  const abi = parseAbi(['function performCreate2(uint256, bytes, bytes32)'])
  const data = encodeFunctionData({ abi, args: [0n, contracts.OwnedByCaller.bytecode, zeroHash] })
  const { safeTxHash } = await machine.json(
    `tx create ${safe.id} --to ${addressOf('1.4.1', 'createCall')} --operation 1 --data ${data}`,
  )
  expect(codesOf(await machine.json(`tx review ${safeTxHash}`))).not.toContain('deployer-is-owner')
  const { deployed } = await machine.json(`tx execute ${safeTxHash} --yes`)
  expect(await read(deployed[0], 'owner')).toBe(safe.address)
})

test('every form of the same code gives the same address', async () => {
  const { abi, bytecode } = contracts.RenouncedRole
  const files = {
    'hardhat.json': { abi, bytecode },
    'solc.json': { abi, evm: { bytecode: { object: bytecode.slice(2) } } },
    'jq.txt': `"${bytecode}"\n`,
    'chat.json': `\`\`\`json\n${JSON.stringify({ abi, bytecode })}\n\`\`\`\n`,
    'chat.txt': `\`\`\`\n${bytecode}\n\`\`\``,
    'plain.bin': bytecode.slice(2),
    'windows.txt': Buffer.from(`\ufeff${bytecode}\r\n`, 'utf16le'),
  }
  const expected = getContractAddress({ opcode: 'CREATE2', from: DEPLOYER, salt: zeroHash, bytecode })
  const { id } = await newSafe()
  for (const given of [bytecode, ...Object.entries(files).map(([name, content]) => machine.write(name, content))])
    expect((await machine.json(`tx deploy ${id} --bytecode ${given}`)).address).toBe(expected)
})

test.each([
  [{ abi: [], bytecode: '0x' }, '', 'has no creation code'],
  [{ abi: [], bytecode: `0x73__$${'a'.repeat(34)}$__63` }, '', 'not linked'],
  [{ abi: [] }, '', 'holds no creation code'],
  ['0x600', '', 'odd number'],
  ['contract A {}', '', 'neither hex nor an artifact'],
  ['0x6000', '--arg 1', 'does not tell the types'],
  [OwnedByArgument, '', 'takes 2 arguments, not 0'],
])('bad code %# is refused by its cause', async (content, more, cause) => {
  machine.write('bad', content)
  expect((await machine.refuses(`tx deploy ${(await newSafe()).id} --bytecode bad ${more}`)).error).toContain(cause)
})

test("the sandbox's deployer works as anvil's does", async () => {
  const player = createMachine()
  await player.ok('demo')
  const { bytecode } = contracts.RenouncedRole
  const { safeTxHash, address } = await player.json(`tx deploy demo --bytecode ${bytecode} --nonce 1`)
  await player.ok(`tx sign ${safeTxHash} --wallet sandbox-alice --yes`)
  await player.ok(`tx execute ${safeTxHash} --wallet sandbox-bob --yes`)
  expect((await player.refuses(`tx deploy demo --bytecode ${bytecode}`)).error).toContain(`at ${address} already`)
})
