import { quote } from '../errors.js'
import { type Budget, DoesNotApply } from './budget.js'
import { type DataNode, digitsOf, type Leaf, leaf, memberOf } from './data.js'
import type { Path, Step } from './paths.js'

/** A node, and which element it is of each list that was gone through with `[]`. */
export interface Selected {
  node: DataNode
  indices: readonly number[]
}

/** Where paths start. */
export interface Roots {
  data: DataNode
  envelope: DataNode
  group: Selected
}

/** Bytes of a leaf, as a leaf that remembers where they are from. `undefined` if it has too few. */
export function cut(node: Leaf, from = 0, to?: number): Leaf | undefined {
  const digits = digitsOf(node)
  if (digits === undefined) return undefined
  const size = digits.length / 2
  const [start = 0, end = size] = [from, to ?? size].map((place) => (place < 0 ? size + place : place))
  if (start < 0 || end > size || start > end) return undefined
  const { whole, start: offset } = node.cut ?? { whole: node, start: 0 }
  const bytes = leaf('bytes', `0x${digits.slice(2 * start, 2 * end).toLowerCase()}`)
  return { ...bytes, cut: { whole, start: offset + start, end: offset + end } }
}

/** `undefined` if the data does not have the shape that the step needs, and empty if it is only too short. */
function take(step: Step, { node, indices }: Selected, pinned: readonly number[]): Selected[] | undefined {
  const just = (found: DataNode | undefined): Selected[] => (found ? [{ node: found, indices }] : [])
  if (step.kind === 'member') {
    const member = memberOf(node, step.name)
    return member && just(member)
  }
  if (node.kind === 'struct') return undefined
  if (node.kind === 'leaf') {
    if (step.kind === 'slice') return just(cut(node, step.start, step.end))
    return step.kind === 'index' ? just(cut(node, step.index, step.index + 1 || undefined)) : undefined
  }
  if (step.kind === 'index') return just(node.items.at(step.index))
  if (step.kind === 'slice') return just({ kind: 'list', items: node.items.slice(step.start, step.end) })
  const only = pinned[indices.length]
  if (only === undefined) return node.items.map((item, index) => ({ node: item, indices: [...indices, index] }))
  const item = node.items[only]
  return item ? [{ node: item, indices: [...indices, only] }] : []
}

/**
 * What a path points to. With `pinned`, each `[]` takes only that element: so the token of `orders.[].amount` is the
 * `orders.[].token` of the same order.
 */
export function select(path: Path, roots: Roots, budget: Budget, pinned: readonly number[] = []): Selected[] {
  let found = [path.root === 'group' ? roots.group : { node: roots[path.root], indices: [] }]
  for (const step of path.steps) {
    found = found.flatMap((each) => {
      if (each.node.kind === 'leaf') budget.spendOnText(String(each.node.value))
      const next = take(step, each, pinned)
      if (!next) throw new DoesNotApply(`the path ${quote(path.text)} does not fit the data`)
      budget.spend(1 + (step.kind === 'slice' && each.node.kind === 'list' ? each.node.items.length : next.length))
      return next
    })
  }
  return found
}
