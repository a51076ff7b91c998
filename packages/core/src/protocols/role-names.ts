import { type Hex, keccak256, stringToHex } from 'viem'

/** By convention a role is the hash of its name. These are common, with and without `_ROLE`. */
const NAMES = `ADMIN BLACKLISTER BRIDGE BURNER CANCELLER CANCELER CONFIGURATOR CONTROLLER DEPLOYER DEPOSITOR DISTRIBUTOR
  EMERGENCY EMERGENCY_ADMIN EXECUTOR FEE_MANAGER FREEZER GOVERNANCE GOVERNOR GUARDIAN KEEPER LIQUIDATOR MANAGER MINTER
  OPERATOR ORACLE OWNER PAUSE PAUSER POOL_ADMIN PROPOSER RELAYER RESCUER RESUME RISK_ADMIN SIGNER SNAPSHOT STRATEGIST
  TIMELOCK TIMELOCK_ADMIN TRANSFER TREASURER TREASURY UNPAUSER UPDATER UPGRADER URI_SETTER VALIDATOR WITHDRAWER`

let byHash: Map<Hex, string> | undefined

/** The name whose hash it is. What that role may do is up to the contract. */
export function roleName(role: Hex): string | undefined {
  byHash ??= new Map(
    NAMES.split(/\s+/)
      .flatMap((name) => [name, `${name}_ROLE`])
      .map((name) => [keccak256(stringToHex(name)), name]),
  )
  return byHash.get(role)
}
