// A Trezor's firmware, from its messages on. It shares no code with the product, and test/corpus holds it to a
// recording of the real Model One and to Trezor's published signatures.
import { randomBytes } from 'node:crypto'
import { mnemonicToSeedSync } from '@scure/bip39'
import {
  bytesToHex,
  concat,
  getAddress,
  hashDomain,
  hashStruct,
  keccak256,
  parseSignature,
  serializeTransaction,
} from 'viem'
import { HDKey, hdKeyToAccount } from 'viem/accounts'
import { MNEMONIC } from '../anvil.js'

function varint(number) {
  const bytes = []
  for (let rest = BigInt(number); rest > 0n || bytes.length === 0; rest >>= 7n)
    bytes.push(Number(rest & 127n) | (rest > 127n ? 128 : 0))
  return Buffer.from(bytes)
}

export const pack = (fields) =>
  Buffer.concat(
    Object.entries(fields).flatMap(([field, values]) =>
      [values ?? []].flat().flatMap((value) => {
        if (['number', 'bigint', 'boolean'].includes(typeof value)) return [varint(field * 8), varint(value)]
        return [varint(field * 8 + 2), varint(Buffer.from(value).length), Buffer.from(value)]
      }),
    ),
  )

/** Each field's values, as a list. */
export function unpack(bytes) {
  const fields = {}
  let at = 0
  function number() {
    let value = 0n
    for (let shift = 0n; ; shift += 7n) {
      value |= BigInt(bytes[at] & 127) << shift
      if (bytes[at++] < 128) return Number(value)
    }
  }
  while (at < bytes.length) {
    const [key, value] = [number(), number()]
    fields[key >> 3] ??= []
    fields[key >> 3].push(key & 7 ? Buffer.from(bytes.subarray(at, at + value)) : value)
    if (key & 7) at += value
  }
  return fields
}

class Failure {
  constructor(code, text) {
    Object.assign(this, { code, text })
  }
}

const raw = (hex) => Buffer.from(hex.slice(2), 'hex')
const HARD = 2 ** 31
const VERSIONS = { 1: '1.14.1', T: '2.12.4', 'Safe 3': '2.12.4', 'Safe 5': '2.12.4' }

export class Firmware {
  constructor(settings) {
    this.reset(settings)
  }

  reset({ model = '1', ...settings } = {}) {
    Object.assign(this, {
      ...{ model, version: VERSIONS[model], mnemonic: MNEMONIC, isSetUp: true, capabilities: [1, 7] },
      ...{ pin: undefined, matrix: '562987134', isUnlocked: false, pinTries: 0 },
      ...{ hasPassphrase: false, typedOnDevice: '', session: undefined, passphrasesAsked: 0 },
      ...{ user: () => true, screens: [], received: [], running: undefined, forge: undefined, ...settings },
    })
  }

  /** The reply to a message, or `undefined` while the user is being waited for. */
  async exchange(type, payload) {
    this.received.push(type)
    const fields = unpack(payload)
    if (this.model === 'Safe 7') return [3, pack({ 1: 17 })]
    if (type === 0 || type === 20) this.running = undefined
    if (type === 20) return [3, pack({ 1: 4, 2: 'Cancelled' })]
    const isNext = this.running !== undefined
    this.running ??= this.handle(type, fields)
    try {
      const { value, done } = await this.running.next(isNext ? { type, fields } : undefined)
      if (done) this.running = undefined
      return value && [value[0], pack(value[1])]
    } catch (failure) {
      this.running = undefined
      if (!(failure instanceof Failure)) throw failure
      return [3, pack({ 1: failure.code, 2: failure.text })]
    }
  }

  async *ask(type, fields, expected) {
    const answer = yield [type, fields]
    if (answer.type !== expected) throw new Failure(1, 'Unexpected message')
    return answer.fields
  }

  async *confirm(screen) {
    yield* this.ask(26, { 1: 8 }, 27)
    this.screens.push(screen)
    const answer = this.user()
    if (answer === undefined) yield undefined
    if (!answer) throw new Failure(4, 'Action cancelled by user')
  }

  async *account(path) {
    if (!this.isSetUp) throw new Failure(11, 'Device not initialized')
    if (this.pin && !this.isUnlocked && this.model !== '1') {
      yield* this.ask(26, { 1: 20 }, 27)
      this.isUnlocked = true
    }
    if (this.pin && !this.isUnlocked) {
      const places = String((yield* this.ask(18, { 1: 1 }, 19))[1][0])
      this.pinTries++
      if ([...places].map((place) => this.matrix[place - 1]).join('') !== this.pin) throw new Failure(7, 'PIN invalid')
      this.isUnlocked = true
    }
    if (path[0] !== HARD + 44 || path[1] === HARD) throw new Failure(3, 'Forbidden key path')
    this.session ??= { id: randomBytes(32) }
    if (this.hasPassphrase && this.session.passphrase === undefined) {
      const ack = yield* this.ask(41, {}, 42)
      this.passphrasesAsked++
      this.session.passphrase = ack[3] ? this.typedOnDevice : String(ack[1][0])
    }
    const root = HDKey.fromMasterSeed(mnemonicToSeedSync(this.mnemonic, this.session.passphrase))
    const account = hdKeyToAccount(root, { path: `m/${path.map((n) => (n < HARD ? n : `${n - HARD}'`)).join('/')}` })
    return { address: account.address, sign: (hash) => account.sign({ hash: this.forge ?? hash }) }
  }

  features(sessionId) {
    if (!this.session || !sessionId?.equals(this.session.id)) this.session = { id: randomBytes(32) }
    const [major, minor, patch] = this.version.split('.').map(Number)
    const capabilities = [...this.capabilities, ...(this.model === '1' ? [] : [17])]
    const identity = { 1: 'trezor.io', 2: major, 3: minor, 4: patch, 21: this.model }
    return { ...identity, 8: this.hasPassphrase, 12: this.isSetUp, 30: capabilities, 35: this.session.id }
  }

  async *handle(type, fields) {
    if (type === 0) return [17, this.features(fields[1]?.[0])]
    if (![56, 58, 452, this.model === '1' ? 470 : 464].includes(type)) throw new Failure(1, 'Unknown message')
    const account = yield* this.account(fields[1])
    if (type === 56) {
      if (fields[2]?.[0]) yield* this.confirm([account.address])
      return [57, { 2: account.address }]
    }
    if (type === 58 || type === 452) return yield* this.signTransaction(account, type, fields)
    const hashes = type === 470 ? [fields[2][0], fields[3][0]] : yield* this.pullTypedData(fields)
    if (type === 470) yield* this.confirm(hashes.map((hash) => hash.toString('hex').toUpperCase()))
    return [469, { 1: raw(await account.sign(keccak256(concat([raw('0x1901'), ...hashes])))), 2: account.address }]
  }

  async *pullTypes(name, types) {
    types[name] = []
    for (const member of (yield* this.ask(465, { 1: name }, 466))[1] ?? []) {
      const { 1: type, 2: label } = unpack(member)
      const { 1: kind, 2: [size] = [], 4: struct } = unpack(type[0])
      const typeName = { 1: `uint${size * 8}`, 3: `bytes${size ?? ''}`, 4: 'string', 6: 'address', 8: `${struct}` }[
        kind
      ]
      types[name].push({ name: String(label), type: typeName, size: kind[0] === 6 ? 20 : size })
      if (struct && !types[struct]) yield* this.pullTypes(String(struct), types)
    }
  }

  async *pullValues(name, types, path) {
    const values = {}
    for (const [index, { name: label, type, size }] of types[name].entries()) {
      if (types[type]) {
        values[label] = yield* this.pullValues(type, types, [...path, index])
        continue
      }
      const [bytes] = (yield* this.ask(467, { 1: [...path, index] }, 468))[1]
      if (size && bytes.length !== size) throw new Failure(3, 'Invalid length')
      if (bytes.length > 20_000) throw new Failure(3, 'Message too large')
      const hex = bytesToHex(bytes)
      values[label] = type === 'string' ? String(bytes) : type.startsWith('uint') ? BigInt(hex) : hex
      if (type === 'address') values[label] = getAddress(hex)
    }
    return values
  }

  async *pullTypedData({ 2: [primary], 5: [claimed] = [] }) {
    const [primaryType, types] = [String(primary), {}]
    for (const name of new Set(['EIP712Domain', primaryType])) yield* this.pullTypes(name, types)
    const domain = yield* this.pullValues('EIP712Domain', types, [0])
    const hashes = [raw(hashDomain({ domain, types }))]
    if (primaryType !== 'EIP712Domain')
      hashes.push(raw(hashStruct({ data: yield* this.pullValues(primaryType, types, [1]), primaryType, types })))
    const isShown = claimed && this.version.localeCompare('2.9.1', 'en', { numeric: true }) >= 0
    if (isShown && !claimed.equals(hashes[1])) throw new Failure(3, 'Message hash mismatch')
    yield* this.confirm([...Object.values(domain).map(String), ...(isShown ? [bytesToHex(claimed)] : [])])
    return hashes
  }

  async *signTransaction(account, type, fields) {
    const amount = (field) => BigInt(`0x0${fields[field][0].toString('hex')}`)
    const at =
      type === 58
        ? { to: 11, value: 6, data: 7, length: 8, chain: 9 }
        : { to: 6, value: 7, data: 8, length: 9, chain: 10 }
    const fees =
      type === 58
        ? { type: 'legacy', gasPrice: amount(3), gas: amount(4) }
        : { type: 'eip1559', maxFeePerGas: amount(3), maxPriorityFeePerGas: amount(4), gas: amount(5) }
    const [[chainId], to] = [fields[at.chain], String(fields[at.to])]
    let [data] = fields[at.data]
    if (data.length > 1024) throw new Failure(3, 'bytes overflow')
    yield* this.confirm([getAddress(to), data.subarray(0, 36).toString('hex')])
    for (const [length] = fields[at.length]; data.length < length; )
      data = Buffer.concat([data, (yield* this.ask(59, { 1: Math.min(1024, length - data.length) }, 60))[1][0]])
    const transaction = {
      ...fees,
      chainId,
      to,
      nonce: Number(amount(2)),
      value: amount(at.value),
      data: bytesToHex(data),
    }
    const { r, s, yParity } = parseSignature(await account.sign(keccak256(serializeTransaction(transaction))))
    const v = type === 58 && chainId <= 2_147_483_629 ? 35 + 2 * chainId + yParity : yParity
    return [59, { 2: v, 3: raw(r), 4: raw(s) }]
  }
}
