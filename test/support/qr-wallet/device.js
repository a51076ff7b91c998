// A QR wallet: Keystone's own codecs read each request and write each reply, and viem signs what they read.
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { mnemonicToSeedSync } from '@scure/bip39'
import { PNG } from 'pngjs'
import { encodeQR } from 'qr'
import decodeQR from 'qr/decode.js'
import { hashTypedData, keccak256, parseSignature } from 'viem'
import { HDKey, hdKeyToAccount } from 'viem/accounts'
import { installTestPackages } from '../../../scripts/test-packages.js'
import { MNEMONIC } from '../anvil.js'
import { until } from '../browser.js'

const load = createRequire(join(installTestPackages('qr-wallet'), 'package.json'))
const { UR, URDecoder, UREncoder } = load('@ngraveio/bc-ur')
const { CryptoAccount, CryptoHDKey, CryptoKeypath, CryptoOutput, PathComponent } = load('@keystonehq/bc-ur-registry')
const { ETHSignature, EthSignRequest } = load('@keystonehq/bc-ur-registry-eth')

const root = HDKey.fromMasterSeed(mnemonicToSeedSync(MNEMONIC))
const fingerprintOf = (key) => Buffer.from(key.fingerprint.toString(16).padStart(8, '0'), 'hex')
const ACCOUNT = "m/44'/60'/0'"

const keypath = (path, fingerprint) =>
  new CryptoKeypath(
    path
      .replace('m/', '')
      .split('/')
      .map(
        (step) =>
          new PathComponent({
            index: step === '*' ? undefined : Number.parseInt(step, 10),
            hardened: step.endsWith("'"),
          }),
      ),
    fingerprint,
  )

function hdKey(path, { children, fingerprint = fingerprintOf(root), ...more }) {
  const { publicKey, chainCode } = root.derive(path)
  const [key, origin] = [Buffer.from(publicKey), keypath(path, fingerprint)]
  return new CryptoHDKey({
    isMaster: false,
    key,
    chainCode: Buffer.from(chainCode),
    origin,
    children: children && keypath(children),
    ...more,
  })
}

/** Each is a registry item, whose codes `partsOf` gives. */
export const ACCOUNT_CODES = {
  keystone: () => hdKey(ACCOUNT, { children: '0/*', name: 'Keystone' }),
  ledgerLegacy: () => hdKey(ACCOUNT, { children: '*' }),
  airGap: () => hdKey(ACCOUNT, { fingerprint: fingerprintOf(root.derive(ACCOUNT)) }),
  ledgerLive: () =>
    new CryptoAccount(
      fingerprintOf(root),
      [0, 1, 2].map((index) => new CryptoOutput([], hdKey(`m/44'/60'/${index}'/0/0`, { chainCode: undefined }))),
    ),
  bitcoin: () => hdKey("m/84'/0'/0'", {}),
  privateKey: () => hdKey(ACCOUNT, { isPrivateKey: true, key: Buffer.from([0, ...root.derive(ACCOUNT).privateKey]) }),
  master: () =>
    new CryptoHDKey({
      isMaster: true,
      key: Buffer.from([0, ...root.privateKey]),
      chainCode: Buffer.from(root.chainCode),
    }),
}

/** With `skip`, the codes of an animation that a camera joins late. */
export function partsOf(item, { size = 2000, skip = 0, count } = {}) {
  const encoder = new UREncoder(new UR(item.toCBOR(), item.getRegistryType().getType()), size, skip)
  return Array.from({ length: count ?? encoder.fragmentsLength }, () => encoder.nextPart().toUpperCase())
}

export class QrDevice {
  requests = []

  constructor(fingerprint = fingerprintOf(root)) {
    this.fingerprint = fingerprint
  }

  /** Gives the reply, once `codes` has yielded enough. */
  async sign(codes, { signWith } = {}) {
    const decoder = new URDecoder()
    await until(async () => {
      for (const code of await codes()) if (!decoder.isComplete()) decoder.receivePart(code)
      return decoder.isComplete()
    })
    const request = EthSignRequest.fromCBOR(decoder.resultUR().cbor)
    if (!request.getSourceFingerprint().equals(this.fingerprint)) throw new Error('The request is for another device')
    const [kind, data, chainId] = [request.getDataType(), request.getSignData(), request.getChainId()]
    const typed = kind === 2 ? JSON.parse(data) : undefined
    const hash = typed ? hashTypedData(typed) : keccak256(data)
    const account = hdKeyToAccount(root, { path: signWith ?? `m/${request.getDerivationPath()}` })
    this.requests.push({ kind, chainId, typed, hash, address: `0x${request.getSignRequestAddress().toString('hex')}` })
    const { r, s, yParity } = parseSignature(await account.sign({ hash }))
    const v = ({ 1: 35 + 2 * chainId, 2: 27, 4: 0 }[kind] + yParity).toString(16)
    const signature = Buffer.from(r.slice(2) + s.slice(2) + (v.length % 2 ? `0${v}` : v), 'hex')
    return new ETHSignature(signature, request.getRequestId(), 'Keystone')
  }
}

function pixelsOf(isDark, size, scale) {
  const data = Buffer.alloc(size * size * 4, 255)
  for (let at = 0; at < size * size; at++)
    if (isDark(Math.floor((at % size) / scale), Math.floor(at / size / scale))) data.fill(0, 4 * at, 4 * at + 3)
  return { width: size, height: size, data }
}

/** What a camera reads from a screen of text, on which light modules are drawn: one code or none. */
export function codesOnScreen(screen) {
  const rows = screen.split('\n').filter((row) => /^[█▀▄ ]{20,}$/.test(row))
  const isDark = (x, y) => !['█', y % 2 ? '▄' : '▀'].includes(rows[y >> 1]?.[x])
  try {
    return [decodeQR(pixelsOf(isDark, rows[0].length * 4, 4))]
  } catch {
    return []
  }
}

export function pixelsOfCode(text) {
  const dark = encodeQR(text, 'raw', { border: 4 })
  return pixelsOf((x, y) => dark[y][x], dark.length * 6, 6)
}

export function pictureOf(text) {
  const { width, height, data } = pixelsOfCode(text)
  return PNG.sync.write(Object.assign(new PNG({ width, height }), { data }))
}

export const codeInPicture = (file) => decodeQR(PNG.sync.read(file))
