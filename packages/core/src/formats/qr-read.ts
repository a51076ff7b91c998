import decodeQR from 'qr/decode.js'
import { unlessThrows } from '../errors.js'
import type { Pixels } from '../ports/images.js'

/** The text of a QR code in a picture. `thorough` is for a still one, which gets no second chance. */
export function findQr({ width, height, data }: Pixels, thorough: boolean): string | undefined {
  // A screenshot of a light terminal has the code in negative.
  for (const invert of thorough ? [false, true] : [false]) {
    const pixels = invert ? data.map((byte, index) => (index % 4 === 3 ? byte : 255 - byte)) : data
    const options = thorough ? { effort: Number.POSITIVE_INFINITY, timeLimit: 3000 } : {}
    const text = unlessThrows(() => decodeQR({ width, height, data: pixels }, options))
    if (text !== undefined) return text
  }
  return undefined
}
