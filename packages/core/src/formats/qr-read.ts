import decodeQR from 'qr/decode.js'
import type { Pixels } from '../ports/images.js'

/** The text of a QR code in a picture. `thorough` is for a still one, which gets no second chance. */
export function findQr({ width, height, data }: Pixels, thorough: boolean): string | undefined {
  // A screenshot of a light terminal has the code in negative.
  for (const invert of thorough ? [false, true] : [false]) {
    try {
      const pixels = invert ? data.map((byte, index) => (index % 4 === 3 ? byte : 255 - byte)) : data
      return decodeQR(
        { width, height, data: pixels },
        thorough ? { effort: Number.POSITIVE_INFINITY, timeLimit: 3000 } : {},
      )
    } catch {
      // There is no code that can be read.
    }
  }
  return undefined
}
