import type { Address } from 'viem'
import type { ModuleFamily } from '../safe/modules.js'
import type { Action, Power } from './actions.js'
import type { FunctionDefinition } from './define.js'
import type { Phrase } from './phrase.js'

// What the protocols that hand over power have in common.

export const grants = (scope: Power['scope'], sentence: Phrase, ...holders: Address[]): Action[] => [
  { kind: 'power', scope, holders, sentence },
]

export const revokes = (sentence: Phrase): Action[] => [{ kind: 'revocation', sentence }]

/** Functions that read the same at any address, but can be believed only at a known module of their family. */
export const ofFamily = (family: ModuleFamily, name: string, functions: FunctionDefinition[]): FunctionDefinition[] =>
  functions.map((definition) => ({
    ...definition,
    assumes: ({ module }) => (module?.family === family ? undefined : name),
  }))
