import { parentPath } from '../decode/setting-steps.js'

export type Group<T> = [T, ...T[]]

export function groupsByKey<T, Key>(items: readonly T[], keyOf: (item: T) => Key): Map<Key, Group<T>> {
  const groups = new Map<Key, Group<T>>()
  for (const item of items) {
    const key = keyOf(item)
    const group = groups.get(key)
    if (group) group.push(item)
    else groups.set(key, [item])
  }
  return groups
}

/** In the order of each key's first item. */
export const groupsOf = <T>(items: readonly T[], keyOf: (item: T) => string): Group<T>[] => [
  ...groupsByKey(items, keyOf).values(),
]

/** Only neighbours join, so the order is kept. */
export function runsOf<T>(items: readonly T[], belongsAfter: (item: T, previous: T) => boolean): Group<T>[] {
  const runs: Group<T>[] = []
  for (const item of items) {
    const run = runs.at(-1)
    if (run && belongsAfter(item, run.at(-1) as T)) run.push(item)
    else runs.push([item])
  }
  return runs
}

const MOST_RANGES = 6
const placeOf = (path: string): number => Number(path.slice(path.lastIndexOf('.') + 1))

/** As in "1-3, 7". */
export function pathRanges(paths: readonly string[]): string {
  const runs = runsOf(
    [...new Set(paths)],
    (path, previous) => parentPath(path) === parentPath(previous) && placeOf(path) === placeOf(previous) + 1,
  )
  const ranges = runs.map((run) => (run.length === 1 ? run[0] : `${run[0]}-${run.at(-1)}`))
  if (ranges.length <= MOST_RANGES) return ranges.join(', ')
  return `${ranges.slice(0, MOST_RANGES - 1).join(', ')} and ${runs.slice(MOST_RANGES - 1).flat().length} more`
}
