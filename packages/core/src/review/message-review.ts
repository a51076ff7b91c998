import type { Context } from '../context.js'
import { tokensDescribed } from '../descriptors/description.js'
import type { SafeMessage } from '../formats/message.js'
import type { SafeOnChain } from '../network/safe-state.js'
import type { SignatureCount } from '../network/signature-count.js'
import { meaningOfMessage } from '../protocols/lookup.js'
import { readKnownAddresses } from '../store/known-addresses.js'
import { knownAddressesFor, readOtherChainRecipients } from './address-facts.js'
import { checkMessage } from './checks/message.js'
import { readMessageControlFacts } from './control-facts.js'
import { contractsByAddress, decodeTransaction, flatten } from './decode/calls.js'
import { DescriptionFinder, type GivenDescriptors } from './decode/describe.js'
import { explain } from './decode/explain.js'
import { addressesInCalls, TokenFinder } from './decode/tokens.js'
import { mentionsIn, tokensOf } from './mentions.js'
import { chainNameOf, type MessageReview } from './review-data.js'
import { wordingOf } from './wording.js'

export async function reviewMessage(
  { storage }: Context,
  { chain, live }: SafeOnChain,
  message: SafeMessage,
  signatureCount: SignatureCount,
  descriptors?: GivenDescriptors,
): Promise<MessageReview> {
  const meaning = typeof message.content === 'string' ? undefined : meaningOfMessage(message.content, message)
  const contracts = contractsByAddress(chain)
  const inner =
    meaning?.transaction && decodeTransaction(meaning.transaction.safe, meaning.transaction.tx, { contracts })
  const calls = inner ? flatten(inner).map((call) => explain(call, chain)) : []
  const actions = [...(meaning?.actions ?? []), ...calls.flatMap((call) => call.actions)]
  const mentioned = actions.flatMap(tokensOf)
  const finder = new TokenFinder({ chain, live })
  const stored = await readKnownAddresses(storage, message)
  const forChain = typeof message.content === 'string' ? undefined : message.content.domain.chainId
  const isForThisChain = forChain === undefined || String(forChain) === chain.chainId
  const descriptions = new DescriptionFinder(chain.chainId, descriptors)
  const description =
    typeof message.content === 'string' ? undefined : await descriptions.message(message.content, message.safe)
  const described = isForThisChain ? await descriptions.calls(calls) : calls
  const shown = [description, ...described.map((call) => call.description)]
  descriptions.warnOfUnused(shown)
  // Last, so that they cannot use up the limit for the others.
  const tokens = [...mentioned, ...shown.flatMap(tokensDescribed)]
  const [, knownSymbols, otherChainRecipients, control] = await Promise.all([
    finder.learn(tokens),
    tokens.length > 0 ? finder.knownSymbols(stored.tokens) : [],
    readOtherChainRecipients(storage, { chain, live }, message, stored, actions),
    readMessageControlFacts({ chain, live: isForThisChain ? live : undefined }, calls),
  ])
  await finder.learnListed(addressesInCalls(calls))
  const labels = [...stored.labels]
  const names = {
    safe: message.safe,
    labels,
    tokens: [...finder.found],
    knownSymbols,
    contracts: [...contracts.values()],
  }
  const contents = { calls, actions, typed: mentionsIn(message.content) }
  // The checks see no description, so none can lift a finding of a message.
  const findings = checkMessage({
    words: wordingOf({ chain, names }),
    known: knownAddressesFor({ chain, live }, message, stored, contents),
    otherChainRecipients,
    message,
    meaning,
    control,
    calls,
  })
  return {
    kind: 'message',
    chain: chainNameOf(chain),
    safeState: live?.safe,
    message,
    signatureCount,
    actions: meaning?.actions ?? [],
    description,
    calls: described,
    findings,
    names,
  }
}
