import type { ImagesPort, Pixels } from '@safe-cli/core'
import { badInput, MAX_PIXELS, unlessThrows } from '@safe-cli/core/adapter'
import jpeg from 'jpeg-js'
import { PNG } from 'pngjs'

function decodeEither(file: Buffer): Pixels | undefined {
  if (file[0] === 0xff)
    return jpeg.decode(file, { useTArray: true, maxResolutionInMP: MAX_PIXELS / 1e6, maxMemoryUsageInMB: 1024 })
  // The size is in the header, and is checked before anything is unpacked.
  return file.readUInt32BE(16) * file.readUInt32BE(20) <= MAX_PIXELS ? PNG.sync.read(file) : undefined
}

export const nodeImages: ImagesPort = {
  async decode(file) {
    const image = unlessThrows(() => decodeEither(Buffer.from(file)))
    return image && { width: image.width, height: image.height, data: new Uint8Array(image.data) }
  },
  encodePng: async ({ width, height, data }) =>
    new Uint8Array(PNG.sync.write(Object.assign(new PNG({ width, height }), { data: Buffer.from(data) }))),
  hasCamera: async () => false,
  watchCamera: () =>
    Promise.reject(
      badInput('Only the page can use a camera.', 'Give a picture of the code instead, or run `safe web`.'),
    ),
}
