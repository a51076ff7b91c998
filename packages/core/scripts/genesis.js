import { createEVM } from '@ethereumjs/evm'
import { createAddressFromString } from '@ethereumjs/util'
import { bytesToHex, encodeDeployData, hexToBytes, keccak256, pad } from 'viem'
import { artifactOf, bytecodePackages, officialContracts } from './official-contracts.js'

const create2Factories = {
  '1.3.0': '0x4e59b44847b379578588920cA78FbF26c0B4956C',
  later: '0x914d7Fec6aaC8cd542e72Bca78B30650d45643d7',
}
const thresholdSlot = pad('0x04')

function constructorArguments({ role, version }) {
  if (role !== 'safeMigration') return []
  return ['singleton', 'singletonL2', 'fallbackHandler'].map(
    (wanted) =>
      officialContracts.find((other) => other.version === version && other.role === wanted).deployments.canonical
        .address,
  )
}

/** Runs each official contract's constructor, and insists on the published address and code hash. */
export async function deployOfficialContracts() {
  const evm = await createEVM()
  const accounts = {}
  const deployable = officialContracts
    .filter(({ version }) => version in bytecodePackages)
    // The npm artifact of this one is not the build that was deployed.
    .filter(({ version, role }) => !(version === '1.3.0' && role === 'signMessageLib'))
    .sort((a, b) => Number(a.role === 'safeMigration') - Number(b.role === 'safeMigration'))

  for (const contract of deployable) {
    const { abi, bytecode } = artifactOf(contract.version, contract.contractName)
    const { createdAddress } = await evm.runCall({
      caller: createAddressFromString(create2Factories[contract.version] ?? create2Factories.later),
      data: hexToBytes(encodeDeployData({ abi, bytecode, args: constructorArguments(contract) })),
      salt: new Uint8Array(32),
      gasLimit: 30_000_000n,
    })
    const { address, codeHash } = contract.deployments.canonical
    const code = bytesToHex(await evm.stateManager.getCode(createdAddress))
    if (createdAddress.toString() !== address.toLowerCase() || keccak256(code) !== codeHash) {
      throw new Error(`${contract.contractName} ${contract.version} does not match its official deployment`)
    }
    // A singleton's constructor sets a threshold, so that nobody can set it up.
    const threshold = await evm.stateManager.getStorage(createdAddress, hexToBytes(thresholdSlot))
    const storage = threshold.length > 0 ? { [thresholdSlot]: pad(bytesToHex(threshold)) } : {}
    accounts[address.toLowerCase()] = { code, storage }
  }
  return accounts
}
