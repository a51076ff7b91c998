import { type Finding, finding } from '../findings.js'
import type { TransactionFacts } from './facts.js'

export function checkConstructors({ constructors = [], words }: TransactionFacts): Finding[] {
  return constructors.flatMap(({ address, creator, keepsCreator, keepsSender }) => {
    const gives = `The constructor of ${address} records`
    const remedy = 'Give it its owner as an argument.'
    const messages = [
      keepsCreator &&
        creator !== words.safe &&
        `${gives} its caller, which is the deployer ${creator} and not this Safe. If that makes the deployer its owner, or gives it tokens, they are lost. ${remedy}`,
      keepsSender && `${gives} tx.origin, so whoever executes this transaction may become its owner. ${remedy}`,
    ]
    return messages.flatMap((message) => (message ? [finding('deployer-is-owner', message)] : []))
  })
}
