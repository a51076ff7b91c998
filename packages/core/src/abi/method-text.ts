import type { AbiParameter } from 'viem'
import { type AbiEntry, componentsOf, readEntry } from './entries.js'

// A function as one line, with its parameters' names: `setPeers((uint32 eid,bytes32 peer)[] peers)`.

const MOST_CHARACTERS = 4000
/** Tuples and arrays, one inside another. */
const MOST_LEVELS = 12
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/

function parameterText(parameter: AbiParameter): string {
  const type = parameter.type.replace(/^tuple/, () => listText(componentsOf(parameter)))
  return IDENTIFIER.test(parameter.name ?? '') ? `${type} ${parameter.name}` : type
}

const listText = (parameters: readonly AbiParameter[]): string => `(${parameters.map(parameterText).join(',')})`

export const writeMethod = ({ name, inputs }: Pick<AbiEntry, 'name' | 'inputs'>): string => name + listText(inputs)

/** Only the shape is read here. `readEntry` checks the types. */
function parametersIn(text: string): AbiParameter[] | undefined {
  const open: AbiParameter[][] = [[]]
  for (const [, opening, scalar, closing, dimensions, name] of text.matchAll(
    /(\()|(?:(\w+)|(\)))([[\]\d]*)(?: ([\w$]+))?/g,
  )) {
    if (opening) open.push([])
    else if (closing) {
      const components = open.pop() ?? []
      open.at(-1)?.push({ type: `tuple${dimensions}`, name, components })
    } else open.at(-1)?.push({ type: `${scalar}${dimensions}`, name })
    if (open.length > MOST_LEVELS + 2) return undefined
  }
  const whole = open[0]?.[0]
  return whole && [...componentsOf(whole)]
}

function levelsOf(parameter: AbiParameter): number {
  const dimensions = parameter.type.split('[').length - 1
  return dimensions + Math.max(0, ...componentsOf(parameter).map((member) => 1 + levelsOf(member)))
}

/** Takes exactly what `writeMethod` writes, within the limits. Anything else gives `undefined`. */
export function readMethod(text: unknown): AbiEntry | undefined {
  if (typeof text !== 'string' || text.length > MOST_CHARACTERS) return undefined
  const [name = ''] = text.split('(', 1)
  const inputs = IDENTIFIER.test(name) ? parametersIn(text.slice(name.length)) : undefined
  const entry = inputs && readEntry({ name, inputs })
  if (!entry || writeMethod(entry) !== text) return undefined
  return entry.inputs.every((input) => levelsOf(input) <= MOST_LEVELS) ? entry : undefined
}
