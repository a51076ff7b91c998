import { brief, toJson } from '../../view/harmless.js'
import { dim, type Line } from '../../view/text.js'
import type { Wording } from '../wording.js'

/**
 * The address behind each symbol. Anyone can deploy a token that says "USDC", so that of an unlisted one is only its
 * claim. A listed token whose address is in `shown` needs no line.
 */
export const tokenLines = ({ tokens, labels }: Wording, shown = ''): Line[] =>
  [...tokens]
    .filter(([, { symbol, decimals }]) => symbol !== undefined || decimals !== undefined)
    .filter(([token, { listed }]) => !listed || !shown.includes(token))
    .map(([token, { symbol = '', decimals, listed, listedSymbol }]) => {
      const units = decimals === undefined ? '' : `, ${decimals} decimals`
      const claim = `: ${toJson(brief((listed && listedSymbol) || symbol, 24))}${listed ? ', listed' : `${units}, by its own claim`}`
      return {
        prefix: dim('Token '),
        body: [`${token}${labels.has(token) ? ` (${labels.get(token)})` : ''}`, dim(claim)],
      }
    })
