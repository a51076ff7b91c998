import type { Run } from '../../command-line/declare.js'
import { hostOf, keepListening, parsePort } from '../../command-line/listening.js'
import { badInput } from '../../errors.js'
import { isZkSyncChain } from '../../safe/deployments.js'
import { done, fields, nextStep, plural, shellWord, unbroken } from '../../view/layout.js'
import { bold, dim, type Line } from '../../view/text.js'
import { Commentary, forkSummary } from '../../workflows/connect/commentary.js'
import { createEndpoint } from '../../workflows/connect/endpoint.js'
import { ForkNode } from '../../workflows/connect/fork-node.js'
import { resolveAccount } from '../../workflows/resolve/accounts.js'
import type { connect } from './index.js'

const ONLY_THE_FORK = bold(
  'Nothing is signed or sent. A tool\'s "success", its receipts and its broadcast files describe this fork alone.',
)

const linesToPaste = (url: string, safe: string): Line[] => [
  dim('Foundry:'),
  // Forge would keep the fork's state on disk as that of the real chain's block.
  unbroken(`forge script <script> --rpc-url ${url} --sender ${safe} --unlocked --broadcast --no-storage-caching`),
  unbroken(`cast send --rpc-url ${url} --from ${safe} --unlocked <to> <function> <arguments>`),
  dim('Hardhat, under networks in its configuration, and then with --network safe:'),
  unbroken(`safe: { url: "${url}", accounts: "remote" }`),
]

export const run: Run<typeof connect> = async (context, input) => {
  const { ui, options } = context
  const { serveRpc } = hostOf(context)
  if (!serveRpc) throw badInput('This platform cannot serve JSON-RPC.', 'Use the installed program.')
  const port = parsePort(input.port)
  const account = await resolveAccount(context, input.account)
  if (isZkSyncChain(account.chain.chainId))
    throw badInput(
      `${account.chain.name} has a virtual machine of its own.`,
      'Make its calls with `safe tx call --draft`.',
    )

  const commentary = new Commentary(context, account)
  const node = await ui.progress('Opening the fork', () => ForkNode.start(context, account, commentary))
  await commentary.prepare()
  const endpoint = createEndpoint(node, (why) => commentary.refused(why, node.open.draft.length))
  const server = await serveRpc(port, endpoint.answer)
  if (options.json || options.quiet) ui.alert([ONLY_THE_FORK])
  const result = await keepListening(context, server, [
    done(`Tools can now act as the Safe, on a fork of ${account.chain.name}`),
    ...fields([
      ['Account', account.address],
      ['Fork', forkSummary(node.open)],
    ]),
    unbroken(server.url),
    '',
    ...linesToPaste(server.url, account.address),
    '',
    ONLY_THE_FORK,
    dim('Each call joins the draft, and is listed here. Keep the URL to yourself. Ctrl-C stops.'),
  ])
  endpoint.close()
  await commentary.finished()
  const { length } = node.open.draft
  const next = nextStep(`draft show ${shellWord(input.account)}`)
  if (length > 0) ui.show([`The draft has ${plural(length, 'call')}.`, next])
  return result
}
