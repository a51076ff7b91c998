// The real bytecode of Uniswap, CoW and Seaport, at the addresses that it has on Ethereum.
import { encodeDeployData, maxUint256, parseEther, zeroAddress } from 'viem'
import { readPinned } from '../../scripts/pinned-packages.js'
import { erin } from './anvil.js'
import { call } from './calls.js'
import { COW, LATER, ROUTER_02, SEAPORT, UNIVERSAL_ROUTER, V2_ROUTER, V3_ROUTER, WETH } from './orders.js'

function artifact(spec, path) {
  const { abi, bytecode } = JSON.parse(readPinned(spec, path))
  return { abi, bytecode: bytecode.startsWith('0x') ? bytecode : `0x${bytecode}` }
}
const hardhat = (spec, name) => artifact(spec, `artifacts/contracts/${name}.sol/${name}.json`)

/** Runs a constructor at a chosen address, so that the contract's domain separator is right there. */
async function deployAt(chain, address, contract, ...args) {
  await chain.request('anvil_setCode', address, encodeDeployData({ ...contract, args }))
  const { data: code } = await chain.client.call({ account: erin.address, to: address })
  await chain.send({ to: address })
  await chain.request('anvil_setCode', address, code)
  return contract.abi
}

/** All four routers, with a v2 and a v3 pool of `token` and WETH. Erin must hold the token. */
export async function deployUniswap(chain, token) {
  const [v2, v3] = ['@uniswap/v2-periphery@1.1.0-beta.0', '@uniswap/v3-periphery@1.4.4']
  const v2Core = artifact('@uniswap/v2-core@1.0.1', 'build/UniswapV2Factory.json')
  await deployAt(chain, WETH, artifact(v2, 'build/WETH9.json'))
  const v2Factory = await chain.deploy(v2Core, zeroAddress)
  const v3Factory = await chain.deploy(hardhat('@uniswap/v3-core@1.0.1', 'UniswapV3Factory'))
  const positions = hardhat(v3, 'NonfungiblePositionManager')
  const manager = await chain.deploy(positions, v3Factory, WETH, zeroAddress)
  const router02 = hardhat('@uniswap/swap-router-contracts@1.3.1', 'SwapRouter02')
  const abis = {
    v2: await deployAt(chain, V2_ROUTER, artifact(v2, 'build/UniswapV2Router02.json'), v2Factory, WETH),
    v3: await deployAt(chain, V3_ROUTER, hardhat(v3, 'SwapRouter'), v3Factory, WETH),
    router02: await deployAt(chain, ROUTER_02, router02, v2Factory, v3Factory, manager, WETH),
  }
  await deployAt(chain, UNIVERSAL_ROUTER, hardhat('@uniswap/universal-router@2.1.0', 'UniversalRouter'), [
    ...[zeroAddress, WETH, v2Factory, v3Factory],
    '0x96e8ac4277198ff8b6f785478aa9a39f403cb768dd02cbee326c3e7da348845f',
    '0xe34f199b19b2b4f47f68442619d555527d244f78a3297ea89325f843f87b8b54',
    ...Array(4).fill(zeroAddress),
  ])

  const [depth, value] = [10n ** 11n, parseEther('1')]
  for (const spender of [V2_ROUTER, manager])
    await chain.send(call(token, 'approve(address,uint256)', spender, maxUint256))
  // Not estimated: a pool writes to its oracle once a second has passed, and so may need more when it is mined.
  const gas = 8_000_000n
  const send = (to, abi, functionName, ...args) => chain.send({ to, abi, functionName, args, value, gas })
  await send(V2_ROUTER, abis.v2, 'addLiquidityETH', token, depth, 0n, 0n, erin.address, LATER)
  const pair = BigInt(token) < BigInt(WETH) ? [token, WETH] : [WETH, token]
  await send(manager, positions.abi, 'createAndInitializePoolIfNecessary', ...pair, 3000, 2n ** 96n)
  await send(manager, positions.abi, 'mint', [...pair, 3000, -6000, 6000, depth, depth, 0n, 0n, erin.address, LATER])
  return abis
}

export async function deployCow(chain) {
  // In place of the list of solvers: it answers true.
  const everyoneSolves = '0x2c4c28DDBdAc9C5E7055b4C863b72eA0149D8aFE'
  await chain.request('anvil_setCode', everyoneSolves, '0x600160005260206000f3')
  const settlement = artifact('@cowprotocol/contracts@1.8.0', 'deployments/mainnet/GPv2Settlement.json')
  return deployAt(chain, COW, settlement, everyoneSolves, zeroAddress)
}

export async function deploySeaport(chain) {
  const built = (path) => artifact('@opensea/seaport-js@4.3.0', `src/artifacts/seaport/contracts/${path}.json`)
  const controller = await chain.deploy(built('conduit/ConduitController.sol/LocalConduitController'))
  return deployAt(chain, SEAPORT, built('Seaport.sol/Seaport'), controller)
}
