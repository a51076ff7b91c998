import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { paintQr } from '../../view/qr.js'
import { writeOutput } from '../../workflows/resolve/files.js'
import { imagesOf } from '../../workflows/resolve/imports.js'

/** A PNG picture of each code, numbered if there are several. It gives their names. */
export async function writePictures(context: Context, codes: readonly string[], path: string): Promise<string[]> {
  if (!/\.png$/i.test(path)) throw badInput('With --qr, the output is a PNG picture.', 'End its name in .png.')
  const names = codes.map((_, index) => (codes.length === 1 ? path : path.replace(/(?=\.png$)/i, `-${index + 1}`)))
  for (const [index, name] of names.entries()) {
    await writeOutput(context, name, await imagesOf(context).encodePng(paintQr(codes[index] as string)))
    await context.files.download?.(name)
  }
  return names
}
