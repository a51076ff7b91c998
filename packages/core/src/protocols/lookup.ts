import { type AbiEvent, type AbiParameter, type Hex, keccak256, parseAbiItem, stringToHex } from 'viem'
import { type AbiValue, decodeCall, readArguments } from '../abi/decode.js'
import { type AbiEntry, arrayOf, componentsOf, parseSignature, readEntry, typeName } from '../abi/entries.js'
import { encodeType, type TypedData } from '../formats/typed-data.js'
import type { Log } from '../safe/events.js'
import type { ModuleFamily } from '../safe/modules.js'
import type { ContractRole } from '../safe/roles.js'
import type {
  EventDefinition,
  FunctionDefinition,
  KnownCall,
  MessageContext,
  MessageMeaning,
  NamedArguments,
} from './define.js'
import { PROTOCOLS } from './list.js'

/** Signatures are parsed on first use, since many commands need none. */
function once<T>(make: () => T): () => T {
  let made: T | undefined
  return () => {
    made ??= make()
    return made
  }
}

function byName(parameters: readonly AbiParameter[], values: readonly AbiValue[]): NamedArguments {
  function named(parameter: AbiParameter, value: AbiValue | undefined): unknown {
    if (typeof value !== 'object') return value
    const array = arrayOf(parameter)
    return array ? value.map((item) => named(array.element, item)) : byName(componentsOf(parameter), value)
  }
  return Object.fromEntries(parameters.map((parameter, index) => [parameter.name, named(parameter, values[index])]))
}

const FUNCTIONS = PROTOCOLS.flatMap(({ functions }) => functions)

const PARSED = FUNCTIONS.map((definition) => ({ definition, entry: once(() => parseSignature(definition.signature)) }))

export const builtInFunctions = (): { definition: FunctionDefinition; entry: AbiEntry }[] =>
  PARSED.map(({ definition, entry }) => ({ definition, entry: entry() }))

export const isLibraryRole = (role: ContractRole): boolean => FUNCTIONS.some(({ at }) => at?.includes(role))

/** Decodes a call of a built-in function: of the library in that role, of a module of that family, or of any contract. */
export function findFunction(
  data: Hex,
  library: ContractRole | undefined,
  family?: ModuleFamily,
): KnownCall | undefined {
  if (data.length < 10) return undefined
  const among = (applies: (definition: FunctionDefinition) => boolean | undefined) =>
    PARSED.find(({ definition, entry }) => applies(definition) && data.startsWith(entry().selector))
  const found = library
    ? among(({ at }) => at?.includes(library))
    : (among(({ on }) => family && on?.includes(family)) ?? among(({ at, on }) => !at && !on))
  const decoding = found && decodeCall([found.entry()], data)
  return decoding && { decoding, definition: found.definition, args: byName(decoding.entry.inputs, decoding.args) }
}

/** Those with the most indexed arguments come first: that alone tells an ERC-721's events from an ERC-20's. */
const builtInEvents = once(() =>
  PROTOCOLS.flatMap(({ events = [] }) => events)
    .map((definition) => {
      const { name, inputs } = parseAbiItem(`event ${definition.signature}` as string) as AbiEvent
      const topic = keccak256(stringToHex(`${name}(${inputs.map(typeName).join(',')})`))
      const [indexed, others] = [inputs.filter((input) => input.indexed), inputs.filter((input) => !input.indexed)]
      return { definition, topic, indexed, others }
    })
    .sort((a, b) => b.indexed.length - a.indexed.length),
)

export function findEvent({ topics, data }: Log): { definition: EventDefinition; args: NamedArguments } | undefined {
  const found = builtInEvents().find(({ topic, indexed }) => topic === topics[0] && indexed.length < topics.length)
  if (!found) return undefined
  const { definition, indexed, others } = found
  // A lone number may come unpadded. Any other data that is cut short is not this event's.
  const digits = others.length === 1 && data !== '0x' ? data.slice(2).padStart(64, '0') : data.slice(2)
  if (digits.length < 64 * others.length) return undefined
  try {
    const inTopics = readArguments(indexed, topics.slice(1).join('').replaceAll('0x', ''))
    return {
      definition,
      args: { ...byName(indexed, inTopics), ...byName(others, readArguments(others, digits)) },
    }
  } catch {
    // It has the event's topic, and another shape.
    return undefined
  }
}

const MESSAGES = PROTOCOLS.flatMap(({ messages = [] }) => messages)

export function meaningOfMessage(typed: TypedData, context: MessageContext): MessageMeaning | undefined {
  const type = encodeType(typed)
  for (const { primaryType, types, isExactOnly, meaning } of MESSAGES) {
    if (!primaryType.test(typed.primaryType) || (isExactOnly && !types.includes(type))) continue
    const found = meaning(typed, context)
    if (found) return found
  }
  return undefined
}

/** Whether its type is a known one to the letter, with no field that a meaning would pass over. */
export function hasKnownType(typed: TypedData): boolean {
  const type = encodeType(typed)
  return MESSAGES.some(({ types }) => types.includes(type))
}

export const builtInErrors = (): AbiEntry[] =>
  PROTOCOLS.flatMap(({ errors = [] }) => errors).flatMap((signature) => readEntry(`error ${signature}`) ?? [])
