import { hashMessage, hashTypedData, maxUint256, parseAbi, zeroAddress } from 'viem'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { addressOf, alice, bob, startAnvil } from '../support/anvil.js'
import { batch, call, exportOf, stranger } from '../support/calls.js'
import { deployToken } from '../support/contracts.js'
import { flat, machineOf } from '../support/machine.js'

let chain, machine, cosigner, safe, token
beforeAll(async () => {
  chain = await startAnvil()
  ;[machine, cosigner] = await Promise.all([machineOf(chain, alice), machineOf(chain, bob)])
  safe = await chain.deploySafe()
  token = await deployToken(chain, safe.address)
})
afterAll(() => chain.stop())

const codesOf = ({ findings }) => findings.map(({ code }) => code)
const propose = (...flags) => machine.json(['message', 'sign', safe.id, '--on-chain', '--nonce', 0, ...flags])
const exported = async ({ safeTxHash }) => JSON.parse((await machine.ok(`tx export ${safeTxHash}`)).stdout)

const permitFor = (spender) => ({
  primaryType: 'Permit',
  types: {
    Permit: ['address owner', 'address spender', 'uint256 value', 'uint256 nonce', 'uint256 deadline'].map((field) => {
      const [type, name] = field.split(' ')
      return { name, type }
    }),
  },
  domain: { name: 'Test', chainId: chain.chainId, verifyingContract: token.address },
  message: { owner: safe.address, spender, value: `${maxUint256}`, nonce: '0', deadline: `${maxUint256}` },
})

test.each(['1.0.0', '1.1.1', '1.3.0', '1.4.1', '1.5.0'])('a Safe %s accepts it once executed', async (version) => {
  const { id, address } = await chain.deploySafe({ version, threshold: 1 })
  const [type, magic] = version < '1.3.0' ? ['bytes', '0x20c13b0b'] : ['bytes32', '0x1626ba7e']
  const abi = parseAbi([`function isValidSignature(${type}, bytes) view returns (bytes4)`])
  const ask = (text) => chain.client.readContract({ address, abi, args: [hashMessage(text), '0x'] })
  const made = await machine.json(`message sign ${id} --text yes --on-chain`)
  expect(made).toMatchObject({ nonce: '0', rawMessageHash: hashMessage('yes') })
  await expect(ask('yes')).rejects.toThrow()

  const { stdout } = await machine.ok(`tx execute ${made.safeTxHash} --yes`)
  expect(stdout).toContain('| yes')
  expect(stdout).not.toMatch(/undecoded-call|DANGER /)
  expect(await ask('yes')).toBe(magic)
  await expect(ask('no')).rejects.toThrow()
  expect(await machine.json(`message verify ${made.safeMessageHash}`)).toMatchObject({ valid: true, signature: '0x' })
  expect((await machine.ok(`message sign ${made.safeMessageHash} --on-chain`)).stderr).toContain('already accepts')
})

test('a co-signer sees the message, from a file or a link, and offline', async () => {
  const text = 'I vote for Option 2\n\u001b[2J'
  const made = await propose('--text', text)
  const { link } = await machine.json(`tx share ${made.safeTxHash}`)
  const file = cosigner.write('vote.json', await exported(made))
  for (const source of [link, file]) {
    const { messages } = await cosigner.json(['tx', 'review', source, '--offline'])
    expect(messages).toMatchObject([{ message: text, safeMessageHash: made.safeMessageHash }])
  }
  await cosigner.ok(`tx import ${file}`)
  const { stdout } = await cosigner.ok(`tx sign ${made.safeTxHash} --yes`)
  expect(stdout).toContain('| I vote for Option 2')
  expect(stdout).not.toContain('\u001b')
  expect(JSON.parse((await cosigner.ok(`tx export ${made.safeTxHash}`)).stdout).signedMessage).toBe(text)
})

test('another message is refused, and a missing one is unknown', async () => {
  const file = await exported(await propose('--typed-data', machine.write('p.json', permitFor(stranger('spender')))))
  const swapped = cosigner.write('swapped.json', { ...file, signedMessage: 'Hello' })
  expect(await cosigner.refuses(`tx import ${swapped}`)).toMatchObject({ code: 'false-hash' })
  const stripped = await cosigner.json(
    `tx review ${cosigner.write('bare.json', { ...file, signedMessage: undefined })}`,
  )
  expect([stripped.messages, codesOf(stripped)]).toEqual([undefined, expect.arrayContaining(['undecoded-call'])])
  const whole = await cosigner.json(`tx review ${cosigner.write('whole.json', file)}`)
  expect(codesOf(whole)).toContain('unlimited-approval')
  expect(codesOf(whole)).not.toContain('undecoded-call')
  expect(codesOf(whole)).not.toContain('lookalike-address')
})

test('a danger in the message stops the signing of the transaction', async () => {
  const permit = permitFor(`${bob.address.slice(0, 8)}${'0'.repeat(28)}${bob.address.slice(-6)}`.toLowerCase())
  const made = await propose('--typed-data', machine.write('p.json', permit))
  expect(made.rawMessageHash).toBe(hashTypedData(permit))
  expect((await machine.refuses(`tx sign ${made.safeTxHash}`)).error).toContain('lookalike-address')
})

test('a stored message is shown for a call that was made elsewhere, and vouches for no other', async () => {
  await machine.ok(`message create ${safe.id} --text stored`)
  const signing = (text) => ({
    ...call(addressOf('1.4.1', 'signMessageLib'), 'signMessage(bytes)', hashMessage(text)),
    operation: 1,
  })
  const both = batch([signing('stored'), signing('other')], addressOf('1.4.1', 'multiSend'))
  const review = await machine.json(`tx review ${machine.write('both.json', exportOf(chain, safe, both))}`)
  expect(review.messages).toMatchObject([{ call: '1', message: 'stored' }])
  expect(review.findings.filter(({ code }) => code === 'undecoded-call')).toMatchObject([{ call: '2' }])
})

test('it says what cannot work', async () => {
  const line = `message sign ${safe.id} --text a`
  expect((await machine.refuses(`${line} --on-chain --signature 0x00`)).error).toContain('--signature')
  expect((await machine.refuses(`${line} --nonce 3`)).hint).toContain('--on-chain')
  const bare = await chain.deploySafe()
  await bare.change('setFallbackHandler', zeroAddress)
  expect(flat((await machine.ok(`message sign ${bare.id} --text a --on-chain`)).stderr)).toContain(
    'no fallback handler',
  )
})
