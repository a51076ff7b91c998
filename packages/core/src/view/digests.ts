import { fields } from './layout.js'
import { bold, dim, type Line } from './text.js'

/** Where a hash starts after "Message Hash". */
const HASH_COLUMN = 14

/** A hash with a longer label. It goes under the label, in line with the others, unless the screen is wide. */
export const hashLine = (label: string, hash: string): Line => ({
  prefix: '',
  body: [dim(`${label}  `), bold(hash)],
  hang: HASH_COLUMN,
})

/** The hashes to compare with a device, under ERC-8213's labels. `name` is what Safe calls the digest. */
export const digestLines = (
  hashes: { domainHash: string; messageHash: string },
  name: string,
  digest: string,
): Line[] => [
  ...fields([
    ['Domain Hash', hashes.domainHash],
    ['Message Hash', hashes.messageHash],
  ]),
  hashLine(`EIP-712 Digest / ${name}`, digest),
]
