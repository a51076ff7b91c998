import { brief } from '../view/harmless.js'
import type { Budget } from './budget.js'
import { type DataNode, digitsOf, type Leaf } from './data.js'

type Range = [start: number, end: number]

/** Past this many elements of one list, they are counted. */
const MOST_NAMED = 3

/** A value that was signed, and how much of it no field shows. */
export interface SignedValue {
  /** As in `orders.[2].to`. */
  path: string
  leaf: Leaf
  hidden: 'nothing' | 'all' | Range[]
}

/** Notes what the fields show, so that the rest can be listed. */
export class Coverage {
  private readonly whole = new Set<Leaf>()
  private readonly parts = new Map<Leaf, Range[]>()

  add(shown: Leaf): void {
    if (!shown.cut) {
      this.whole.add(shown)
      return
    }
    const ranges = this.parts.get(shown.cut.whole) ?? []
    ranges.push([shown.cut.start, shown.cut.end])
    this.parts.set(shown.cut.whole, ranges)
  }

  hiddenOf(leaf: Leaf): SignedValue['hidden'] {
    if (this.whole.has(leaf)) return 'nothing'
    const ranges = this.parts.get(leaf)
    if (!ranges) return 'all'
    const size = (digitsOf(leaf) ?? '').length / 2
    const gaps: Range[] = []
    let reached = 0
    for (const [start, end] of [...ranges.sort(([a], [b]) => a - b), [size, size] as Range]) {
      if (start > reached) gaps.push([reached, start])
      reached = Math.max(reached, end)
    }
    return gaps.length > 0 ? gaps : 'nothing'
  }

  valuesIn(node: DataNode, budget: Budget, path = ''): SignedValue[] {
    budget.spend(1 + Math.floor(path.length / 64))
    if (node.kind === 'leaf') return [{ path, leaf: node, hidden: this.hiddenOf(node) }]
    const children =
      node.kind === 'list' ? node.items.map((item, index) => [`[${index}]`, item] as const) : node.members
    return children.flatMap(([name, child]) => this.valuesIn(child, budget, path ? `${path}.${name}` : name))
  }
}

const pathsOf = ({ path, hidden }: SignedValue): string[] =>
  typeof hidden === 'string' ? [path] : hidden.map(([start, end]) => `${path}.[${start}:${end}]`)

/** The paths of what is hidden, with the elements of a list taken together. */
export function leftOutOf(values: readonly SignedValue[]): string[] {
  const alike = new Map<string, SignedValue[]>()
  for (const value of values) {
    const path = value.path.replace(/\.\[\d+\]/g, '.[]')
    const group = alike.get(path) ?? []
    group.push(value)
    alike.set(path, group)
  }
  const paths = [...alike].flatMap(([path, group]) => {
    if (group.every(({ hidden }) => hidden === 'all')) return [path.replace(/(\.\[\])+$/, '')]
    const omitted = group.filter(({ hidden }) => hidden !== 'nothing')
    // Two arguments may have one name, and then a path does not tell which is meant.
    const isCounted = omitted.length > MOST_NAMED || (omitted.length > 0 && group[0]?.path === group[1]?.path)
    return isCounted ? [`${path} (${omitted.length} of ${group.length})`] : omitted.flatMap(pathsOf)
  })
  return paths.map((path) => brief(path))
}
