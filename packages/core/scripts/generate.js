import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { deployOfficialContracts } from './genesis.js'
import { artifactOf, bytecodePackages, officialContracts } from './official-contracts.js'
import { compile } from './solidity.js'

const here = (path) => new URL(path, import.meta.url)

function writeTable(name, type, value, imports = '') {
  // JSON.parse is quicker than an object literal, and loading these is part of start-up.
  const table = `export const ${name}: ${type} = JSON.parse(${JSON.stringify(JSON.stringify(value))})\n`
  const file = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)
  writeFileSync(here(`../src/generated/${file}.ts`), `// Written by scripts/generate.js.\n${imports}${table}`)
}

const builtInIds = JSON.parse(readFileSync(here('../src/store/built-in-chains.json'), 'utf8')).map((c) => c.chainId)

function deploymentOf({ version, role, contractName, deployments, networkAddresses }) {
  // Other chains are recognised by code hash, so they are listed only where the usual address is not their first.
  const chains = Object.entries(networkAddresses)
    .map(([chainId, variants]) => [chainId, [variants].flat()])
    .filter(([chainId, variants]) => builtInIds.includes(chainId) || variants[0] !== 'canonical')
  return { version, role, name: contractName, variants: deployments, chains: Object.fromEntries(chains) }
}

const proxyCodeOf = (version) => artifactOf(version, version === '1.3.0' ? 'GnosisSafeProxy' : 'SafeProxy').bytecode

mkdirSync(here('../src/generated'), { recursive: true })
writeTable(
  'deployments',
  'readonly Deployment[]',
  officialContracts.map(deploymentOf),
  "import type { Deployment } from '../safe/deployments.js'\n",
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
writeFileSync(here('../src/generated/genesis.json'), JSON.stringify(genesis))
