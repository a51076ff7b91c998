import type { Run } from '../../command-line/declare.js'
import { domainFromFlags } from '../../command-line/safe-flags.js'
import { hashesOfMessage } from '../../formats/message.js'
import { digestLines, hashLine } from '../../view/digests.js'
import { readContent } from '../../workflows/messages/content.js'
import type { hash } from './index.js'

export const run: Run<typeof hash> = async (context, input) => {
  const domain = domainFromFlags(input)
  const content = await readContent(context, input)
  const hashes = hashesOfMessage(domain, content)
  return {
    message: 'Hashes computed',
    data: hashes,
    view: [
      hashLine(`${typeof content === 'string' ? 'ERC-191' : 'EIP-712'} Digest / Dapp hash`, hashes.rawMessageHash),
      ...digestLines(hashes, 'SafeMessage', hashes.safeMessageHash),
    ],
  }
}
