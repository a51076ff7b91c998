export interface Pixels {
  width: number
  height: number
  /** Four bytes a pixel: red, green, blue and alpha. */
  data: Uint8Array
}

/** Pictures, for QR codes. */
export interface ImagesPort {
  /** Reads a PNG or a JPEG. `undefined` if it is neither, is damaged, or is over 40 megapixels. */
  decode(file: Uint8Array): Promise<Pixels | undefined>
  encodePng(pixels: Pixels): Promise<Uint8Array>
  /** Whether a camera is worth offering. */
  hasCamera?(): Promise<boolean>
  /** Shows the camera and hands over its frames, until `onFrame` returns true or the signal aborts. */
  watchCamera(onFrame: (frame: Pixels) => boolean, signal: AbortSignal): Promise<void>
}

export const MAX_PIXELS = 40_000_000
