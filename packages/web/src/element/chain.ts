import type { StoragePort } from '@safe-cli/core'
import { listChains } from '@safe-cli/core/shell'

/** The flag of `config chains` that each attribute gives. */
const FLAGS = {
  'chain-id': 'chain-id',
  'rpc-url': 'rpc-url',
  'service-url': 'service-url',
  'chain-name': 'name',
  currency: 'currency',
}

/** Each is one word with its value, so that no value can be read as another flag. */
export function chainFlagsOf(host: Element): string[] {
  const given = Object.entries(FLAGS).filter(([attribute]) => host.hasAttribute(attribute))
  if (given.length === 0) return []
  // These two are always there, so that the command says when one is missing.
  const needed = ['chain-id', 'rpc-url'].filter((name) => !host.hasAttribute(name)).map((name) => `--${name}=`)
  return [...given.map(([attribute, flag]) => `--${flag}=${host.getAttribute(attribute)}`), ...needed]
}

/** A chain that is known keeps whatever the flags leave out. */
export async function chainCommand(storage: StoragePort, flags: readonly string[]): Promise<string[]> {
  const id = flags.find((flag) => flag.startsWith('--chain-id='))?.slice('--chain-id='.length)
  const isKnown = (await listChains(storage)).some(({ chainId }) => chainId === id)
  const verb = isKnown ? ['edit'] : ['add', `--name=Chain ${id}`, `--short-name=chain-${id}`]
  return ['config', 'chains', ...verb, ...flags, '--quiet']
}
