import { badInput, quote } from '../errors.js'

/** A misspelt name must not leave a field at zero, or an option off, unnoticed. */
export function assertKnownKeys(given: object, known: readonly string[], what: string): void {
  const unknown = Object.keys(given).find((key) => !known.includes(key))
  if (unknown !== undefined) throw badInput(`There is no ${what} ${quote(unknown)}.`, `Use ${known.join(', ')}.`)
}
