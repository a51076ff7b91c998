import { badInput, quote, type SafeError } from '../errors.js'
import { isObject } from '../is-object.js'
import { brief } from '../view/harmless.js'
import type { Constant, Operand } from './descriptor.js'
import { type Path, parsePath } from './paths.js'

export type JsonObject = Record<string, unknown>

const MOST_CONSTANTS = 64
const MOST_CONSTANT_CHARACTERS = 1000

export const notADescriptor = (source: string, problem: string): SafeError =>
  badInput(`${source} is not a usable ERC-7730 descriptor: ${problem}.`, 'Correct it, or leave out this --descriptor.')

/** Reads the parts of one descriptor. `what` names the part in a refusal. */
export class JsonReader {
  constructor(
    private readonly root: JsonObject,
    private readonly source: string,
  ) {}

  refuse(problem: string): SafeError {
    return notADescriptor(this.source, problem)
  }

  /** The value itself, or what it points to if it is a `$.` path. */
  resolve(value: unknown, what: string): unknown {
    if (typeof value !== 'string' || !value.startsWith('$.')) return value
    let found: unknown = this.root
    for (const key of value.slice(2).split('.')) {
      if (!isObject(found) || !Object.hasOwn(found, key))
        throw this.refuse(`${what} refers to ${quote(value)}, which is not there`)
      found = found[key]
    }
    return found
  }

  /** Empty if it is absent. */
  object(value: unknown, what: string): JsonObject {
    if (value === undefined) return {}
    if (!isObject(value)) throw this.refuse(`${what} is not an object`)
    return value
  }

  /** Empty if it is absent. */
  list(value: unknown, what: string, most: number): unknown[] {
    if (value === undefined) return []
    if (!Array.isArray(value)) throw this.refuse(`${what} is not a list`)
    if (value.length > most) throw this.refuse(`${what} has more than ${most} entries`)
    return value
  }

  /** Harmless, and cut to a length. */
  text(value: unknown, what: string, length: number): string | undefined {
    const text = this.resolve(value, what)
    if (text !== undefined && typeof text !== 'string') throw this.refuse(`${what} is not text`)
    return text && brief(text, length)
  }

  integer(value: unknown, what: string): bigint | undefined {
    if (value === undefined) return undefined
    const text = String(this.constant(value, what)).replace(/\.0$/, '')
    if (!/^(\d{1,100}|0x[0-9a-f]{1,100})$/i.test(text)) throw this.refuse(`${what} is not a whole number`)
    return BigInt(text)
  }

  decimals(value: unknown, what: string): number {
    const decimals = this.integer(value, what) ?? 0n
    if (decimals > 255n) throw this.refuse(`${what} is above 255`)
    return Number(decimals)
  }

  constant(value: unknown, what: string): Constant {
    const found = this.resolve(value, what)
    if (typeof found === 'number' || typeof found === 'boolean') return found
    if (isObject(found) && 'map' in found) throw this.refuse(`${what} refers to a map, and maps are not supported`)
    if (typeof found !== 'string') throw this.refuse(`${what} is not text, a number, true or false`)
    if (found.length > MOST_CONSTANT_CHARACTERS) throw this.refuse(`${what} is too long`)
    return found
  }

  /** One, or a list. */
  constants(value: unknown, what: string): Constant[] {
    const found = this.resolve(value, what)
    const list = found === undefined || Array.isArray(found) ? found : [found]
    return this.list(list, what, MOST_CONSTANTS).flatMap((item) => (item === null ? [] : [this.constant(item, what)]))
  }

  path(value: unknown, what: string): Path {
    const path = typeof value === 'string' ? parsePath(value) : undefined
    if (!path) throw this.refuse(`${what} is not a path${typeof value === 'string' ? `: ${quote(value)}` : ''}`)
    return path
  }

  operand(path: unknown, constant: unknown, what: string): Operand | undefined {
    if (path !== undefined && constant !== undefined) throw this.refuse(`${what} has both a path and a value`)
    if (path === undefined) return constant === undefined ? undefined : { constant: this.constant(constant, what) }
    const isOwn = typeof path === 'string' && path.startsWith('$.')
    return isOwn ? { constant: this.constant(path, what) } : { path: this.path(path, what) }
  }
}
