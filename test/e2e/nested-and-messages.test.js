import { concatHex, hashMessage, hashTypedData, maxUint256, pad, parseAbi, size, toHex } from 'viem'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { alice, bob, carol, dave, startAnvil } from '../support/anvil.js'
import { call, exportOf } from '../support/calls.js'
import { flat, machineOf } from '../support/machine.js'
import { inContractOrder, PLAIN } from '../support/signing.js'

let chain, first, second
beforeAll(async () => {
  chain = await startAnvil()
  ;[first, second] = await Promise.all([machineOf(chain, alice), machineOf(chain, bob)])
})
afterAll(() => chain.stop())

test.each(['sign', 'approve'])(
  '%s --as makes the approval of an owner Safe, whose review shows what is behind the hash',
  async (act) => {
    const inner = await chain.deploySafe({ version: '1.5.0', threshold: 1 })
    const outer = await chain.deploySafe({ version: '1.3.0', owners: [inner] })
    const file = exportOf(chain, outer, call(outer.address, 'enableModule(address)', dave.address))
    const line = `tx ${act} ${first.write('outer.json', file)} --as ${inner.id}`
    expect((await first.refuses(line)).exitCode).toBe(11)
    const { stdout, stderr } = await first.ok(`${line} --accept-risk module-enabled --json`)
    const { safeTxHash, outerSafeTxHash } = JSON.parse(stdout)
    expect([outerSafeTxHash, stderr.match(/Domain Hash/g).length, stderr.includes(safeTxHash)]).toEqual([
      file.safeTxHash,
      2,
      true,
    ])

    const codes = async (machine, reference) =>
      (await machine.json(`tx review ${reference}`)).findings.map(({ code }) => code)
    expect(await codes(first, safeTxHash)).toEqual(['module-enabled', 'unknown-module'])
    expect(await codes(second, second.write('inner.json', (await first.ok(`tx export ${safeTxHash}`)).stdout))).toEqual(
      ['undecoded-call'],
    )
    for (const hash of [safeTxHash, outerSafeTxHash])
      await first.json(`tx execute ${hash} --accept-risk module-enabled`)
    expect(await outer.read('isModuleEnabled', dave.address)).toBe(true)
  },
)

test.each(['1.3.0', '1.4.1', '1.5.0'])(
  'contract signatures for a Safe %s are checked, and packed beside a key signature',
  async (version) => {
    const inners = [
      await chain.deploySafe({ version, owners: [bob] }),
      await chain.deploySafe({ version, owners: [carol] }),
    ]
    const outer = await chain.deploySafe({ version, owners: [alice, ...inners] })
    const tx = { ...PLAIN, to: dave.address, value: 1n, nonce: 0n }
    const file = exportOf(chain, outer, tx)
    const message =
      version === '1.5.0' ? file.safeTxHash : await outer.read('encodeTransactionData', ...inContractOrder(tx))
    async function signatureOf({ address }, { account }) {
      const types = { SafeMessage: [{ name: 'message', type: 'bytes' }] }
      const payload = await account.signTypedData({
        domain: { chainId: chain.chainId, verifyingContract: address },
        types,
        primaryType: 'SafeMessage',
        message: { message },
      })
      return {
        signer: address,
        signature: concatHex([pad(address), pad(toHex(65)), '0x00', pad(toHex(size(payload))), payload]),
      }
    }
    first.write('false.json', { ...file, signatures: [await signatureOf(inners[0], carol)] })
    expect((await first.refuses('tx import false.json')).code).toBe('false-signature')
    first.write('true.json', {
      ...file,
      signatures: [await signatureOf(inners[0], bob), await signatureOf(inners[1], carol)],
    })
    expect((await first.json('tx sign true.json')).currentSignatures).toBe(3)
    await second.json(`tx execute ${second.write('all.json', (await first.ok(`tx export ${file.safeTxHash}`)).stdout)}`)
    expect(await outer.read('nonce')).toBe(1n)
  },
)

test.each(['1.1.1', '1.3.0', '1.4.1', '1.5.0'])(
  "a text signed on two machines is accepted by a Safe %s's isValidSignature",
  async (version) => {
    const safe = await chain.deploySafe({ version })
    const text = '0x1234 héllo\nthere'
    const { safeMessageHash } = await first.json(['message', 'create', safe.id, '--text', text])
    await first.json(`message sign ${safeMessageHash}`)
    expect((await first.refuses(`message verify ${safeMessageHash}`)).exitCode).toBe(4)
    const exported = (await first.ok(`message export ${safeMessageHash}`)).stdout
    expect((await second.refuses('message import -', { input: exported.replace('there', 'where') })).exitCode).toBe(11)
    await second.json('message import -', { input: exported })
    const { signature } = await second.json(`message sign ${safeMessageHash.slice(0, 12)}`)

    const [type, magic] = version === '1.1.1' ? ['bytes', '0x20c13b0b'] : ['bytes32', '0x1626ba7e']
    const abi = parseAbi([`function isValidSignature(${type}, bytes) view returns (bytes4)`])
    expect(await chain.client.readContract({ address: safe.address, abi, args: [hashMessage(text), signature] })).toBe(
      magic,
    )
    expect((await first.json(['message', 'verify', safe.id, '--text', text, '--signature', signature])).valid).toBe(
      true,
    )
    expect((await first.refuses(`message verify ${safe.id} --text other --signature ${signature}`)).exitCode).toBe(11)
    expect((await second.json(`message list ${safe.id}`)).messages).toMatchObject([{ message: text }])
  },
)

test('a permit gets the approval warning, and only its signed fields are shown', async () => {
  const safe = await chain.deploySafe({ threshold: 1 })
  const Permit = ['address owner', 'address spender', 'uint256 value', 'uint256 nonce', 'uint256 deadline'].map(
    (field) => ({ type: field.split(' ')[0], name: field.split(' ')[1] }),
  )
  const message = { owner: safe.address, spender: dave.address, value: String(maxUint256), nonce: 0, deadline: 1 }
  const typed = {
    domain: { name: 'Token', chainId: 1, verifyingContract: carol.address },
    types: { Permit },
    primaryType: 'Permit',
    message,
  }
  first.write(
    'permit.json',
    JSON.stringify({ ...typed, message: { ...message, note: 'only a login' } }).replace(`"${maxUint256}"`, maxUint256),
  )
  const { stdout, stderr } = await first.ok(`message sign ${safe.id} --typed-data permit.json --json`)
  expect(JSON.parse(stdout)).toMatchObject({
    rawMessageHash: hashTypedData(typed),
    findings: [{ code: 'unlimited-approval' }, { code: 'other-chain' }],
  })
  expect([flat(stderr).includes(`Let ${dave.address} spend an UNLIMITED`), stderr.includes('only a login')]).toEqual([
    true,
    false,
  ])
  expect((await first.json(`message verify ${JSON.parse(stdout).safeMessageHash}`)).valid).toBe(true)
})
