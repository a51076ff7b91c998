import { readFileSync } from 'node:fs'
import { deployOfficialContracts } from './genesis.js'
import { artifactOf, bytecodePackages, officialContracts } from './official-contracts.js'
import { compile } from './solidity.js'
import { writeDescriptorTable } from './tables/descriptors.js'
import { writeSignatureTable } from './tables/signatures.js'
import { writeTokenTable } from './tables/tokens.js'
import { writeGenerated, writeTable } from './tables/write.js'

const here = (path) => new URL(path, import.meta.url)

/** The chain ids for each order of variants, with a space on both sides of each id. */
function listingOf(networkAddresses) {
  const listing = {}
  for (const [chainId, variants] of Object.entries(networkAddresses)) {
    const order = [variants].flat().join()
    listing[order] = `${listing[order] ?? ' '}${chainId} `
  }
  return listing
}

/** The contracts of a release are mostly on the same chains, so they share one listing. */
function deploymentGroups() {
  const groups = new Map()
  for (const { version, role, contractName, deployments, networkAddresses } of officialContracts) {
    const chains = listingOf(networkAddresses)
    const key = version + JSON.stringify(chains)
    if (!groups.has(key)) groups.set(key, { version, chains, contracts: [] })
    groups.get(key).contracts.push({ role, name: contractName, variants: deployments })
  }
  return [...groups.values()]
}

const proxyCodeOf = (version) => artifactOf(version, version === '1.3.0' ? 'GnosisSafeProxy' : 'SafeProxy').bytecode

writeTable(
  'deployments',
  'readonly DeploymentGroup[]',
  deploymentGroups(),
  "import type { DeploymentGroup } from '../safe/deployments.js'\n",
)
const hexImport = "import type { Hex } from 'viem'\n"
writeTable(
  'proxyCreationCode',
  'Record<string, Hex>',
  Object.fromEntries(Object.keys(bytecodePackages).map((version) => [version, proxyCodeOf(version)])),
  hexImport,
)
const genesis = {
  contracts: await deployOfficialContracts(),
  tokenCode: compile(readFileSync(here('../contracts/TestToken.sol'), 'utf8')).TestToken.runtime,
}
writeTable(
  'genesis',
  '{ contracts: Record<string, { code: Hex; storage: Record<string, Hex> }>; tokenCode: Hex }',
  genesis,
  hexImport,
)
// For anvil, in the tests and the benchmark.
writeGenerated('genesis.json', JSON.stringify(genesis))

await writeSignatureTable()
await writeTokenTable()
await writeDescriptorTable()
