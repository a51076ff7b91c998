import type { Run } from '../../command-line/declare.js'
import { hostOf, keepListening, parsePort } from '../../command-line/listening.js'
import { done } from '../../view/layout.js'
import { dim } from '../../view/text.js'
import type { web } from './index.js'

export const run: Run<typeof web> = async (context, input) => {
  const host = hostOf(context)
  const server = await host.servePage(parsePort(input.port))
  if (!input.noOpen) await host.openInBrowser(server.url)
  return keepListening(context, server, [done(`The page is at ${server.url}`), dim('Ctrl-C stops serving it.')])
}
