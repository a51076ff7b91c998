import { bytesToHex, concatHex, fromRlp, hashMessage, hashTypedData, keccak256 } from 'viem'
import { mnemonicToAccount, sign } from 'viem/accounts'
import { MNEMONIC } from '../anvil.js'

const hex = (digits) => Buffer.from(digits, 'hex')
const status = (code) => Object.assign(new Error(code), { status: code })
const withLength = (bytes) => Buffer.concat([Buffer.of(bytes.length), Buffer.from(bytes)])
const upper = (hash) => `0x${hash.slice(2).toUpperCase()}`

/** The whole length of a transaction, from its first bytes. */
function transactionLength(bytes) {
  const start = bytes[0] < 0xc0 ? 1 : 0
  const lengthBytes = Math.max(bytes[start] - 0xf7, 0)
  return start + 1 + lengthBytes + (lengthBytes ? bytes.readUIntBE(start + 1, lengthBytes) : bytes[start] - 0xc0)
}

function hasCalldata(bytes) {
  const start = bytes[0] < 0xc0 ? 1 : 0
  let offset = start + 1 + Math.max(bytes[start] - 0xf7, 0)
  for (let field = 0; field < [5, 6, 7][start && bytes[0]]; field++)
    offset += bytes[offset] < 0x80 ? 1 : 1 + bytes[offset] - 0x80
  return bytes[offset] !== 0x80
}

/**
 * Ledger's Ethereum app 1.22.0, as far as APDUs show it. It parses what it is sent and signs that, and is held to
 * recordings of the real app by test/corpus/ledger.test.js. `user` sees each screen, and returns whether to approve.
 */
export class EthereumAppDouble {
  settings = { blindSigning: true, rawMessages: false }
  mnemonic = MNEMONIC
  running = 'Ethereum'
  locked = false
  /** What each prompt showed. */
  screens = []
  apdus = []
  user = () => true
  /** Lets a test stand for a device that signs something else. */
  tamper = (digest) => digest

  async exchange(apdu) {
    this.apdus.push(apdu.toString('hex'))
    try {
      return Buffer.concat([(await this.#dispatch(apdu)) ?? hex(''), hex('9000')])
    } catch (error) {
      if (!error.status) throw error
      this.typed = this.pending = undefined
      return hex(error.status)
    }
  }

  #dispatch(apdu) {
    const [cla, ins, p1, p2] = apdu
    const data = apdu.subarray(5)
    if (this.locked) throw status('5515')
    if (cla === 0xb0 && ins === 1)
      return Buffer.concat([hex('01'), withLength(this.running), withLength('1.22.0'), hex('0100')])
    if (cla !== 0xe0 || this.running !== 'Ethereum') throw status('6e00')
    if (ins === 0x06) return Buffer.of(this.settings.blindSigning ? 3 : 2, 1, 22, 0)
    if (ins === 0x02) return this.#address(p1, p2, data)
    if (ins === 0x04) return this.#transaction(p1, data)
    if (ins === 0x08) return this.#personal(p1, data)
    if (ins === 0x0c) return p2 === 0 ? this.#hashed(data) : this.#full(data)
    if (ins === 0x1a) return this.#define(p2, data)
    if (ins === 0x1c) return this.#fill(p1, p2, data)
    throw status('6d00')
  }

  #readPath(data) {
    if (data.length < 1 + 4 * data[0]) throw status('6a80')
    const indexes = Array.from({ length: data[0] }, (_, index) => data.readUInt32BE(1 + 4 * index))
    const path = `m/${indexes.map((index) => (index >= 2 ** 31 ? `${index - 2 ** 31}'` : index)).join('/')}`
    if (!path.startsWith("m/44'/60'")) throw status('6a15')
    return { account: mnemonicToAccount(this.mnemonic, { path }), rest: data.subarray(1 + 4 * data[0]) }
  }

  async #ask(screen) {
    this.screens.push(screen)
    if (!(await this.user(screen))) throw status('6985')
  }

  async #sign(account, digest, screen, vOf = (parity) => 27 + parity) {
    this.typed = this.pending = undefined
    await this.#ask(screen)
    const { r, s, yParity } = await sign({
      hash: this.tamper(digest),
      privateKey: bytesToHex(account.getHdKey().privateKey),
    })
    return Buffer.concat([Buffer.of(vOf(yParity) % 256), hex(r.slice(2)), hex(s.slice(2))])
  }

  async #address(p1, p2, data) {
    if (p1 > 1) throw status('6b00')
    const { account } = this.#readPath(data)
    if (p1 === 1) await this.#ask({ Address: account.address })
    return Buffer.concat([
      withLength(hex(account.publicKey.slice(2))),
      withLength(account.address.slice(2)),
      p2 ? account.getHdKey().chainCode : hex(''),
    ])
  }

  #transaction(p1, data) {
    if (p1 === 0) {
      const { account, rest } = this.#readPath(data)
      if (rest[0] < 0xc0 && ![1, 2, 4].includes(rest[0])) throw status('6501')
      if (!this.settings.blindSigning && hasCalldata(rest)) throw status('6a80')
      this.pending = { kind: 'transaction', account, bytes: rest }
    } else if (this.pending?.kind !== 'transaction') throw status('6980')
    else this.pending.bytes = Buffer.concat([this.pending.bytes, data])

    const { account, bytes } = this.pending
    if (bytes.length < transactionLength(bytes)) return undefined
    const isLegacy = bytes[0] >= 0xc0
    const fields = fromRlp(bytes.subarray(isLegacy ? 0 : 1), 'hex')
    if (isLegacy && fields.length === 6) return undefined
    const digest = keccak256(bytes)
    const screen = {
      From: account.address,
      To: fields[isLegacy ? 3 : 3 + bytes[0]],
      'Tx hash': digest,
      type: isLegacy ? 0 : bytes[0],
    }
    return this.#sign(account, digest, screen, (parity) =>
      isLegacy ? Number(fields[6].slice(0, 10)) * 2 + 35 + parity : parity,
    )
  }

  #personal(p1, data) {
    if (p1 !== 0) throw status('6a80')
    const { account, rest } = this.#readPath(data)
    return this.#sign(account, hashMessage({ raw: rest.subarray(4) }), { Message: bytesToHex(rest.subarray(4)) })
  }

  #hashed(data) {
    if (!this.settings.blindSigning) throw status('6a80')
    const { account, rest } = this.#readPath(data)
    const [domain, message] = [bytesToHex(rest.subarray(0, 32)), bytesToHex(rest.subarray(32))]
    return this.#sign(account, keccak256(concatHex(['0x1901', domain, message])), {
      'Domain hash': upper(domain),
      'Message hash': upper(message),
    })
  }

  #define(p2, data) {
    if (this.typed?.root) throw status('6a00')
    this.typed ??= { types: {}, values: {}, buffer: hex('') }
    if (p2 === 0) {
      this.typed.defining = this.typed.types[data.toString()] = []
      return
    }
    const size = data[0] & 0x40 ? data[1] : undefined
    const type = { 2: `uint${size * 8}`, 3: 'address', 5: 'string', 6: `bytes${size}`, 7: 'bytes' }[data[0] & 0x0f]
    this.typed.defining.push({ type, name: data.subarray(size ? 3 : 2).toString() })
  }

  #fill(p1, p2, data) {
    const { typed, settings } = this
    // The Flex refuses one APDU sooner than the Nano.
    if (!settings.blindSigning && !settings.rawMessages && (p2 !== 0 || this.model === 'flex')) throw status('6a80')
    if (p2 === 0) {
      typed.root = data.toString()
      typed.values[typed.root] = {}
      return
    }
    typed.buffer = Buffer.concat([typed.buffer, data])
    if (p1 === 1) return
    const value = typed.buffer.subarray(2)
    if (value.length !== typed.buffer.readUInt16BE()) throw status('6a80')
    const struct = typed.values[typed.root]
    const { name, type } = typed.types[typed.root][Object.keys(struct).length]
    struct[name] =
      type === 'string' ? value.toString() : type.startsWith('uint') ? BigInt(bytesToHex(value)) : bytesToHex(value)
    typed.buffer = hex('')
  }

  #full(data) {
    if (!this.typed?.root) throw status('6980')
    const { types, values, root } = this.typed
    const digest = hashTypedData({ types, primaryType: root, domain: values.EIP712Domain, message: values[root] })
    return this.#sign(this.#readPath(data).account, digest, values[root])
  }
}
