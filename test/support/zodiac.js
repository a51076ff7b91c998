import { concatHex, encodeAbiParameters, getContractAddress, parseAbi, parseAbiParameters } from 'viem'
import { readPinned } from '../../scripts/pinned-packages.js'
import { call, encode } from './calls.js'

const ZODIAC = '@gnosis.pm/zodiac@4.0.3'
const DEPLOYER = '0xce0042B868300000d44A59004Da54A005ffdcf9f'
const ANVIL_DEPLOYER = '0x4e59b44847b379578588920cA78FbF26c0B4956C'

export const zodiacAbi = (name) => JSON.parse(readPinned(ZODIAC, `dist/cjs/abi/${name}.json`))

/** Zodiac's own bytecode, at the addresses that it has on public chains. */
export async function deployZodiac(chain) {
  await chain.request('anvil_setCode', DEPLOYER, await chain.client.getCode({ address: ANVIL_DEPLOYER }))
  const at = {}
  for (const name of ['ModuleProxyFactory', 'Delay', 'Permissions', 'RolesV1', 'RolesV2']) {
    const text = readPinned(ZODIAC, `dist/cjs/initData/${name}.js`)
    const [salt, bytecode] = [/salt = "(\w+)"/, /initCode = "(\w+)"/].map((pattern) => pattern.exec(text)[1])
    await chain.send({ to: DEPLOYER, data: concatHex([salt, bytecode]), gas: 12_000_000n })
    at[name] = getContractAddress({ opcode: 'CREATE2', from: DEPLOYER, salt, bytecode })
  }
  const abi = parseAbi(['function deployModule(address, bytes, uint256) returns (address)'])
  let nonce = 0n

  /** The call that deploys a proxy, and the address that the factory itself gives for it. */
  async function plan(name, safe, { owner = safe, cooldown = 259_200n } = {}) {
    const timing = name === 'Delay' ? [cooldown, 0n] : []
    const types = parseAbiParameters(['address, address, address', ...timing.map(() => 'uint256')].join())
    const args = [at[name], encode('setUp(bytes)', encodeAbiParameters(types, [owner, safe, safe, ...timing])), nonce++]
    const factory = at.ModuleProxyFactory
    const address = await chain.client.readContract({ address: factory, abi, functionName: 'deployModule', args })
    return { address, deploy: call(factory, 'deployModule(address,bytes,uint256)', ...args) }
  }

  async function install(name, safe) {
    const { address, deploy } = await plan(name, safe.address)
    await chain.send(deploy)
    await safe.change('enableModule', address)
    return address
  }
  return { plan, install }
}
