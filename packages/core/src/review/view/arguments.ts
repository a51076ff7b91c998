import { type AbiParameter, type Address, type Hex, zeroHash } from 'viem'
import type { AbiValue, Decoding } from '../../abi/decode.js'
import { arrayOf, componentsOf } from '../../abi/entries.js'
import { roleName } from '../../protocols/role-names.js'
import { date, duration } from '../../protocols/time.js'
import { toJson } from '../../view/harmless.js'
import type { ExplainedCall } from '../decode/explain.js'
import { ADDRESS_DIGITS, addressFrom } from '../mentions.js'
import type { Wording } from '../wording.js'
import { bytesText, numberText, otherReading } from './bytes.js'
import type { Cell } from './cells.js'

// A parameter's name only ever adds a reading beside the value, since whoever named it may lie.

const NAMES_A_DATE = /deadline|expir|timestamp|valid_?(to|until|after|before)|(^|_)(eta|date|end)$|time$|start|cliff/i
const NAMES_A_DURATION = /delay|duration|period|cooldown|interval|window|timeout|timelock|expir|cliff|seconds/i
/** From 2001 to 2128, in seconds. */
const LIKELY_DATES = { from: 1_000_000_000n, to: 5_000_000_000n }

function integerText(name: string, value: bigint): string {
  const text = numberText(value)
  if (value < 60n || value >= LIKELY_DATES.to || /block/i.test(name)) return text
  const inWords = name.replace(/([a-z])([A-Z])/g, '$1_$2')
  if (value >= LIKELY_DATES.from) return NAMES_A_DATE.test(inWords) ? `${text} (${date(value)})` : text
  return NAMES_A_DURATION.test(name) ? `${text} (${duration(value)}, if seconds)` : text
}

function bytes32Text(value: Hex, words: Wording): string {
  if (value === zeroHash) return 'zero'
  if (/^0x0{24}(?!0{6})/.test(value)) return `${words.name(addressFrom(value.slice(-ADDRESS_DIGITS)))} (padded)`
  const role = roleName(value)
  return role ? `the hash of "${role}"` : value
}

interface Style {
  words: Wording
  isRaw: boolean
  /** Only the proposer or a descriptor file gives them, and a false type could make an address read as a number. */
  areTypesClaimed: boolean
}

type Member = [label: string, parameter: AbiParameter, value: AbiValue]

/** The elements of a list, or the members of a structure. */
function membersOf(parameter: AbiParameter, values: readonly AbiValue[]): Member[] {
  const element = arrayOf(parameter)?.element
  return values.map((value, index) => {
    const inner = element ?? (componentsOf(parameter)[index] as AbiParameter)
    return [!element && inner.name ? `.${inner.name}` : `[${index}]`, inner, value]
  })
}

function valueText(parameter: AbiParameter, value: AbiValue, style: Style): string {
  const { type, name = '' } = parameter
  const { words, isRaw, areTypesClaimed } = style
  if (typeof value === 'object') {
    const texts = membersOf(parameter, value).map(
      ([label, inner, member]) => (label.startsWith('.') ? `${inner.name}: ` : '') + valueText(inner, member, style),
    )
    return type === 'tuple' ? `(${texts.join('; ')})` : `[${texts.join('; ')}]`
  }
  const isWord = type === 'address' || typeof value === 'bigint'
  const other = areTypesClaimed && isWord && otherReading(value as Address | bigint, words)
  const orOther = other ? ` or ${other}` : ''
  if (type === 'address') return words.name(value as Address) + orOther
  if (type === 'string') return toJson(value)
  if (isRaw) return String(value) + orOther
  if (typeof value === 'bigint') return integerText(name, value) + orOther
  if (type === 'bytes32') return bytes32Text(value as Hex, words)
  return type === 'bytes' ? bytesText(value as Hex, words) : String(value)
}

/** A structure has a cell for each member, and a list of structures one for each element. */
function cellsOf([label, parameter, value]: Member, style: Style): Cell[] {
  const cell = ([name, inner, member]: Member): Cell => ({
    label: `${name}:`,
    text: valueText(inner, member, style),
    whole: toJson(member),
  })
  if (typeof value !== 'object') return [cell([label, parameter, value])]
  const members = membersOf(parameter, value).map(([name, ...rest]): Member => [label + name, ...rest])
  const holdsStructures = typeof value[0] === 'object'
  if (parameter.type === 'tuple' || (holdsStructures && value.length === 1))
    return members.flatMap((member) => cellsOf(member, style))
  return holdsStructures ? members.map(cell) : [cell([label, parameter, value])]
}

const bare = (name = ''): string => name.replaceAll('_', '').toLowerCase()

/** A proposer can call the receiver "referrer", so an address also gets the table's name for it, if that is another. */
function withTableName(parameter: AbiParameter, listed: AbiParameter | undefined): AbiParameter {
  if (!listed) return parameter
  if ('components' in parameter) {
    const components = parameter.components.map((member, index) => withTableName(member, componentsOf(listed)[index]))
    return { ...parameter, components }
  }
  if (!parameter.type.startsWith('address') || !listed.name || bare(listed.name) === bare(parameter.name))
    return parameter
  return { ...parameter, name: parameter.name ? `${parameter.name} (or ${listed.name})` : listed.name }
}

/** Every argument of a named call. Only long bytes are ever cut short. */
export function argumentCells(call: ExplainedCall, { entry, args }: Decoding, words: Wording, isRaw: boolean): Cell[] {
  const style = { words, isRaw, areTypesClaimed: Boolean(call.abiSource && call.unknown) }
  return entry.inputs
    .map((input, index) => withTableName(input, call.tableDecoding?.entry.inputs[index]))
    .flatMap((input, index) => cellsOf([input.name || `[${index}]`, input, args[index] as AbiValue], style))
}
