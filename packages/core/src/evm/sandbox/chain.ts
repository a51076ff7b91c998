import { createBlock } from '@ethereumjs/block'
import { createTxFromRLP } from '@ethereumjs/tx'
import { createVM, runTx } from '@ethereumjs/vm'
import { type Hex, hexToBytes, keccak256, zeroHash } from 'viem'
import { genesis } from '../../generated/genesis.js'
import { SANDBOX, SANDBOX_FAUCET, SANDBOX_TOKEN, SANDBOX_WALLETS } from '../../store/sandbox.js'
import type { SandboxState } from '../../store/sandbox-state.js'
import { logsOf, rulesFor } from '../machine.js'
import { OverlayState, type StateSource } from '../state.js'
import type { Block } from '../types.js'

export const BASE_FEE = 10n ** 9n
/** The most that one transaction may use on Ethereum. */
export const GAS_LIMIT = 2n ** 24n

const genesisBalances = new Map([
  ...SANDBOX_WALLETS.map(({ address }) => [address.toLowerCase(), 1000n * 10n ** 18n] as const),
  [SANDBOX_FAUCET.address.toLowerCase(), 10n ** 36n],
])

const OTHER_CONTRACTS: Readonly<Record<Hex, Hex>> = {
  [SANDBOX_TOKEN.toLowerCase()]: genesis.tokenCode,
  // The CREATE2 deployer.
  '0x4e59b44847b379578588920ca78fbf26c0b4956c':
    '0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffe03601600081602082378035828234f58015156039578182fd5b8082525050506014600cf3',
}

const genesisCode = (address: Hex): Hex => OTHER_CONTRACTS[address] ?? genesis.contracts[address]?.code ?? '0x'

export const sourceOf = ({ accounts }: SandboxState): StateSource => ({
  account: async (address) => ({
    nonce: BigInt(accounts[address]?.nonce ?? 0),
    balance: BigInt(accounts[address]?.balance ?? genesisBalances.get(address) ?? 0),
    code: accounts[address]?.code ?? genesisCode(address),
  }),
  storage: async (address, slot) =>
    accounts[address]?.storage[slot] ?? genesis.contracts[address]?.storage[slot] ?? zeroHash,
})

export const blockAt = ({ blocks }: SandboxState, number: number): Block => ({
  number: BigInt(number),
  timestamp: BigInt(blocks[number - 1]?.timestamp ?? 0),
  gasLimit: GAS_LIMIT,
  baseFee: BASE_FEE,
})

export const nextBlock = (state: SandboxState): Block => ({
  ...blockAt(state, state.blocks.length + 1),
  timestamp: BigInt(Math.max(Math.floor(Date.now() / 1000), state.blocks.at(-1)?.timestamp ?? 0)),
})

/** The state after a block with one signed transaction. It throws what a node would refuse the transaction with. */
export async function mine(state: SandboxState, signed: Hex): Promise<SandboxState> {
  const common = rulesFor(SANDBOX.chainId)
  const overlay = new OverlayState(sourceOf(state))
  const { number, timestamp, gasLimit } = nextBlock(state)
  const result = await runTx(await createVM({ common, stateManager: overlay }), {
    tx: createTxFromRLP(hexToBytes(signed), { common }),
    block: createBlock({ header: { number, timestamp, gasLimit, baseFeePerGas: BASE_FEE } }, { common }),
  })

  const accounts = { ...state.accounts }
  for (const address of new Set([...overlay.accounts.keys(), ...overlay.slots.keys()])) {
    const { nonce, balance, code } = overlay.accounts.get(address) ?? (await sourceOf(state).account(address))
    accounts[address] = {
      nonce: nonce.toString(),
      balance: balance.toString(),
      code: code === genesisCode(address) ? undefined : code,
      storage: { ...accounts[address]?.storage, ...Object.fromEntries(overlay.slots.get(address) ?? []) },
    }
  }
  const block = {
    txHash: keccak256(signed),
    timestamp: Number(timestamp),
    ok: result.execResult.exceptionError === undefined,
    gasUsed: result.totalGasSpent.toString(),
    logs: logsOf(result.execResult),
  }
  return { accounts, blocks: [...state.blocks, block] }
}
