import { launchBrowser } from './browser.js'

/** A film of some pictures, in the raw format that Chromium's stand-in camera plays. */
function filmOf(pictures, size = 800) {
  const frames = pictures.map(({ width, height, data }) => {
    const planes = Buffer.alloc(size * size * 1.5, 128).fill(235, 0, size * size)
    for (let index = 0; index < width * height; index++)
      planes[Math.floor(index / width) * size + (index % width)] = data[4 * index] ? 235 : 16
    return Buffer.concat([Buffer.from('FRAME\n'), planes])
  })
  return Buffer.concat([Buffer.from(`YUV4MPEG2 W${size} H${size} F2:1 Ip A1:1 C420jpeg\n`), ...frames])
}

/** A browser whose camera sees these pictures in turn, again and again. */
export const launchWithCamera = (machine, pictures) =>
  launchBrowser([
    '--disable-gpu',
    '--disable-3d-apis',
    '--use-fake-device-for-media-stream',
    '--use-fake-ui-for-media-stream',
    `--use-file-for-fake-video-capture=${machine.write('film.y4m', filmOf(pictures))}`,
  ])
