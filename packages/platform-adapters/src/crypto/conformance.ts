import { expect } from 'chai'
import { bytes, utf8 } from '../conformance.js'

const zeros = (length) => new Uint8Array(length)

// The known answers are from RFC 7914, the GCM specification (test case 14) and NIST SP 800-38A (F.5.1).
export const cryptoConformance = {
  async 'gives fresh random bytes'(crypto) {
    expect(await crypto.randomBytes(32)).to.have.length(32)
    expect(await crypto.randomBytes(32)).not.to.deep.equal(await crypto.randomBytes(32))
  },
  async 'derives scrypt keys'(crypto) {
    const key = await crypto.scrypt(utf8('password'), utf8('NaCl'), { n: 1024, r: 8, p: 16 })
    expect(key).to.deep.equal(bytes('fdbabe1c9d3472007856e7190d01e9fe7c6ad7cbc8237830e77376634b373162'))
  },
  // This answer has no published vector. It was computed apart from both adapters, by the steps of RFC 7914.
  async 'derives scrypt keys with an n that OpenSSL refuses'(crypto) {
    const key = await crypto.scrypt(utf8('password'), utf8('NaCl'), { n: 65536, r: 1, p: 1 })
    expect(key).to.deep.equal(bytes('e31d00a86544bc78c07b2cbcb9df8fa5add5e6390e28153509c032382914c0b6'))
  },
  async 'derives PBKDF2 keys'(crypto) {
    const key = await crypto.pbkdf2Sha256(utf8('passwd'), utf8('salt'), 1)
    expect(key).to.deep.equal(bytes('55ac046e56e3089fec1691c22544b605f94185216dde0465e68b9d57c20dacbc'))
  },
  async 'seals with AES-256-GCM'(crypto) {
    const sealed = await crypto.seal(zeros(16), { key: zeros(32), iv: zeros(12), associatedData: zeros(0) })
    expect(sealed).to.deep.equal(bytes('cea7403d4d606b6e074ec5d3baf39d18d0d1c8a799996bf0265b98b5d48ab919'))
  },
  async 'opens only what is unchanged'(crypto) {
    const parameters = { key: zeros(32), iv: zeros(16), associatedData: utf8('purpose') }
    const sealed = await crypto.seal(utf8('secret'), parameters)
    expect(await crypto.open(sealed, parameters)).to.deep.equal(utf8('secret'))
    expect(await crypto.open(sealed.with(0, sealed[0] ^ 1), parameters)).to.equal(undefined)
    expect(await crypto.open(sealed.slice(0, 4), parameters)).to.equal(undefined)
    expect(await crypto.open(sealed, { ...parameters, associatedData: utf8('other') })).to.equal(undefined)
  },
  async 'encrypts with AES-128-CTR'(crypto) {
    const [key, iv] = [bytes('2b7e151628aed2a6abf7158809cf4f3c'), bytes('f0f1f2f3f4f5f6f7f8f9fafbfcfdfeff')]
    expect(await crypto.aes128Ctr(bytes('6bc1bee22e409f96e93d7e117393172a'), key, iv)).to.deep.equal(
      bytes('874d6191b620e3261bef6864990db6ce'),
    )
  },
}
