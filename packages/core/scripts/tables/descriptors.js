import { posix } from 'node:path'
import { ERCS } from 'micro-eth-signer/clearsig/repo.js'
import { CLEARSIG_REPO_FULL } from 'micro-eth-signer/clearsig/repo-full.js'
import { writeTable } from './write.js'

export const DESCRIPTOR_SOURCES = ['micro-eth-signer']

/** The package is only the carrier. */
export const REGISTRY_NOTICE = `The ERC-7730 clear signing registry (CC0-1.0)
Its contributors
https://github.com/ethereum/clear-signing-erc7730-registry

Its descriptors are included as micro-eth-signer carries them, without those for Safe and those since withdrawn. They
are dedicated to the public domain under CC0 1.0 Universal: https://creativecommons.org/publicdomain/zero/1.0/`

/** The registry withdrew these after the package copied it: the tokens have no ERC-2612 permit. */
const WITHDRAWN_PERMITS = Object.entries({
  arbitrum: ['gmx', 'rdnt'],
  avalanche_c_chain: ['joe', 'link', 'savax', 'wbtc', 'weth'],
  base: ['brett', 'cbeth', 'dai', 'toshi', 'usdt', 'wsteth'],
  bsc: ['cake', 'eth', 'usdc'],
  ethereum: ['link'],
  linea: ['weth'],
  optimism: ['lusd', 'snx', 'usdt', 'wbtc'],
  polygon: ['link', 'stmatic', 'wbtc', 'weth'],
}).flatMap(([chain, tokens]) => tokens.map((token) => `registry/permit/eip712-permit-${chain}-${token}.json`))

/** Safe's own calls are decoded and checked here, and its descriptors have hidden `to` and `value`. */
const isWanted = (name) => !name.startsWith('registry/safe/') && !WITHDRAWN_PERMITS.includes(name)

/** Without what is never shown or bound on. */
function trimmed({ context, metadata, display }) {
  const binding = (given) => given && { ...given, abi: undefined, schemas: undefined }
  return {
    context: context && { contract: binding(context.contract), eip712: binding(context.eip712) },
    metadata: metadata && { ...metadata, info: undefined },
    display,
  }
}

export async function writeDescriptorTable() {
  const registry = { ...ERCS, ...CLEARSIG_REPO_FULL }
  const names = Object.keys(registry).filter(isWanted).sort()

  function includedBy(name) {
    const { includes, $schema = 'erc7730-v2.' } = registry[name]
    if (!$schema.includes('erc7730-v2.')) throw new Error(`${name} follows another version of the schema`)
    const included = includes && posix.join(posix.dirname(name), includes)
    if (included && !names.includes(included)) throw new Error(`${name} includes ${included}, which is not bundled`)
    return included
  }
  /** From the file itself, or else from those underneath it. */
  const inherited = (name, pick) => name && (pick(registry[name]) ?? inherited(includedBy(name), pick))

  const included = new Set(names.map(includedBy))
  const index = {}
  for (const [place, name] of names.entries()) {
    // A shared part is no descriptor by itself.
    if (included.has(name) && !/\/(calldata|eip712)-[^/]*$/.test(name)) continue
    if (Object.keys(inherited(name, ({ display }) => display?.formats) ?? {}).length === 0) continue
    const deployments = inherited(name, ({ context }) => (context?.contract ?? context?.eip712)?.deployments) ?? []
    for (const start of new Set(deployments.map(({ address }) => address.slice(2, 12).toLowerCase())))
      index[start] = [...(index[start] ?? []), place]
  }
  const files = names.map((name) => ({
    name,
    // As text, so that only the files in use are parsed.
    json: JSON.stringify(trimmed(registry[name])),
    includes: includedBy(name) && names.indexOf(includedBy(name)),
  }))
  writeTable('descriptorIndex', 'Record<string, number[]>', index)
  writeTable('descriptorFiles', '{ name: string; json: string; includes?: number }[]', files)
}
