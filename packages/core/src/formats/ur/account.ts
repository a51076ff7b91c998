import { secp256k1 } from '@noble/curves/secp256k1'
import { type Address, bytesToHex } from 'viem'
import { HDKey, publicKeyToAddress } from 'viem/accounts'
import { badInput, type SafeError, unlessThrows } from '../../errors.js'
import { HARDENED, pathText } from '../derivation-path.js'
import { type Cbor, decodeCbor } from './cbor.js'
import { damagedCode, type Ur } from './ur.js'

// The code by which a QR wallet offers its accounts: one extended public key, or a list of single keys.

const ACCOUNT = { fingerprint: 1, keys: 2 }
const KEY = { isMaster: 1, isPrivate: 2, key: 3, chainCode: 4, origin: 6, children: 7 }
const PATH = { steps: 1, fingerprint: 2 }
const SECRET_TYPE = /seed|bip39|sskr|prvkey|private/
const ETHEREUM = "m/44'/60'/"
const WHOLE_PATH_STEPS = 5

/** All that is kept of it. An extended key would show every other account to whoever reads the store. */
export interface QrAccount {
  address: Address
  path: string
  /** The device answers only requests that repeat it. */
  fingerprint: number
}

export interface QrAccounts {
  count: number
  at(index: number): QrAccount
}

/** `undefined` is the wildcard. */
type Step = number | undefined

const holdsSecret = (): SafeError =>
  badInput(
    'That code holds a private key or a seed, and was not stored.',
    "Have the device show its code for a watch-only wallet, such as MetaMask's. Treat this key as exposed.",
  )

const fieldOf = (map: Cbor | undefined, key: number): Cbor | undefined =>
  map instanceof Map ? map.get(key) : undefined

function stepsIn(path: Cbor | undefined): Step[] {
  const list = fieldOf(path, PATH.steps) ?? []
  if (!Array.isArray(list)) throw damagedCode('its path is malformed')
  return Array.from({ length: Math.ceil(list.length / 2) }, (_, at) => {
    const [index, isHardened] = list.slice(2 * at)
    if (Array.isArray(index) && index.length === 0 && isHardened === false) return undefined
    if (typeof index !== 'number' || index >= HARDENED || typeof isHardened !== 'boolean')
      throw damagedCode('its path is malformed')
    return index + (isHardened ? HARDENED : 0)
  })
}

function assertPublic(entry: Cbor): void {
  const key = fieldOf(entry, KEY.key)
  const isFlagged = fieldOf(entry, KEY.isMaster) === true || fieldOf(entry, KEY.isPrivate) === true
  if (isFlagged || (key instanceof Uint8Array && (key.length === 32 || key[0] === 0))) throw holdsSecret()
}

function addressOf(publicKey: Uint8Array, chainCode: Uint8Array | undefined, steps: readonly number[]): Address {
  const root = new HDKey({ publicKey, chainCode })
  const key = steps.reduce((parent, step) => parent.deriveChild(step), root).publicKey as Uint8Array
  return publicKeyToAddress(bytesToHex(secp256k1.ProjectivePoint.fromHex(key).toRawBytes(false)))
}

function accountsOfKey(entry: Cbor, outerFingerprint?: Cbor): QrAccounts {
  const [key, code, originPath] = [KEY.key, KEY.chainCode, KEY.origin].map((field) => fieldOf(entry, field))
  const origin = stepsIn(originPath).filter((step) => step !== undefined)
  const fingerprint = fieldOf(originPath, PATH.fingerprint) ?? outerFingerprint
  if (!(key instanceof Uint8Array)) throw damagedCode('it holds no key')
  if (!pathText(origin).startsWith(ETHEREUM) || origin.length > WHOLE_PATH_STEPS)
    throw badInput(
      `That code is for ${pathText(origin.slice(0, 5))}, which is no Ethereum account.`,
      `Use one under ${ETHEREUM}.`,
    )
  if (typeof fingerprint !== 'number' || fingerprint >= 2 ** 32)
    throw badInput('That code lacks the fingerprint that requests need.', "Use the device's code for MetaMask.")

  const chainCode = code instanceof Uint8Array && code.length === 32 ? code : undefined
  const isWhole = !chainCode || origin.length === WHOLE_PATH_STEPS
  const given = stepsIn(fieldOf(entry, KEY.children))
  // AirGap Vault names no children.
  const children = isWhole ? [] : given.length > 0 ? given : [0, undefined]
  if (origin.length + children.length > WHOLE_PATH_STEPS) throw damagedCode('its path is too long')
  return {
    count: children.includes(undefined) ? HARDENED : 1,
    at(index) {
      const steps = children.map((step) => step ?? index)
      const address = unlessThrows(() => addressOf(key, chainCode, steps))
      if (!address) throw damagedCode('no address comes from its key')
      return { address, path: pathText([...origin, ...steps]), fingerprint }
    },
  }
}

export function readAccounts({ type, cbor }: Ur): QrAccounts {
  if (SECRET_TYPE.test(type)) throw holdsSecret()
  if (type !== 'crypto-hdkey' && type !== 'crypto-account')
    throw badInput(`That code is a ${type}, and no Ethereum account.`, "Use the device's code for MetaMask.")
  const root = unlessThrows(() => decodeCbor(cbor))
  const entries = type === 'crypto-hdkey' ? [root] : fieldOf(root, ACCOUNT.keys)
  if (!root || !Array.isArray(entries) || entries.length === 0) throw damagedCode('it holds no key')
  for (const entry of entries) assertPublic(entry as Cbor)
  if (type === 'crypto-hdkey') return accountsOfKey(root)
  return {
    count: entries.length,
    at: (index) => accountsOfKey(entries[index] as Cbor, fieldOf(root, ACCOUNT.fingerprint)).at(0),
  }
}
