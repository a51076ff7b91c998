import type { Context } from '../../context.js'
import { utf8 } from '../../formats/text.js'
import { done } from '../../view/layout.js'
import { writeOutput } from '../../workflows/resolve/files.js'
import type { CommandResult } from '../declare.js'

/** Text that was asked for: written to `--output`, or else printed bare. With `--json`, any `data` takes its place. */
export async function deliverText(
  context: Context,
  text: string,
  path: string | undefined,
  message: string,
  data?: object,
): Promise<CommandResult> {
  if (data && context.options.json && path === undefined) return { message, data }
  if (path === undefined || path === '-') return { message, data, raw: text.endsWith('\n') ? text : `${text}\n` }
  await writeOutput(context, path, utf8(text))
  await context.files.download?.(path)
  // Scripts written for the official CLI expect silence here.
  return { message, data: { output: path }, view: context.terminal.stdout.isTerminal ? [done(`Wrote ${path}`)] : [] }
}
