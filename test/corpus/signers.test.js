import { bytesToHex, getAddress, parseTransaction } from 'viem'
import { describe, expect, test } from 'vitest'
import { readAccounts } from '../../packages/core/src/formats/ur/account.ts'
import { crc32, toBytewords } from '../../packages/core/src/formats/ur/bytewords.ts'
import { decodeCbor, encodeCbor } from '../../packages/core/src/formats/ur/cbor.ts'
import { fountainOf } from '../../packages/core/src/formats/ur/fountain.ts'
import { fragmentsIn } from '../../packages/core/src/formats/ur/fragment-choice.ts'
import { readSignReply, writeSignRequest } from '../../packages/core/src/formats/ur/signing.ts'
import { codesOf, readUr } from '../../packages/core/src/formats/ur/ur.ts'
import { hashTyped } from '../../packages/core/src/safe/transaction.ts'
import { readFeatures } from '../../packages/core/src/signers/trezor/features.ts'
import * as messages from '../../packages/core/src/signers/trezor/messages.ts'
import { packetsOf } from '../../packages/core/src/signers/trezor/packets.ts'
import { ReadFields } from '../../packages/core/src/signers/trezor/protobuf.ts'
import { corpusJson } from '../support/corpus.js'
import { packetsFor } from '../support/trezor/device.js'
import { Firmware, pack, unpack } from '../support/trezor/firmware.js'

const hex = (bytes) => Buffer.from(bytes).toString('hex')
const bytesOf = (digits) => new Uint8Array(Buffer.from(digits, 'hex'))

describe('UR', () => {
  const { bytewords, crc32: checked, fragmentChoice, encoder } = corpusJson('signers', 'ur-published.json')
  const { published, generated } = corpusJson('signers', 'erc4527.json')

  test('the words, the checksum, the choice of fragments and the parts are the published ones', () => {
    const all = Uint8Array.from(bytewords.keys())
    expect(toBytewords(all).slice(0, 512)).toBe(bytewords.map((word) => word[0] + word[3]).join(''))
    expect(crc32(Buffer.from(checked.text)).toString(16)).toBe(checked.hex)
    const { fragments, checksum, indexesFromPart1 } = fragmentChoice
    const chosen = (_, at) =>
      fragmentsIn(at + 1, fragments, checksum)
        .sort((a, b) => a - b)
        .join(' ')
    expect(indexesFromPart1.map(chosen)).toEqual(indexesFromPart1)
    const { part } = fountainOf(bytesOf(encoder.message), encoder.maxFragmentLength)
    expect(encoder.partsCbor.map((_, at) => hex(encodeCbor(Object.values(part(at + 1)))))).toEqual(encoder.partsCbor)
  })

  test.each(published)('published code %# is read and written', ({ ur, cbor }) => {
    const read = readUr([ur])
    expect([hex(read.cbor), codesOf(read, 1000).code(1)]).toEqual([cbor, ur.toUpperCase()])
  })

  test.each(generated.cases)(
    'our request is that of the codecs but for its id: $name',
    ({ digest, request, reply }) => {
      const account = readAccounts(readUr([generated.account.ur])).at(0)
      expect(account.address).toBe(generated.address)
      const theirs = decodeCbor(readUr(request.parts?.toReversed() ?? [request.ur]).cbor)
      const kind = { 1: 'legacy', 2: 'typedData', 4: 'eip1559' }[theirs.get(3)]
      const ours = hex(writeSignRequest({ kind, data: theirs.get(2), chainId: theirs.get(4), digest }, account).cbor)
      // The id comes first, and the name of the asker last.
      expect(ours.slice(42, -10)).toBe(request.cbor.slice(42, ours.length - 10))
      expect(bytesToHex(readSignReply(readUr([reply.ur])).signature)).toBe(reply.signature)
    },
  )
})

function requestOf({ types, primaryType, domain, message }) {
  const structOf = (name, values) => ({
    name,
    fields: types[name].map((field) => ({
      ...field,
      value: field.type.startsWith('uint') ? BigInt(values[field.name]) : values[field.name],
    })),
  })
  return {
    domain: structOf('EIP712Domain', domain),
    message: structOf(primaryType, primaryType === 'EIP712Domain' ? domain : message),
  }
}

describe("the recording of a Model One's firmware", () => {
  const { cases } = corpusJson('signers', 'trezor-one-recording.json')
  const PATH = "m/44'/60'/0'/0/0"
  /** Wiping, loading and locking prepared the next case. */
  const recorded = ({ messages: all }) => {
    const end = all.findIndex(({ from, type }) => from === 'host' && [5, 13, 24].includes(type))
    return end < 0 ? all : all.slice(0, end)
  }
  const gist = (type, payload) =>
    type === 3 ? `failure ${unpack(payload)[1]}` : type === 17 ? 'features' : `${type} ${hex(payload)}`

  test('the double gives every reply that it gave, but for the number of button requests', async () => {
    const double = new Firmware()
    for (const each of cases) {
      const { name } = each
      double.isSetUp = !name.includes('not set up')
      double.user = () => (name.includes('Cancel') ? undefined : !name.includes('rejected'))
      if (name === 'wrong PIN') Object.assign(double, { pin: '1234', hasPassphrase: true, session: undefined })
      if (name.includes('resumed')) double.session.id = unpack(bytesOf(each.messages[0].payload))[1][0]
      double.matrix = each.messages.find(({ matrix }) => matrix)?.matrix
      const steps = recorded(each).filter(({ type }) => type !== 26 && type !== 27)
      const replies = []
      for (const { type, payload } of steps.filter(({ from }) => from === 'host')) {
        let reply = await double.exchange(type, bytesOf(payload))
        while (reply?.[0] === 26) reply = await double.exchange(27, new Uint8Array())
        if (reply) replies.push(gist(...reply))
      }
      const real = steps
        .filter(({ from }) => from === 'device')
        .map(({ type, payload }) => gist(type, bytesOf(payload)))
      expect(replies, name).toEqual(real)
    }
    expect(cases).toHaveLength(21)
  })

  test('our packets are those that it took, and we read its features', () => {
    const framed = cases.flatMap(recorded).filter(({ packets }) => packets)
    expect(framed.length).toBeGreaterThan(10)
    for (const { type, payload, packets } of framed) {
      expect(packetsOf({ type, payload: bytesOf(payload) }).map(hex)).toEqual(packets)
      expect(packetsFor(type, bytesOf(payload)).map(hex)).toEqual(packets)
    }
    const featuresIn = (index) => readFeatures(new ReadFields(bytesOf(cases[index].messages[1].payload)))
    expect(() => featuresIn(0)).toThrow('not been set up')
    expect(featuresIn(1)).toMatchObject({ name: 'Trezor One', firmware: '1.14.1', takesPassphrase: false })
  })

  test.each(cases.filter(({ input }) => input && !input.pin))('our request is the one that it took: $name', (each) => {
    const { path, typedData, unsigned } = each.input
    const [{ type, payload }] = each.messages
    const parsed = unsigned && parseTransaction(unsigned)
    const ours =
      (path && messages.getAddress(path, each.name.includes('shown'))) ||
      (typedData && messages.signTypedHash(PATH, hashTyped(requestOf(typedData)))) ||
      messages.signTransaction(PATH, { nonce: 0, value: 0n, ...parsed, to: getAddress(parsed.to) })
    expect([ours.type, hex(ours.payload)]).toEqual([type, payload])
  })
})

describe("Trezor's published signatures", () => {
  const { address, typedData, eip1559, eip155 } = corpusJson('signers', 'trezor-published.json')

  async function call(first, next) {
    const double = new Firmware({ model: 'T', mnemonic: address.setup.mnemonic })
    for (let sent = first; ; ) {
      const [type, payload] = await double.exchange(sent.type, sent.payload)
      const fields = new ReadFields(payload)
      sent = type === 26 ? messages.message('ButtonAck') : next?.(type, fields)
      if (!sent) return fields
    }
  }

  test.each(address.tests)('the address at $parameters.path', async ({ parameters, result }) => {
    expect((await call(messages.getAddress(parameters.path, false))).text(2)).toBe(result.address)
  })

  // A chain's id is at most 2^53 here, and JSON has rounded the one case beyond that.
  const transactions = [...eip1559.tests, ...eip155.tests].filter(({ parameters }) =>
    Number.isSafeInteger(parameters.chain_id),
  )
  test.each(transactions)('the transaction $name', async ({ parameters: given, result }) => {
    const fees = given.gas_price
      ? { type: 'legacy', gasPrice: BigInt(given.gas_price) }
      : {
          type: 'eip1559',
          maxFeePerGas: BigInt(given.max_gas_fee),
          maxPriorityFeePerGas: BigInt(given.max_priority_fee),
        }
    const amounts = { nonce: Number(given.nonce), gas: BigInt(given.gas_limit), value: BigInt(given.value) }
    const transaction = { ...fees, ...amounts, chainId: given.chain_id, to: given.to_address, data: `0x${given.data}` }
    const reply = await call(messages.signTransaction(given.path, transaction))
    // Trezor's library completes a v that the device gave as a bare parity. Ours finds it by recovery.
    expect(hex(messages.transactionSignature(reply))).toBe(result.sig_r + result.sig_s)
  })

  test.each(typedData.tests)('the typed data $name', async ({ parameters: { path, data, message_hash }, result }) => {
    // A Safe signs no struct inside another, so here a nested one is put to our code as if it stood alone.
    const flat = (name, values) => ({ domain: requestOf({ ...data, primaryType: name, message: values }).message })
    function next(type, fields) {
      if (type === 465) {
        const members = data.types[fields.text(1)]
        if (!members.some((member) => data.types[member.type]))
          return messages.structAck(flat(fields.text(1), data.domain), fields)
        const typeOf = (name) => pack(data.types[name] ? { 1: 8, 4: name } : { 1: 4 })
        return { type: 466, payload: pack({ 1: members.map(({ name, type }) => pack({ 1: typeOf(type), 2: name })) }) }
      }
      if (type !== 467) return undefined
      const [root, ...steps] = fields.numbers(1)
      let [name, values] = root ? [data.primaryType, data.message] : ['EIP712Domain', data.domain]
      for (const step of steps.slice(0, -1))
        [name, values] = [data.types[name][step].type, values[data.types[name][step].name]]
      return messages.valueAck(flat(name, values), new ReadFields(pack({ 1: [0, steps.at(-1)] })))
    }
    const first = messages.signTypedData(path, data.primaryType, { messageHash: message_hash ?? '0x' })
    if (!message_hash) first.payload = pack({ ...unpack(first.payload), 5: undefined })
    expect(bytesToHex((await call(first, next)).bytes(1))).toBe(result.sig)
  })
})
