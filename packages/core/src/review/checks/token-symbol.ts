import type { Address } from 'viem'
import type { TokenClaims } from '../../network/tokens.js'
import { tokenOf } from '../../protocols/actions.js'
import { brief, toJson } from '../../view/harmless.js'
import { type Finding, finding } from '../findings.js'
import type { Facts, TransactionFacts } from './facts.js'
import { addressesJudgedIn, lookalike } from './lookalike.js'

/** A token that the user has named is told apart already. */
function checkSymbol(token: Address, { symbol = '', imitates }: TokenClaims, { words }: Facts): Finding[] {
  const original = words.imitatedBy(token)
  if (!original || words.labels.has(token)) return []
  const why = original === imitates ? 'which is in the token lists' : 'which this Safe uses'
  const other = original === 'coin' ? "this chain's coin" : `${words.name(original)}, ${why}`
  const message = `The token ${token} calls itself ${toJson(brief(symbol, 24))}, like ${other}, but it is a different asset. If you know it, name it with \`safe contact add\`.`
  return [finding('lookalike-token', message)]
}

/** Apart from the known addresses, whose number sets how many digits make a danger. Their own finding is enough. */
function checkAddress(token: Address, { resembles, symbol, listed }: TokenClaims, { words, known }: Facts): Finding[] {
  if (!resembles || words.labels.has(token) || known.lookalikeOf(token)?.original === resembles.address) return []
  const role = listed === false || symbol !== undefined ? 'token' : 'address'
  const message = `The ${role} ${token} starts and ends like ${resembles.address} (${resembles.symbol}), which is in the token lists, but it is a different address.`
  return [finding('lookalike-address', message)]
}

function checkDecimals(token: Address, { decimals, listedDecimals }: TokenClaims): Finding[] {
  if (listedDecimals === undefined) return []
  const message = `The RPC gives the token ${token} ${decimals} decimals, and the token lists give it ${listedDecimals}. Its amounts here follow the RPC, and may be wrong by orders of magnitude.`
  return [finding('token-decimals', message)]
}

/** Every token of the review, whether it goes out or comes in. */
export const checkTokenSymbols = (facts: Facts): Finding[] =>
  [...facts.words.tokens].flatMap(([token, claims]) => [
    ...checkSymbol(token, claims, facts),
    ...checkAddress(token, claims, facts),
    ...checkDecimals(token, claims),
  ])

/** A token that only comes in is in no action, and so meets no other check. */
export function checkIncomingTokens(facts: TransactionFacts): Finding[] {
  const { simulation, proposal, calls } = facts
  if (simulation.status === 'skipped') return []
  const incoming = (simulation.effects?.transfers ?? []).filter(({ to, amount }) => to === proposal.safe && amount > 0n)
  const tokens = new Set<Address | undefined>(incoming.map(tokenOf))
  if (tokens.size === 0) return []
  for (const judged of calls.flatMap(({ actions }) => actions).flatMap(addressesJudgedIn)) tokens.delete(judged)
  return [...tokens].flatMap((token) => lookalike(token, 'incoming token', facts))
}
