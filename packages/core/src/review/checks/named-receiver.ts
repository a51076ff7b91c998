import type { AbiParameter, Address } from 'viem'
import { withChecksum } from '../../abi/checksum.js'
import type { AbiValue, Decoding } from '../../abi/decode.js'
import { arrayOf, componentsOf } from '../../abi/entries.js'
import { bundledIn } from '../../descriptors/description.js'
import type { TypedData, TypedValue } from '../../formats/typed-data.js'
import { brief } from '../../view/harmless.js'
import type { ExplainedCall } from '../decode/explain.js'
import { type Finding, finding } from '../findings.js'
import type { Facts } from './facts.js'
import { isOwn } from './receiver.js'

// Names are only claims, so these checks can add a finding and never remove one.

const TRADES =
  /swap|bridge|deposit|supply|exchange|outboundTransfer|sendToL2|exact(In|Out)put|addLiquidity|removeLiquidity/i
const CONFIGURES = /^_?(set|update|change|configure|register|enable|disable|allow|init|add(?!Liq)|remove(?!Liq))/
const ORDERS = /order|swap|intent|witness/i
const RECEIVER =
  /^(dst|dest|destination|mint|token|output|l[12])?(to|receiver|recipient|beneficiary|onbehalfof)(addr|address)?$/
/** By custom 0, 1 and 2 stand for the caller or the contract. */
const LAST_SENTINEL = 2n

type Field = [name: string, value: unknown]

function fieldsOf(parameter: AbiParameter, value: AbiValue, name = parameter.name ?? ''): Field[] {
  if (typeof value !== 'object') return ['address', 'bytes32', 'bytes'].includes(parameter.type) ? [[name, value]] : []
  const element = arrayOf(parameter)?.element
  if (element) return value.flatMap((item) => fieldsOf(element, item, name))
  const members = componentsOf(parameter)
  const fields = members.flatMap((member, index) => fieldsOf(member, value[index] as AbiValue))
  // Beside calldata, `to` is the contract that a step calls.
  const isCall = members.some((member) => member.type === 'bytes' && /^(call)?data$/i.test(member.name ?? ''))
  return fields.filter(([each]) => !isCall || each !== 'to')
}

function typedFields(name: string, value: TypedValue | undefined): Field[] {
  if (Array.isArray(value)) return value.flatMap((item: TypedValue) => typedFields(name, item))
  if (typeof value !== 'object') return [[name, value]]
  return Object.entries(value).flatMap(([key, member]) => typedFields(key, member))
}

/** One finding, for the first field that names an account as receiver, as an address or in 32 bytes. */
function foreignAmong(fields: Field[], what: string, isOurs: (to: Address) => boolean, { words }: Facts): Finding[] {
  for (const [name, value] of fields) {
    if (!RECEIVER.test(name.toLowerCase().replaceAll('_', ''))) continue
    if (typeof value !== 'string' || !/^0x([0-9a-f]{24})?[0-9a-f]{40}$/i.test(value)) continue
    const isAddress = BigInt(value) < 2n ** 160n
    const address = withChecksum(`0x${value.slice(-40).toLowerCase()}`)
    if (BigInt(value) <= LAST_SENTINEL || (isAddress && isOurs(address))) continue
    const who = isAddress ? words.name(address) : value
    const verb = /behalf/i.test(name) ? 'acts for' : 'pays'
    const message = `Going by its names, ${brief(what, 60)} ${verb} its \`${brief(name, 40)}\`, ${who}. That is not this Safe.`
    return [finding('foreign-receiver', message)]
  }
  return []
}

function foreignInCall({ entry, args }: Decoding, call: ExplainedCall, facts: Facts): Finding[] {
  const { from, to, description } = call
  // Where the registry lifts `not-understood`, a withdrawal or a loan for a stranger would have no warning left.
  const mayPay = bundledIn(description)?.isSufficient || (TRADES.test(entry.name) && !CONFIGURES.test(entry.name))
  if (!mayPay) return []
  const fields = entry.inputs.flatMap((input, index) => fieldsOf(input, args[index] as AbiValue))
  // A router that pays itself goes on to another step.
  const isOurs = (receiver: Address): boolean => receiver === to || isOwn(receiver, from, facts.words.safe)
  return foreignAmong(fields, entry.name, isOurs, facts)
}

/** A swap, a bridge or a deposit that is only named. The table's names go first, so that renaming hides nothing. */
export function checkNamedReceiver(call: ExplainedCall, facts: Facts): Finding[] {
  if (!call.abiSource) return []
  const readings = [call.tableDecoding, call.decoding].filter((reading) => reading !== undefined)
  return readings.flatMap((reading) => foreignInCall(reading, call, facts)).slice(0, 1)
}

/** An order, or the witness of a Permit2 transfer, whose type is not known. */
export function checkTypedReceiver({ primaryType, message }: TypedData, facts: Facts): Finding[] {
  if (!ORDERS.test(primaryType)) return []
  return foreignAmong(typedFields('', message), primaryType, (receiver) => receiver === facts.words.safe, facts)
}
