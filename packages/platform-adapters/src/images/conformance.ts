import { expect } from 'chai'
import { bytes } from '../conformance.js'

export const imagesConformance = {
  async 'reads back the PNG that it wrote'(images) {
    const pixels = { width: 2, height: 1, data: bytes('000000ffffffffff') }
    expect(await images.decode(await images.encodePng(pixels))).to.deep.equal(pixels)
  },
  async 'gives nothing for a damaged picture'(images) {
    for (const start of ['89504e470d0a1a0a00', 'ffd8ff']) expect(await images.decode(bytes(start))).to.equal(undefined)
  },
}
