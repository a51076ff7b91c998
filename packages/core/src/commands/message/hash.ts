import type { Run } from '../../command-line/declare.js'
import { domainFromFlags } from '../../command-line/safe-flags.js'
import { hashesOfMessage } from '../../formats/message.js'
import { fields } from '../../view/layout.js'
import { readContent } from '../../workflows/messages/content.js'
import type { hash } from './index.js'

export const run: Run<typeof hash> = async (context, input) => {
  const hashes = hashesOfMessage(domainFromFlags(input), await readContent(context, input))
  return {
    message: 'Hashes computed',
    data: hashes,
    view: fields([
      ['Dapp hash', hashes.rawMessageHash],
      ['Domain hash', hashes.domainHash],
      ['Message hash', hashes.messageHash],
      ['SafeMessage', hashes.safeMessageHash],
    ]),
  }
}
