/** The fewest insertions, deletions, replacements and swaps of neighbours that turn one word into the other. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, column) => column)]
  const at = (row: number, column: number): number => rows[row]?.[column] ?? Number.POSITIVE_INFINITY
  for (let i = 1; i <= a.length; i++) {
    const row = [i]
    rows.push(row)
    for (let j = 1; j <= b.length; j++) {
      const swap = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? at(i - 2, j - 2) + 1 : Number.POSITIVE_INFINITY
      row.push(Math.min(at(i - 1, j) + 1, at(i, j - 1) + 1, at(i - 1, j - 1) + Number(a[i - 1] !== b[j - 1]), swap))
    }
  }
  return at(a.length, b.length)
}

/** The names that `typed` may be a slip for: the nearest, if they are near enough. */
export function nearest(typed: string, names: readonly string[]): string[] {
  const most = typed.length > 7 ? 2 : typed.length > 2 ? 1 : 0
  const near = [...new Set(names)]
    .filter((name) => Math.abs(name.length - typed.length) <= most)
    .map((name) => ({ name, away: distance(typed.toLowerCase(), name.toLowerCase()) }))
  const least = Math.min(most, ...near.map(({ away }) => away))
  return near.filter(({ away }) => away === least).map(({ name }) => name)
}

/** A sentence to start a hint with, or nothing. */
export function didYouMean(typed: string, names: readonly string[]): string {
  const near = nearest(typed, names).slice(0, 3)
  return near.length > 0 ? `Did you mean ${near.map((name) => `"${name}"`).join(' or ')}? ` : ''
}
