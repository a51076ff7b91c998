import type { ImagesPort, Pixels } from '@safe-cli/core'
import { badInput, MAX_PIXELS } from '@safe-cli/core/adapter'

const FRAME_PAUSE_MS = 60

function surface(width: number, height: number): OffscreenCanvasRenderingContext2D {
  return new OffscreenCanvas(width, height).getContext('2d', {
    willReadFrequently: true,
  }) as OffscreenCanvasRenderingContext2D
}

function pixelsOf(source: CanvasImageSource, width: number, height: number): Pixels {
  const context = surface(width, height)
  context.drawImage(source, 0, 0)
  return { width, height, data: new Uint8Array(context.getImageData(0, 0, width, height).data.buffer) }
}

export const browserImages: ImagesPort = {
  async decode(file) {
    const bitmap = await createImageBitmap(new Blob([new Uint8Array(file)])).catch(() => undefined)
    return bitmap && bitmap.width * bitmap.height <= MAX_PIXELS
      ? pixelsOf(bitmap, bitmap.width, bitmap.height)
      : undefined
  },
  async encodePng({ width, height, data }) {
    const context = surface(width, height)
    context.putImageData(new ImageData(new Uint8ClampedArray(data), width, height), 0, 0)
    return new Uint8Array(await (await context.canvas.convertToBlob()).arrayBuffer())
  },
  hasCamera: async () => navigator.mediaDevices !== undefined,
  async watchCamera(onFrame, signal) {
    const srcObject = await navigator.mediaDevices
      .getUserMedia({ video: { facingMode: 'environment', width: { ideal: 1280 } } })
      .catch(() => {
        throw badInput(
          'There is no camera, or this page may not use it.',
          'Allow it in the browser, or drop a picture of the code on the page.',
        )
      })
    const video = Object.assign(document.createElement('video'), {
      srcObject,
      muted: true,
      playsInline: true,
      className: 'camera',
    })
    try {
      await document.body.appendChild(video).play()
      while (
        !signal.aborted &&
        !(video.videoWidth > 0 && onFrame(pixelsOf(video, video.videoWidth, video.videoHeight)))
      ) {
        await new Promise((resolve) => setTimeout(resolve, FRAME_PAUSE_MS))
      }
    } finally {
      video.remove()
      for (const track of srcObject.getTracks()) track.stop()
    }
  },
}
