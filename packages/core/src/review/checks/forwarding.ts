import { type Finding, finding } from '../findings.js'
import type { TransactionFacts } from './facts.js'

export function checkForwarding({ simulation, words }: TransactionFacts): Finding[] {
  const forwarders = simulation.status === 'skipped' ? [] : (simulation.probes?.forwarders ?? [])
  return forwarders.map(({ recipient, to }) => {
    const message = `The recipient ${words.name(recipient)} has EIP-7702 code that passes what it gets on to ${words.name(to)}. Thieves set that up with a stolen key.`
    return finding('forwarding-recipient', message)
  })
}
