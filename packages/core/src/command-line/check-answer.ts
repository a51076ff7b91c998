import type { Context } from '../context.js'
import { badInput } from '../errors.js'
import { parseValue } from '../formats/amounts.js'
import { parseChainId, parseHex, parseName, parseSafeVersion, parseUint, parseUrl } from '../formats/values.js'
import { configRecord } from '../store/config.js'
import { assertNameFree, walletsRecord } from '../store/wallets.js'
import { assertShortNameFree, parseShortName } from '../workflows/config/chains.js'
import type { RawInput, ValueKind } from './declare.js'
import { addressOnChain } from './safe-flags.js'

/** `earlier` holds the flags, and the answers so far. */
type Check = (answer: string, what: string, context: Context, earlier: RawInput) => unknown

/** What a prompt checks at once, by the kind of its value. The command reads the value again, as it reads a flag. */
export const CHECKS: Partial<Record<ValueKind, Check>> = {
  name: parseName,
  integer: parseUint,
  value: parseValue,
  hex: parseHex,
  url: parseUrl,
  'chain-id': parseChainId,
  'safe-version': parseSafeVersion,
  'bare-address': (answer, what, _, { chainId }) => addressOnChain(parseChainId(chainId, '--chain-id'), answer, what),
  async 'wallet-name'(answer, what, { storage }) {
    // This question comes before the one for the key, and a name is stored and shown in the clear.
    if (/[0-9a-f]{60}|(\S+\s+){11}\S/i.test(answer))
      throw badInput('That looks like a key, and not a name.', 'The key is asked for later, unseen.')
    assertNameFree((await walletsRecord.read(storage)).wallets, parseName(answer, what))
  },
  'short-name': async (answer, what, { storage }, { chainId }) =>
    assertShortNameFree(await configRecord.read(storage), {
      chainId: parseChainId(chainId, '--chain-id'),
      shortName: parseShortName(answer, what),
    }),
}
