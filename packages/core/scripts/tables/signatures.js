import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import * as aaveAbis from '@aave-dao/aave-address-book/abis'
import { ERCS } from 'micro-eth-signer/clearsig/repo.js'
import { CLEARSIG_REPO_FULL } from 'micro-eth-signer/clearsig/repo-full.js'
import { parseAbi, parseAbiItem, toFunctionSelector, toFunctionSignature } from 'viem'
import { officialContracts } from '../official-contracts.js'
import { writeTable } from './write.js'

export const SIGNATURE_SOURCES = [
  '@openzeppelin/contracts',
  '@safe-global/safe-deployments',
  '@safe-global/safe-modules-deployments',
  '@aave-dao/aave-address-book',
  'micro-eth-signer',
]

const require = createRequire(import.meta.url)
const parseFunction = (text) => parseAbiItem(`function ${text}`)

function abisUnder(packageName, path) {
  const folder = join(dirname(require.resolve(`${packageName}/package.json`)), path)
  return readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith('.json'))
    .sort()
    .flatMap((file) => JSON.parse(readFileSync(join(folder, file), 'utf8')).abi ?? [])
}

function commonFunctions() {
  const lines = readFileSync(new URL('common-functions.txt', import.meta.url), 'utf8').split(/\r?\n/)
  const isStruct = (line) => line.startsWith('struct ')
  const structs = lines.filter(isStruct)
  const functions = lines.filter((line) => line !== '' && !line.startsWith('#') && !isStruct(line))
  return parseAbi([...structs, ...functions.map((line) => `function ${line}`)])
}

/** The ERC-7730 registry keys its formats by signature. Those of typed messages are no functions. */
const registryFunctions = () =>
  Object.values({ ...ERCS, ...CLEARSIG_REPO_FULL })
    .filter(({ context }) => !context?.eip712)
    .flatMap(({ display }) => Object.keys(display?.formats ?? {}))
    .filter((key) => /^[a-z_]/.test(key))
    .map(parseFunction)

/** The form that `abi/method-text.ts` reads. */
function listText(parameters) {
  const typeText = ({ type, components }) => type.replace(/^tuple/, () => listText(components))
  return `(${parameters.map((parameter) => `${typeText(parameter)} ${parameter.name ?? ''}`.trim()).join(',')})`
}

const changesState = ({ type, stateMutability }) => type === 'function' && !['view', 'pure'].includes(stateMutability)

export async function writeSignatureTable() {
  // The first to list a function names its parameters, so the most general sources come first.
  const functions = [
    ...commonFunctions(),
    ...abisUnder('@openzeppelin/contracts', 'build/contracts'),
    ...officialContracts.toReversed().flatMap(({ abi }) => abi),
    ...abisUnder('@safe-global/safe-modules-deployments', 'dist/assets'),
    ...Object.values(aaveAbis).flat(),
    ...registryFunctions(),
  ].filter(changesState)
  const [table, signatures] = [{}, {}]
  for (const item of functions) {
    const signature = toFunctionSignature(item)
    const selector = toFunctionSelector(signature)
    signatures[selector] ??= signature
    if (signatures[selector] !== signature) throw new Error(`${signature} has the selector of ${signatures[selector]}`)
    table[selector] ??= item.name + listText(item.inputs)
  }
  writeTable('signatures', 'Readonly<Record<string, string>>', table)
}
