import type { Context } from '../../context.js'
import { FrameSet } from '../../formats/qr-frames.js'
import { findQr } from '../../formats/qr-read.js'
import { throwIfCancelled } from '../../waiting.js'
import { imagesOf } from './imports.js'

/** The link that the camera sees, in one code or in frames. Any other code is ignored. */
export async function scanLink(context: Context): Promise<string> {
  const { ui, signal } = context
  const frames = new FrameSet()
  let link: string | undefined
  let told = ''
  await ui.progress('Show the code to the camera. Ctrl-C stops', () =>
    imagesOf(context).watchCamera((picture) => {
      const text = findQr(picture, false) ?? ''
      if (/^https?:\S*#(tx|sig)=/.test(text)) link = text
      else if (frames.add(text)) {
        const { length } = frames.missing
        if (length === 0) link = frames.join()
        else if (told !== `${length}`) ui.show([`${length} more to go`])
        told = `${length}`
      }
      return link !== undefined
    }, signal),
  )
  throwIfCancelled(signal)
  return link ?? ''
}
