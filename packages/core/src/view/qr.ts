import { encodeQR } from 'qr'
import type { Pixels } from '../ports/images.js'

const BORDER = 2
const PIXELS_PER_MODULE = 8
/** The bytes that each version holds at low error correction. Past version 13, cameras struggle with a screen. */
const CAPACITIES = [17, 32, 53, 78, 106, 134, 154, 192, 230, 271, 321, 367, 425]
const SMALLEST_VERSION = 4

/** How much one code can hold if it must fit a terminal, with two lines left for a caption. */
export function qrCapacity(size?: { columns: number; rows: number }): number {
  const modules = size ? Math.min(size.columns, 2 * (size.rows - 2)) - 2 * BORDER : Number.POSITIVE_INFINITY
  const version = Math.min(Math.max(Math.floor((modules - 17) / 4), SMALLEST_VERSION), CAPACITIES.length)
  return CAPACITIES[version - 1] as number
}

/** Two modules to a character, with the light ones drawn. With colour it is right on any theme; without, on a dark one. */
export function drawQr(text: string, color: boolean): string {
  const dark = encodeQR(text, 'raw', { ecc: 'low', border: BORDER })
  const lines = dark
    .filter((_, y) => y % 2 === 0)
    .map((row, half) => row.map((upper, x) => ' ▀▄█'[(upper ? 0 : 1) + (dark[2 * half + 1]?.[x] ? 0 : 2)]).join(''))
  return lines.map((line) => (color ? `\x1b[38;5;231;48;5;16m${line}\x1b[0m\n` : `${line}\n`)).join('')
}

export function paintQr(text: string): Pixels {
  const dark = encodeQR(text, 'raw', { ecc: 'medium', border: 2 * BORDER, scale: PIXELS_PER_MODULE })
  const data = new Uint8Array(dark.length ** 2 * 4).fill(255)
  for (const [index, isDark] of dark.flat().entries()) if (isDark) data.fill(0, 4 * index, 4 * index + 3)
  return { width: dark.length, height: dark.length, data }
}
