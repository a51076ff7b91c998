import type { Address } from 'viem'
import { tokenOf } from '../../protocols/actions.js'
import { brief, toJson } from '../../view/harmless.js'
import { type Finding, finding } from '../findings.js'
import type { Facts, TransactionFacts } from './facts.js'
import { addressesJudgedIn, lookalike } from './lookalike.js'

/** Every token of the review, whether it goes out or comes in. One that the user has named is told apart already. */
export function checkTokenSymbols({ words }: Facts): Finding[] {
  return [...words.tokens].flatMap(([token, { symbol = '' }]) => {
    const original = words.imitatedBy(token)
    if (!original || words.labels.has(token)) return []
    const other = original === 'coin' ? "this chain's coin" : `${words.name(original)}, which this Safe uses`
    const message = `The token ${token} calls itself ${toJson(brief(symbol, 24))}, like ${other}, but it is a different asset. If you know it, name it with \`safe contact add\`.`
    return [finding('lookalike-token', message)]
  })
}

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
