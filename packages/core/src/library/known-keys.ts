import { badInput, quote } from '../errors.js'

/** A misspelt name must not leave a field at zero, or an option off, unnoticed. */
export function assertKnownKeys(given: object, known: readonly string[], what: string): void {
  const prototype: unknown = Object.getPrototypeOf(given)
  // What a class or a prototype supplies would not be read.
  if (prototype && Object.getPrototypeOf(prototype))
    throw badInput(`The ${what}s are not a plain object.`, 'Copy them into an object literal.')
  const unknown = Object.keys(given).find((key) => !known.includes(key))
  if (unknown !== undefined) throw badInput(`There is no ${what} ${quote(unknown)}.`, `Use ${known.join(', ')}.`)
}
