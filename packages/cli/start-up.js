// Bundler plugins that keep libraries from doing, at every start, work that few commands need.
import { createRequire } from 'node:module'
import { pathToFileURL } from 'node:url'

const resolveFrom = (owner, id) => createRequire(createRequire(import.meta.url).resolve(owner)).resolve(id)

/** An object that loads the real one when it is first read. */
const standIn = (real) => `new Proxy({}, { get: (_, key) => ${real}[key] })`

const lazyObject = (name) => (exports) => `export const ${name} = ${standIn(`${exports}.${name}`)}`

/** The EVM makes one of these for each run, and calls it only if a contract calls the precompile. It has no `init`. */
const lazyClass = (name) => (exports) =>
  `export function ${name}() {
  let real
  const load = () => (real ??= new (${exports}.${name})())
  return new Proxy({}, { get: (_, key) => (key === 'init' ? undefined : (...args) => load()[key](...args)) })
}`

/** Each of these modules gets a file of its own, and its importers get `source` in its place. */
const DEFERRED = {
  'curve-bls12-381': {
    importer: /evm.dist.esm.precompiles.bls12_381.index\.js$/,
    id: './noble.js',
    source: lazyClass('NobleBLS'),
  },
  'curve-bn254': {
    importer: /evm.dist.esm.precompiles.bn254.index\.js$/,
    id: './noble.js',
    source: lazyClass('NobleBN254'),
  },
  'curve-p256': { importer: /@ethereumjs.evm.dist/, id: '@noble/curves/nist.js', source: lazyObject('p256') },
  'curve-secp256k1': {
    importer: /@ethereumjs.util.dist/,
    id: '@noble/curves/secp256k1.js',
    source: lazyObject('secp256k1'),
  },
}

/** Setting up the EVM's four curves takes longer than simulating a payment, which uses none of them. */
export function deferredCurves() {
  const emitted = new Set()
  return {
    name: 'deferred-curves',
    async resolveId(id, importer = '') {
      if (importer.startsWith('\0deferred:')) return { id, external: true }
      if (id === '@noble/curves/secp256k1.js' && /@ethereumjs.util.dist.esm.constants\.js$/.test(importer))
        return '\0curve-order'
      const name = Object.keys(DEFERRED).find((key) => DEFERRED[key].id === id && DEFERRED[key].importer.test(importer))
      if (!name) return null
      if (!emitted.has(name)) {
        emitted.add(name)
        const real = await this.resolve(id, importer)
        this.emitFile({ type: 'chunk', id: real.id, fileName: `chunks/${name}.cjs`, preserveSignature: 'strict' })
      }
      return `\0deferred:${name}`
    },
    async load(id) {
      if (id === '\0curve-order') {
        const { secp256k1 } = await import(pathToFileURL(resolveFrom('@ethereumjs/util', '@noble/curves/secp256k1.js')))
        return `export const secp256k1 = { Point: { CURVE: () => ({ n: ${secp256k1.Point.CURVE().n}n }) } }`
      }
      const [, name] = id.split('\0deferred:')
      return name ? DEFERRED[name].source(`require('./${name}.cjs')`) : null
    },
    buildEnd(error) {
      const missing = Object.keys(DEFERRED).filter((name) => !emitted.has(name))
      if (!error && missing.length > 0) this.error(`The EVM no longer imports ${missing.join(', ')} as expected`)
    },
  }
}

/** By default the curve that viem uses prepares for thousands of signatures, which takes longer than checking ten. */
export const smallCurveTable = {
  name: 'small-curve-table',
  transform: {
    filter: { id: /@noble.curves.esm.secp256k1\.js$/ },
    handler: (code) => `${code}\nsecp256k1.utils.precompute(3)`,
  },
}

/** Hashing would otherwise load all of `node:crypto`, for random bytes that it never asks for. */
export const lazyRandomBytes = {
  name: 'lazy-random-bytes',
  resolveId: (id) => (id === '@noble/hashes/crypto' ? '\0lazy-random' : null),
  load: (id) =>
    id === '\0lazy-random'
      ? 'export const crypto = { getRandomValues: (bytes) => globalThis.crypto.getRandomValues(bytes) }'
      : null,
}
