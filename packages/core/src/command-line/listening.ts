import type { Context } from '../context.js'
import { badInput } from '../errors.js'
import { parseUint } from '../formats/values.js'
import type { HostPort, Listening } from '../ports/host.js'
import { toJson } from '../view/harmless.js'
import type { Line } from '../view/text.js'
import type { CommandResult } from './declare.js'

export function hostOf({ host }: Context): HostPort {
  if (!host) throw badInput('This command needs the installed program.', 'Run it in a system terminal.')
  return host
}

export function parsePort(text: string): number {
  const port = parseUint(text, '--port')
  if (port > 65535n) throw badInput(`--port is above 65535: ${port}.`, 'Give 0 to take a free one.')
  return Number(port)
}

/** Says where a server listens, and keeps it up until Ctrl-C, which is its ordinary end. */
export async function keepListening(
  { options, terminal, ui, signal }: Context,
  server: Listening,
  view: readonly Line[],
): Promise<CommandResult> {
  if (options.json) terminal.stdout.write(`${toJson({ success: true, message: 'Listening', url: server.url })}\n`)
  else ui.show(view)
  if (!signal.aborted) await new Promise<void>((resolve) => signal.addEventListener('abort', () => resolve()))
  await server.close()
  return { message: 'Stopped', raw: '' }
}
