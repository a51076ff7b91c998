import { paintQr } from '@safe-cli/core/link'
import { element } from '../dom.js'

/** Past this, cameras struggle with a screen. `tx share --qr` cuts a longer link into frames. */
export const LONGEST_IN_QR = 600

export function qrPicture(link: string): HTMLElement {
  const { width, height, data } = paintQr(link)
  const canvas = element('canvas', { width, height, role: 'img', ariaLabel: 'The reply, as a QR code' })
  canvas.getContext('2d')?.putImageData(new ImageData(new Uint8ClampedArray(data), width, height), 0, 0)
  return canvas
}
