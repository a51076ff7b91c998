import { quote } from '../errors.js'
import { type Budget, DoesNotApply, FIELD_STEPS } from './budget.js'
import { type DataNode, equals, type Leaf, leaf, leafOfConstant } from './data.js'
import { COIN_SENT, type DescribedField, type DescribedValue, type Description } from './description.js'
import type { Field, Format, Group, Operand } from './descriptor.js'
import { type FieldContext, formatValue } from './formats.js'
import { Coverage, leftOutOf } from './left-out.js'
import { type Roots, type Selected, select } from './select.js'
import { isSufficient } from './sufficiency.js'

export type RenderContext = Omit<FieldContext, 'parameter' | 'markShown'> & { budget: Budget }

const withoutRoot = (path: string): string => path.replace(/^#\./, '')

/** A list stands for its elements. A structure has no one value, so its members stay left out. */
function leavesOf({ node, indices }: Selected, budget: Budget): { node: Leaf; indices: readonly number[] }[] {
  budget.spend(1)
  if (node.kind === 'leaf') return [{ node, indices }]
  if (node.kind === 'struct') return []
  return node.items.flatMap((item, index) => leavesOf({ node: item, indices: [...indices, index] }, budget))
}

/** Applies one format to the data that it was written for. */
export function render(format: Format, data: DataNode, context: RenderContext): Description {
  const { envelope, descriptor, budget } = context
  const coin = leaf('uint256', envelope.value)
  const members = {
    ...{ from: leaf('address', envelope.from), to: leaf('address', envelope.to) },
    ...{ value: coin, chainId: leaf('uint256', BigInt(envelope.chainId)) },
  }
  const coverage = new Coverage()
  const fields: DescribedField[] = []
  const valuesByPath = new Map<string, DescribedValue[]>()

  function locate(operand: Operand, roots: Roots, pinned?: readonly number[]): Selected[] {
    if ('path' in operand) return select(operand.path, roots, budget, pinned)
    return [{ node: leafOfConstant(operand.constant), indices: roots.group.indices }]
  }

  function valueOfField({ style }: Field, node: Leaf, roots: Roots, pinned: readonly number[]): DescribedValue {
    return formatValue(node, style, {
      ...context,
      markShown: (shown) => coverage.add(shown),
      parameter(source) {
        const [only, another] = source ? locate(source, roots, pinned) : []
        return !another && only?.node.kind === 'leaf' ? only.node : undefined
      },
    })
  }

  function addField(field: Field, roots: Roots, prefix: string): void {
    const { label, operand, isHidden, mustMatch, ifNotIn } = field
    if (isHidden && !mustMatch) return
    const path = 'path' in operand ? (operand.path.root === 'group' ? prefix : '') + withoutRoot(operand.path.text) : ''
    const values = valuesByPath.get(path) ?? []
    valuesByPath.set(path, values)
    for (const { node, indices } of locate(operand, roots).flatMap((found) => leavesOf(found, budget))) {
      budget.spend(FIELD_STEPS + (mustMatch ?? ifNotIn ?? []).length)
      budget.spendOnText(String(node.value))
      if (mustMatch && !mustMatch.some((allowed) => equals(node, allowed)))
        throw new DoesNotApply(`${quote(label)} does not have a value that the descriptor allows`)
      if (isHidden || ifNotIn?.some((usual) => equals(node, usual))) continue
      const value = valueOfField(field, node, roots, indices)
      fields.push({ label, value, isConstant: 'constant' in operand })
      values.push(value)
    }
  }

  function addAll(list: readonly (Field | Group)[], roots: Roots, prefix: string): void {
    for (const item of list) {
      budget.spend(1)
      if (!('fields' in item)) addField(item, roots, prefix)
      else if (!item.path) addAll(item.fields, roots, prefix)
      else {
        const inner = `${item.path.root === 'group' ? prefix : ''}${withoutRoot(item.path.text)}.`
        for (const group of select(item.path, roots, budget)) addAll(item.fields, { ...roots, group }, inner)
      }
    }
  }

  /** Text and `{path}` take turns. If a path is in no field, there is no sentence. */
  function interpolate(template: string): Description['sentence'] {
    const parts = template.split(/\{([^{}]+)\}/).map((part, index) => {
      const values = index % 2 === 0 ? undefined : valuesByPath.get(withoutRoot(part))
      for (const value of values ?? []) budget.spend(FIELD_STEPS + ('text' in value ? value.text.length / 64 : 0))
      if (index % 2 === 0) return part
      return values?.length && values.every(({ kind }) => kind !== 'call') ? values : undefined
    })
    return parts.every((part) => part !== undefined) ? parts : undefined
  }

  const group = { node: data, indices: [] }
  addAll(format.fields, { data, envelope: { kind: 'struct', members: Object.entries(members) }, group }, '')
  const signed = coverage.valuesIn(data, budget)
  const hidesCoin = envelope.value > 0n && coverage.hiddenOf(coin) !== 'nothing'
  return {
    intent: format.intent,
    sentence: format.interpolatedIntent ? interpolate(format.interpolatedIntent) : undefined,
    owner: descriptor.owner,
    file: descriptor.file,
    fields,
    leftOut: [...leftOutOf(signed), ...(hidesCoin ? [COIN_SENT] : [])],
    isSufficient: isSufficient(fields, signed, envelope),
  }
}
