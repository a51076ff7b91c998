import { type AbiParameter, type Address, zeroAddress } from 'viem'
import { type AbiValue, encodeCall, type MethodUse } from '../../abi/decode.js'
import { type AbiEntry, parseSignature, typeName } from '../../abi/entries.js'
import type { Context } from '../../context.js'
import { badInput, networkError, quote } from '../../errors.js'
import { parseArgument } from '../../formats/abi-values.js'
import { createAbiFetcher } from '../../network/abi-sources.js'
import { plural } from '../../view/layout.js'
import { askUntilValid, givenOrAsked, type Question } from '../../view/questions.js'
import { anyAddress } from '../resolve/address-questions.js'
import type { AddressResolver } from '../resolve/addresses.js'
import { readAbiFile } from '../sign/review.js'
import type { OpenAccount } from './propose.js'

interface CallInput {
  function?: string
  arg: readonly string[]
  abi?: string
  noAbiLookup?: boolean
}

const isReadOnly = ({ mutability }: AbiEntry): boolean => mutability === 'view' || mutability === 'pure'
const describeInput = (input: AbiParameter): string => `${typeName(input)} ${input.name ?? ''}`.trim()

async function functionsOf(
  context: Context,
  { chain, live }: OpenAccount,
  to: Address,
  input: CallInput,
): Promise<AbiEntry[]> {
  const { abis, failure } = input.abi
    ? { abis: [await readAbiFile(context, input.abi)], failure: undefined }
    : await context.ui.progress('Looking for the ABI', async () => {
        const fetchAbis = await createAbiFetcher(context, chain, live?.rpc, !input.noAbiLookup)
        return fetchAbis(to)
      })
  if (failure && abis.length === 0) throw networkError(failure, 'Give --abi, or the whole signature to --function.')
  const functions = abis.flatMap(({ entries }) => entries).filter(({ kind }) => kind === 'function')
  return [...new Map(functions.map((entry) => [entry.signature, entry])).values()]
}

async function chooseFunction(
  context: Context,
  account: OpenAccount,
  to: Address,
  input: CallInput,
): Promise<AbiEntry> {
  const { ui } = context
  const wanted = input.function?.trim()
  const written = wanted?.includes('(') ? parseSignature(wanted) : undefined
  if (written && !input.abi) return written
  if (wanted === undefined && !ui.canAsk) throw badInput('--function is missing.', 'Give a name or a signature.')
  const all = await functionsOf(context, account, to, input)
  if (all.length === 0 && ui.canAsk)
    return askUntilValid(ui, { message: 'No ABI was found. Signature, as in transfer(address,uint256)' }, (text) =>
      parseSignature(text),
    )
  if (all.length === 0)
    throw badInput(`No ABI is known for ${to}.`, 'Give --abi, or the whole signature to --function.')

  const named = all.filter((entry) =>
    written ? entry.signature === written.signature : wanted === undefined ? !isReadOnly(entry) : entry.name === wanted,
  )
  const fitting = named.filter(({ inputs }) => inputs.length === input.arg.length)
  const [first, another] =
    wanted !== undefined && fitting.length > 0 && !(ui.canAsk && input.arg.length === 0) ? fitting : named
  if (!first)
    throw badInput(
      `The ABI has no function ${quote(wanted ?? 'that changes anything')}.`,
      `It has: ${[...new Set(all.map(({ name }) => name))].slice(0, 30).join(', ')}.`,
    )
  if (!another && wanted !== undefined) return first
  if (!ui.canAsk)
    throw badInput(
      `Several functions are named ${first.name}.`,
      `Give one of: ${named.map(({ signature }) => signature).join(', ')}.`,
    )
  const choices = named.map(({ signature, name, inputs }) => ({
    value: signature,
    label: `${name}(${inputs.map(describeInput).join(', ')})`,
  }))
  const chosen = await ui.select({ message: 'Which function?', choices, searchable: true })
  return named.find(({ signature }) => signature === chosen) ?? first
}

/** Names take time to resolve, so the text is read twice: once to find them, and once with their addresses. */
async function readArgument(
  parameter: AbiParameter,
  text: string,
  what: string,
  resolve: AddressResolver,
): Promise<AbiValue> {
  const mentioned = new Map<string, string>()
  parseArgument(parameter, text, what, (name, where) => mentioned.set(name, where) && zeroAddress)
  const addresses = new Map(
    await Promise.all([...mentioned].map(async ([name, where]) => [name, await resolve(name, where)] as const)),
  )
  return parseArgument(parameter, text, what, (name) => addresses.get(name) as Address)
}

function questionFor(context: Context, { chain }: OpenAccount, parameter: AbiParameter): Question {
  const message = describeInput(parameter)
  return parameter.type === 'address'
    ? anyAddress(context, chain, message)
    : { message, optional: true, keepsSpaces: true }
}

/** Arguments as people give them. What is missing is asked for. */
export async function readCallArguments(
  context: Context,
  account: OpenAccount,
  { inputs, signature }: Pick<AbiEntry, 'inputs' | 'signature'>,
  texts: readonly string[],
  resolve: AddressResolver,
): Promise<AbiValue[]> {
  if (texts.length > inputs.length || (texts.length < inputs.length && !context.ui.canAsk)) {
    throw badInput(
      `${signature} takes ${plural(inputs.length, 'argument')}, not ${texts.length}.`,
      'Give --arg once for each, in order.',
    )
  }
  const args: AbiValue[] = []
  for (const [index, parameter] of inputs.entries()) {
    const [text, what] = [texts[index], `Argument ${parameter.name || index + 1}`]
    const read = (given: string): Promise<AbiValue> => readArgument(parameter, given, what, resolve)
    args.push(await givenOrAsked(context.ui, text, what, questionFor(context, account, parameter), read))
  }
  return args
}

export async function encodeContractCall(
  context: Context,
  account: OpenAccount,
  to: Address,
  input: CallInput,
  resolve: AddressResolver,
): Promise<MethodUse> {
  const entry = await chooseFunction(context, account, to, input)
  const args = await readCallArguments(context, account, entry, input.arg, resolve)
  if (isReadOnly(entry)) context.ui.warn(`${entry.name} only reads, so this transaction changes nothing.`)
  return { entry, data: encodeCall(entry, args) }
}
