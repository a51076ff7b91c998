import { type Address, isAddress } from 'viem'
import type { Context } from '../context.js'
import { hashesOfMessage, type SafeMessage } from '../formats/message.js'
import { readFields } from '../formats/transaction-fields.js'
import type { TypedData, TypedObject, TypedValue } from '../formats/typed-data.js'
import type { SafeOnChain } from '../network/safe-state.js'
import type { SignatureCount } from '../network/signature-count.js'
import { readTokens } from '../network/tokens.js'
import { type Approval, type Transfer, tokenOf } from '../protocols/actions.js'
import { readKnownAddresses } from '../store/known-addresses.js'
import { spellOut, toJson } from '../view/harmless.js'
import { fields, indent } from '../view/layout.js'
import { bold, dim, type Line } from '../view/text.js'
import { actionsOf, circumstancesOn, contractsByAddress } from './circumstances.js'
import { type DecodedCall, decodeSteps, flatten, type Knowledge } from './decode/calls.js'
import { type Finding, finding, gravestFirst, REPLAYABLE } from './findings.js'
import { Judge } from './judge.js'
import { callLines, tokenLines } from './view/calls.js'
import { findingLines } from './view/findings.js'
import { safeLines, signatureLines } from './view/status.js'
import { Wording } from './wording.js'

const asAddress = (value: unknown): Address | undefined =>
  typeof value === 'string' && isAddress(value) ? value : undefined

/** ERC-2612, DAI's and Uniswap's NFT permits, and every form of Permit2. */
function permitsIn({ primaryType, domain, message }: TypedData): Approval[] {
  const spender = asAddress(message.spender ?? message.operator)
  if (!spender || !/permit/i.test(primaryType)) return []
  const listed = [message.details ?? message.permitted ?? []].flat() as TypedObject[]
  const own = {
    token: domain.verifyingContract,
    amount: message.value ?? message.amount ?? (message.allowed === false ? 0n : undefined),
  }
  return (listed.length > 0 ? listed : [own]).flatMap(({ token, amount }): Approval[] => {
    const address = asAddress(token)
    const id = typeof message.tokenId === 'bigint' ? message.tokenId : undefined
    return address
      ? [
          {
            kind: 'approval',
            token: address,
            spender,
            id,
            amount: typeof amount === 'bigint' ? amount : id === undefined ? 2n ** 256n - 1n : 1n,
          },
        ]
      : []
  })
}

/** ERC-3009, with which USDC and others move on a signature alone. */
function paymentsIn({ primaryType, domain, message }: TypedData): Transfer[] {
  const [token, from, to] = [domain.verifyingContract, message.from, message.to].map(asAddress)
  const amount = message.value
  const isPayment = /^(Transfer|Receive)WithAuthorization$/.test(primaryType) && typeof amount === 'bigint'
  return isPayment && token && from && to
    ? [{ kind: 'transfer', asset: { standard: 'erc20', token }, from, to, amount }]
    : []
}

/** Signed as a message, another Safe's transaction becomes this Safe's signature on it. */
function transactionIn({ primaryType, domain, message }: TypedData, knowledge: Knowledge): DecodedCall[] {
  const safe = asAddress(domain.verifyingContract)
  if (primaryType !== 'SafeTx' || !safe) return []
  try {
    return flatten(
      decodeSteps(safe, readFields(JSON.parse(toJson(message)) as Record<string, unknown>, 'the message'), knowledge),
    )
  } catch {
    // Its fields are not those of a Safe's transaction, so no Safe would take it for one.
    return []
  }
}

function typedLines(label: string, value: TypedValue | undefined, words: Wording): Line[] {
  if (typeof value === 'object')
    return [
      dim(`${spellOut(label)}:`),
      ...indent(Object.entries(value).flatMap(([key, member]) => typedLines(key, member, words))),
    ]
  const address = asAddress(value)
  return [
    {
      prefix: dim(`${spellOut(label)}: `),
      body: address ? words.name(address) : typeof value === 'string' ? toJson(value) : String(value),
    },
  ]
}

export async function reviewMessage(
  context: Context,
  onChain: SafeOnChain,
  message: SafeMessage,
  signatureCount: SignatureCount,
): Promise<{ findings: Finding[]; lines: Line[] }> {
  const { chain, live } = onChain
  const { content, safe } = message
  const typed = typeof content === 'string' ? undefined : content
  const [contracts, circumstances] = [contractsByAddress(chain), circumstancesOn(chain)]
  const contractAt: Knowledge['contractAt'] = (address) => contracts.get(address)
  const permits = typed ? [...permitsIn(typed), ...paymentsIn(typed)] : []
  const steps = (typed ? transactionIn(typed, { contractAt }) : []).map((step) => ({
    step,
    actions: actionsOf(step, circumstances),
  }))
  const mentioned = [...permits, ...steps.flatMap(({ actions }) => actions)]
    .flatMap((action) => tokenOf(action) ?? [])
    .slice(0, 200)
  const { labels, known } = await readKnownAddresses(
    context.storage,
    message,
    (live?.safe ?? message.snapshot)?.owners ?? [],
  )
  const words = new Wording(chain, safe, labels, live ? await readTokens(live.rpc, mentioned) : new Map(), contractAt)
  const judge = new Judge({ words, known })

  const forChain = typed?.domain.chainId?.toString() ?? chain.chainId
  const findings = gravestFirst([
    ...permits.flatMap((permit) => judge.action(permit, safe)),
    ...permits.flatMap((permit) =>
      permit.kind === 'transfer'
        ? [finding('token-approval', `Whoever holds this signature can do this: ${words.action(permit, safe)}.`)]
        : [],
    ),
    ...(typed && permits.length + steps.length === 0
      ? [
          ...judge.lookalikesIn(typed.message),
          finding(
            'unknown-message',
            'What this kind of message allows is not known here. An order, for one, can give assets away.',
          ),
        ]
      : []),
    ...steps.flatMap(({ step, actions }) => judge.step(step, actions)),
    ...(steps.length > 0
      ? [
          finding(
            'not-simulated',
            "This message is another Safe's transaction, and was not simulated. `safe tx sign --as` does that.",
          ),
        ]
      : []),
    ...(typed?.primaryType === 'SafeMessage'
      ? [finding('undecoded-call', "This wraps another Safe's message, whose content is unknown here.")]
      : []),
    ...(forChain === chain.chainId
      ? []
      : [finding('other-chain', `The message is for chain ${forChain}, and this Safe is on chain ${chain.chainId}.`)]),
    ...(message.signsChainId ? [] : [REPLAYABLE]),
  ])
  const hashes = hashesOfMessage(message, content)
  const body: Line[] = typed
    ? [...typedLines('domain', typed.domain, words), ...typedLines(typed.primaryType, typed.message, words)]
    : String(content)
        .split('\n')
        .map((line) => ({ prefix: dim('| '), body: spellOut(line) }))
  const lines = [
    ...safeLines(onChain, message, labels),
    '',
    ...(findings.length > 0 ? [...findingLines(findings), ''] : []),
    bold(typed ? 'The typed message (EIP-712)' : 'The text (EIP-191)'),
    ...indent([
      ...body,
      ...(steps.length > 0 ? ['', ...callLines({ steps, words, findings }, true)] : []),
      ...tokenLines(words),
      dim('Its own hash, as the dapp knows it:'),
      hashes.rawMessageHash,
    ]),
    '',
    ...signatureLines(onChain, message, signatureCount, labels),
    '',
    dim("What owners sign, and a Ledger shows, is the Safe's wrapper round that:"),
    ...fields([
      ['Domain hash', hashes.domainHash],
      ['Message hash', hashes.messageHash],
      ['SafeMessage', bold(hashes.safeMessageHash)],
    ]),
    '',
  ]
  return { findings, lines }
}
