import { type Finding, finding } from '../findings.js'
import type { TransactionFacts } from './facts.js'

export function checkNonce({ proposal, safe, rivals }: TransactionFacts): Finding[] {
  const { nonce } = proposal.tx
  if (safe && nonce < safe.nonce)
    return [finding('nonce-conflict', `Nonce ${nonce} is already used: the Safe is at ${safe.nonce}.`)]
  if (rivals.length === 0) return []
  const message = `Only one transaction can use nonce ${nonce}, and this one competes with ${rivals.slice(0, 5).join(' and ')}.`
  return [finding('nonce-conflict', message)]
}
