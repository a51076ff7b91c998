import decodeQR from 'qr/decode.js'
import { badInput, unlessThrows } from '../errors.js'
import type { ImagesPort, Pixels } from '../ports/images.js'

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

export async function qrInPicture(images: ImagesPort | undefined, file: Uint8Array, label: string): Promise<string> {
  if (!images) throw badInput('Pictures cannot be used here.', "Give the code's text.")
  const pixels = await images.decode(file)
  const text = pixels && findQr(pixels, true)
  if (text) return text
  throw badInput(
    pixels ? `No QR code can be read in ${label}.` : `${label} is a damaged or oversized picture.`,
    'Use a sharp PNG or JPEG of one code, with its white border.',
  )
}
