import type { Run } from '../../command-line/declare.js'
import { hostOf, keepListening, parsePort } from '../../command-line/listening.js'
import type { Context } from '../../context.js'
import { badInput, hasCode } from '../../errors.js'
import type { Role, ShellServer } from '../../ports/host.js'
import { done, fields, table, unbroken } from '../../view/layout.js'
import { drawQr } from '../../view/qr.js'
import { bold, dim } from '../../view/text.js'
import type { serve } from './index.js'

const KEYS = dim('Keys: c a controller link, v a viewer link, l list people, r revoke, q stop.')

function showLink({ ui, terminal, options }: Context, role: Role, url: string): void {
  if (ui.canAsk) terminal.stderr.write(drawQr(url, options.color))
  ui.show([
    bold(`A link for one ${role}. It works once, within five minutes:`),
    unbroken(url),
    ...(ui.canAsk ? [KEYS] : []),
  ])
}

async function revoke({ ui }: Context, server: ShellServer): Promise<void> {
  const choices = server.people().map(({ name, from }) => ({ value: name, label: name, hint: from }))
  if (choices.length === 0) return ui.show(['Nobody has joined.'])
  server.revoke(await ui.select({ message: 'Revoke whose access?', choices }))
}

/** The host's own keys. Returns what stops listening to them. */
function takeKeys(context: Context, server: ShellServer, stop: () => void): () => void {
  let isAsking = false
  return context.terminal.onInput((key) => {
    if (isAsking) return
    if (key === 'q' || key === '\x03') stop()
    else if (key === 'c' || key === 'v') {
      const role = key === 'c' ? 'controller' : 'viewer'
      showLink(context, role, server.invite(role))
    } else if (key === 'l') {
      const rows = server.people().map(({ name, from, online }) => [name, from, online ? 'connected' : 'away'])
      context.ui.show(table(['Name', 'From', 'State'], rows))
    } else if (key === 'r') {
      isAsking = true
      void revoke(context, server)
        .catch((error: unknown) => hasCode(error, 'cancelled') || context.ui.warn(String(error)))
        .finally(() => {
          isAsking = false
        })
    }
  })
}

export const run: Run<typeof serve> = async (context, input) => {
  const { ui, options, signal } = context
  const { cert, key, workspace } = input
  if ((cert === undefined) !== (key === undefined)) throw badInput('--cert and --key go together.', 'Give both.')
  const host = hostOf(context)
  const server = await host.serveShells({
    ...{ port: parsePort(input.port), address: input.host, workspace },
    tls: cert !== undefined && key !== undefined ? { cert, key } : undefined,
    flags: options.offline ? ['--offline'] : [],
    onEvent: (text) => ui.show([{ prefix: dim(`${new Date().toISOString().slice(11, 19)} `), body: text }]),
  })
  if (!options.json) {
    ui.show([
      done('Serving this shell'),
      ...fields([
        ['Files', server.workspace],
        ['Log', server.log],
      ]),
    ])
    showLink(context, 'controller', server.url)
  }
  // A link of its own, so that the one on the screen is still good for another device.
  if (!input.noOpen) await host.openInBrowser(server.invite('controller'))
  const stopping = new AbortController()
  signal.addEventListener('abort', () => stopping.abort())
  const release = ui.canAsk ? takeKeys(context, server, () => stopping.abort()) : undefined
  return keepListening({ ...context, signal: stopping.signal }, server, []).finally(release)
}
