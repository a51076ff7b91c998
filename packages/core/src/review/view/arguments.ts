import { type AbiParameter, type Address, type Hex, zeroHash } from 'viem'
import type { AbiValue, Decoding } from '../../abi/decode.js'
import { arrayOf, componentsOf } from '../../abi/entries.js'
import { roleName } from '../../protocols/role-names.js'
import { date, duration } from '../../protocols/time.js'
import { toJson } from '../../view/harmless.js'
import { ADDRESS_DIGITS, addressFrom } from '../mentions.js'
import type { Wording } from '../wording.js'
import { bytesText, numberText } from './bytes.js'
import type { Cell } from './cells.js'

// A parameter's name only ever adds a reading beside the value, since whoever named it may lie.

const NAMES_A_DATE = /deadline|expir|timestamp|valid_?(to|until|after|before)|(^|_)eta$|time$|date$|start|end$|cliff/i
const NAMES_A_DURATION = /delay|duration|period|cooldown|interval|window|timeout|timelock|expir|cliff|seconds/i
/** From 2001 to 2128, in seconds. */
const LIKELY_DATES = { from: 1_000_000_000n, to: 5_000_000_000n }

function integerText(name: string, value: bigint): string {
  const text = numberText(value)
  if (value < 60n || value >= LIKELY_DATES.to || /block/i.test(name)) return text
  if (value >= LIKELY_DATES.from) return NAMES_A_DATE.test(name) ? `${text} (${date(value)})` : text
  return NAMES_A_DURATION.test(name) ? `${text} (${duration(value)}, if seconds)` : text
}

function bytes32Text(value: Hex, words: Wording): string {
  if (value === zeroHash) return 'zero'
  if (/^0x0{24}(?!0{6})/.test(value)) return `${words.name(addressFrom(value.slice(-ADDRESS_DIGITS)))} (padded)`
  const role = roleName(value)
  return role ? `the hash of "${role}"` : value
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

function valueText(parameter: AbiParameter, value: AbiValue, words: Wording, isRaw: boolean): string {
  const { type, name = '' } = parameter
  if (typeof value === 'object') {
    const texts = membersOf(parameter, value).map(
      ([label, inner, member]) =>
        (label.startsWith('.') ? `${inner.name}: ` : '') + valueText(inner, member, words, isRaw),
    )
    return type === 'tuple' ? `(${texts.join('; ')})` : `[${texts.join('; ')}]`
  }
  if (type === 'address') return words.name(value as Address)
  if (type === 'string') return toJson(value)
  if (isRaw) return String(value)
  if (typeof value === 'bigint') return integerText(name, value)
  if (type === 'bytes32') return bytes32Text(value as Hex, words)
  return type === 'bytes' ? bytesText(value as Hex, words) : String(value)
}

/** A structure has a cell for each member, and a list of structures one for each element. */
function cellsOf([label, parameter, value]: Member, words: Wording, isRaw: boolean): Cell[] {
  const cell = ([name, inner, member]: Member): Cell => ({
    label: `${name}:`,
    text: valueText(inner, member, words, isRaw),
    whole: toJson(member),
  })
  if (typeof value !== 'object') return [cell([label, parameter, value])]
  const members = membersOf(parameter, value).map(([name, ...rest]): Member => [label + name, ...rest])
  const holdsStructures = typeof value[0] === 'object'
  if (parameter.type === 'tuple' || (holdsStructures && value.length === 1))
    return members.flatMap((member) => cellsOf(member, words, isRaw))
  return holdsStructures ? members.map(cell) : [cell([label, parameter, value])]
}

/** Every argument of a named call. Only long bytes are ever cut short. */
export const argumentCells = ({ entry, args }: Decoding, words: Wording, isRaw: boolean): Cell[] =>
  entry.inputs.flatMap((input, index) =>
    cellsOf([input.name || `[${index}]`, input, args[index] as AbiValue], words, isRaw),
  )
